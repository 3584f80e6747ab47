#!/usr/bin/env python3
"""Runs a Python with the `bpy` wheel on Debian sid's Mesa. It needs root's rights.

On llvmpipe, pictures are real. A card's own driver and shader compiler run over a kernel shim:
shaders compile, link and are bound, but nothing is drawn, and every read gives zeros.
"""

from __future__ import annotations

import argparse
import os
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

import debian_root
import machine

SUITE = "sid"
_SHIM = "LD_PRELOAD=/usr/lib/x86_64-linux-gnu/lib{}_noop_drm_shim.so"
_NO_DISPLAY = "EGL_PLATFORM=surfaceless"
DRIVERS = {
    "llvmpipe": (),
    "amd": (_SHIM.format("amdgpu"), "AMDGPU_GPU_ID=renoir", _NO_DISPLAY),
    "nvidia": (_SHIM.format("nouveau"), "NOUVEAU_CHIPSET=124", _NO_DISPLAY),
    "apple": (_SHIM.format("asahi"), _NO_DISPLAY),
}
_PACKAGES = (
    *("mesa-drm-shim", *debian_root.MESA),
    *("libsm6", "libxi6", "libxkbcommon0", "libxrender1", "libxfixes3", "libxxf86vm1"),
    *("libffi8", "libsqlite3-0"),  # for a Python that was built outside
)


def is_installed() -> bool:
    return debian_root.holds(SUITE, _PACKAGES)


def install() -> None:
    debian_root.install(SUITE, _PACKAGES)


def command(driver: str, python: Path, arguments: Sequence[str]) -> list[str]:
    """`python` is that of a virtual environment."""
    install()
    prefix = python.resolve().parents[1]
    folders = {machine.ROOT.parent, python.parents[1], prefix} - {Path("/usr")}
    return debian_root.command(SUITE, [*DRIVERS[driver], python, *arguments], folders)


def main() -> NoReturn:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("driver", choices=DRIVERS)
    parser.add_argument("python", type=Path)
    parser.add_argument("arguments", nargs=argparse.REMAINDER)
    asked = parser.parse_args()
    words = command(asked.driver, asked.python.absolute(), asked.arguments)
    os.execvp(words[0], words)


if __name__ == "__main__":
    main()
