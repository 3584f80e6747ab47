#!/usr/bin/env python3
"""Runs a real `blender` executable, window and all, from a newer Debian than this machine's.

The first call installs that release in a root of its own (2 GB). It needs root's rights.
Blender sees /tmp, the current folder and its parent at their usual paths.
"""

from __future__ import annotations

import argparse
import os
import subprocess
from pathlib import Path
from typing import NoReturn

import machine
from machine import run, say

SUITES = ("trixie", "sid")  # the first has Blender 4.3, and is the one that the tests use
DEBIAN_PACKAGES = ("debootstrap",)
_ROOTS = Path(os.environ.get("DESKTOP_BLENDER_ROOTS", "/var/cache/desktop-blender"))
_INSIDE = (
    *("blender", "python3-numpy", "python3-requests", "python3-cattr", "libegl1", "libegl-mesa0"),
    *("libgl1", "libgl1-mesa-dri", "libglx-mesa0", "mesa-vulkan-drivers"),
)
_ENTER = """
root=$1; shift
mount -t proc proc "$root/proc"
for folder in /dev /tmp "$PWD" "$(dirname "$PWD")"; do
  [ "$folder" != / ] || continue
  mkdir -p "$root$folder"
  mount --rbind "$folder" "$root$folder"
done
exec chroot "$root" /usr/bin/env --chdir="$PWD" PATH=/usr/bin:/bin blender "$@"
"""


def is_installed(suite: str = SUITES[0]) -> bool:
    return (_ROOTS / suite / ".ready").exists()


def install(suite: str = SUITES[0]) -> None:
    if is_installed(suite):
        return
    machine.ensure_debian_packages(DEBIAN_PACKAGES)
    say(f"Installing Debian {suite}'s Blender")
    root = _ROOTS / suite
    root.mkdir(parents=True, exist_ok=True)
    run("debootstrap", "--variant=minbase", suite, root, *_mirror(), stdout=subprocess.DEVNULL)
    apt = ("apt-get", "install", "-y", "-qq", "--no-install-recommends", *_INSIDE)
    environment = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
    run("chroot", root, *apt, env=environment, stdout=subprocess.DEVNULL)
    (root / ".ready").touch()


def _mirror() -> list[str]:
    """The Debian mirror that this machine uses, if any."""
    run("apt-get", "update", "-qq")
    query = ("apt-get", "indextargets", "--format", "$(REPO_URI)", "Label: Debian")
    return (machine.output(*query) or "").split()[:1]


def main() -> NoReturn:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", choices=SUITES)
    parser.add_argument("arguments", nargs=argparse.REMAINDER, help="for Blender")
    asked = parser.parse_args()
    install(asked.suite)
    # The mounts live in a namespace of their own, so they vanish when Blender ends.
    shell = ["bash", "-euc", _ENTER, "desktop_blender", str(_ROOTS / asked.suite)]
    os.execvp("unshare", ["unshare", "--mount", *shell, *asked.arguments])


if __name__ == "__main__":
    main()
