"""A newer Debian than this machine's, in a root of its own. It needs root's rights."""

from __future__ import annotations

import os
import subprocess
from collections.abc import Iterable, Sequence
from pathlib import Path

import machine
from machine import run, say

DEBIAN_PACKAGES = ("debootstrap",)
MESA = (
    *("libegl1", "libegl-mesa0", "libgl1", "libgl1-mesa-dri", "libglx-mesa0"),
    "mesa-vulkan-drivers",
)
_ROOTS = Path(os.environ.get("DESKTOP_BLENDER_ROOTS", "/var/cache/desktop-blender"))
_ENTER = """
root=$1; shift
mount -t proc proc "$root/proc"
until [ "$1" = -- ]; do
  mkdir -p "$root$1"
  mount --rbind "$1" "$root$1"
  shift
done
shift
exec chroot "$root" /usr/bin/env --chdir="$PWD" "$@"
"""


def holds(suite: str, packages: Sequence[str]) -> bool:
    return machine.stamp(_ROOTS / suite, packages).exists()


def install(suite: str, packages: Sequence[str]) -> None:
    if holds(suite, packages):
        return
    root = _ROOTS / suite
    if not (root / ".ready").exists():
        machine.ensure_debian_packages(DEBIAN_PACKAGES)
        say(f"Installing Debian {suite}")
        root.mkdir(parents=True, exist_ok=True)
        run("debootstrap", "--variant=minbase", suite, root, *_mirror(), stdout=subprocess.DEVNULL)
        (root / ".ready").touch()
    say(f"Installing {packages[0]} from Debian {suite}")
    # Nothing here is worth a wait for the disk.
    apt = ("apt-get", "-qq", "-o", "Dpkg::Options::=--force-unsafe-io")
    quiet = {
        "env": os.environ | {"DEBIAN_FRONTEND": "noninteractive"},
        "stdout": subprocess.DEVNULL,
    }
    run("chroot", root, *apt, "install", "-y", "--no-install-recommends", *packages, **quiet)
    machine.stamp(root, packages).touch()


def command(suite: str, words: Sequence[object], folders: Iterable[Path] = ()) -> list[str]:
    """Runs `words` there, as `env` would. It sees /tmp, this folder, its parent and `folders`."""
    seen = {Path("/dev"), Path("/tmp"), Path.cwd(), Path.cwd().parent, *folders} - {Path("/")}
    # The mounts live in a namespace of their own, so they vanish when the command ends.
    shell = ("unshare", "--mount", "bash", "-euc", _ENTER, "debian_root", _ROOTS / suite)
    return [str(word) for word in (*shell, *sorted(seen), "--", *words)]


def _mirror() -> list[str]:
    """The Debian mirror that this machine uses, if any."""
    query = ("apt-get", "indextargets", "--format", "$(REPO_URI)", "Label: Debian")
    if not machine.output(*query):
        run("apt-get", "update", "-qq")
    return (machine.output(*query) or "").split()[:1]
