#!/usr/bin/env python3
"""Runs a real `blender` executable, window and all, from a newer Debian than this machine's.

The first call installs that release in a root of its own (2 GB). It needs root's rights.
Blender sees /tmp, the current folder and its parent at their usual paths.
"""

from __future__ import annotations

import argparse
import os
from typing import NoReturn

import debian_root

SUITES = ("trixie", "sid")  # the first has Blender 4.3, and is the one that the tests use
_PACKAGES = ("blender", "python3-numpy", "python3-requests", "python3-cattr", *debian_root.MESA)


def is_installed(suite: str = SUITES[0]) -> bool:
    return debian_root.holds(suite, _PACKAGES)


def install(suite: str = SUITES[0]) -> None:
    debian_root.install(suite, _PACKAGES)


def main() -> NoReturn:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", choices=SUITES)
    parser.add_argument("arguments", nargs=argparse.REMAINDER, help="for Blender")
    asked = parser.parse_args()
    install(asked.suite)
    words = debian_root.command(asked.suite, ["PATH=/usr/bin:/bin", "blender", *asked.arguments])
    os.execvp(words[0], words)


if __name__ == "__main__":
    main()
