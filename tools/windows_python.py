#!/usr/bin/env python3
"""Runs Windows's Python with Windows's `bpy` wheel, under Wine: `windows_python.py [ARG...]`.

The first call installs it all (1.4 GB), which needs `micromamba`. Linux's paths work as they are,
as drive Z:. On a terminal, Python gets a Windows console.
"""

from __future__ import annotations

import os
import shutil
import stat
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any

import machine
from machine import run, say

# Later wheels load no images under Wine 8, and have swamped it with threads.
BLENDER, PYTHON = "4.5", "3.11"
DEBIAN_PACKAGES = ("wine", "wine64", "xvfb", "libgl1", "libglx-mesa0", "libgl1-mesa-dri")
TIME_LIMIT = 900  # seconds
HOME = machine.CACHE / "windows"
# All of it or none: Wine's C++ streams write through Microsoft's FILE as through their own, so that
# Blender's OBJ and STL importers corrupt the heap when they print their time.
_MICROSOFT_RUNTIME = (
    "ucrtbase,vcruntime140,vcruntime140_1,msvcp140,msvcp140_1,msvcp140_2,msvcp140_atomic_wait,"
    "concrt140,vcomp140"
)
_WINE = {
    "WINEPREFIX": str(HOME / "prefix"),
    "WINEDEBUG": "-all",
    "LC_ALL": "C.UTF-8",  # how Wine decodes file names
    # No download of Mono or Gecko, and no dialog after a crash.
    "WINEDLLOVERRIDES": f"mscoree,mshtml,winedbg.exe,winemenubuilder.exe=;{_MICROSOFT_RUNTIME}=n,b",
}
# A user has none of these, and they would hide faults or name Linux's programs.
_WITHHELD = ("PYTHONUNBUFFERED", "PYTHONUTF8", "PYTHONIOENCODING", "DISPLAY", "PBR_OCCT_")
_SILENT: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)


def install() -> None:
    machine.ensure_debian_packages(DEBIAN_PACKAGES)
    if not (HOME / "ready").exists():
        _install_python()
    # pip reads markers as on Linux, so it would leave out colorama, which pytest needs on Windows.
    wanted = [*machine.requirements("test"), f"bpy=={BLENDER}.*", "colorama", "pip"]
    # Like OpenEXR's wheel, it may not load under Wine. Without it, Blender reads for `bake`.
    wanted = [it for it in wanted if not it.startswith("OpenImageIO")]
    if not (stamp := machine.stamp(HOME, wanted)).exists():
        say(f"Installing for Windows: {' '.join(wanted)}")
        site = HOME / "python" / "Lib" / "site-packages"
        shutil.rmtree(site, ignore_errors=True)
        for earlier in HOME.glob("has-*"):
            earlier.unlink()
        pip = (machine.environment("pip", PYTHON, "pip"), "-m", "pip", "install", "--quiet")
        options = ("--disable-pip-version-check", "--no-compile", "--root-user-action=ignore")
        run(*pip, *options, "--only-binary=:all:", "--platform=win_amd64", "-t", site, *wanted)
        stamp.touch()


def python(arguments: Sequence[object], folder: Path, **variables: str) -> int:
    """The exit status. Everything that it started ends with it, or at the time limit."""
    with ExitStack() as stack:
        stack.enter_context(_alone())
        install()
        environment = _environment() | variables | {"DISPLAY": stack.enter_context(_display())}
        streams = {it: stack.enter_context(_not_a_file(it)) for it in ("stdout", "stderr")}
        stack.callback(lambda: subprocess.run(["wineserver", "--kill"], env=environment, **_SILENT))
        # Wine's services are started apart, or they would hold the caller's pipes open.
        run("wine", "cmd", "/c", "exit", env=environment, timeout=120, **_SILENT)
        command = ["wine", str(HOME / "python" / "python.exe"), *map(str, arguments)]
        options: dict[str, Any] = {"cwd": folder, "env": environment, **streams}
        try:
            return subprocess.run(command, timeout=TIME_LIMIT, **options).returncode
        except subprocess.TimeoutExpired:
            sys.exit(f"Windows's Python did not end within {TIME_LIMIT} seconds")


def _install_python() -> None:
    if not shutil.which("micromamba"):
        sys.exit("Windows's Python comes from conda-forge. Install micromamba, and run this again.")
    say(f"Installing Windows's Python {PYTHON}")
    shutil.rmtree(HOME, ignore_errors=True)
    folder = HOME / "python"
    source = ("--platform", "win-64", "-c", "conda-forge", f"python={PYTHON}")
    run("micromamba", "create", "-y", "-q", "-p", folder, *source)
    # Among these is Microsoft's C runtime. Wine 8's lacks the complex functions that numpy calls.
    for library in (folder / "Library" / "bin").glob("*.dll"):
        shutil.copy(library, folder)
    for command in (("wineboot", "--init"), ("winecfg", "-v", "win10"), ("wineserver", "--wait")):
        run(*command, env=_environment(), timeout=300, **_SILENT)
    (HOME / "ready").touch()


def _environment() -> dict[str, str]:
    return {key: it for key, it in os.environ.items() if not key.startswith(_WITHHELD)} | _WINE


@contextmanager
def _alone() -> Iterator[None]:
    """Runs take turns, since each ends Wine's one server."""
    import fcntl  # here, because Windows lacks it, and `dev.py` imports this file there too

    HOME.parent.mkdir(parents=True, exist_ok=True)
    with HOME.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


@contextmanager
def _display() -> Iterator[str]:
    """Windows's OpenGL needs a window, even if it is never shown."""
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        assert server.stdout
        try:
            yield f":{int(server.stdout.readline())}"
        finally:
            server.terminate()


@contextmanager
def _not_a_file(name: str) -> Iterator[IO[Any] | None]:
    """Under Wine 8, Python cannot start with a plain file as a stream, so a pipe stands between."""
    stream = getattr(sys, name)
    if stat.S_ISREG(os.fstat(stream.fileno()).st_mode):
        with subprocess.Popen("cat", stdin=subprocess.PIPE, stdout=stream) as relay:
            yield relay.stdin
    else:
        yield None


if __name__ == "__main__":
    sys.exit(python(sys.argv[1:], Path.cwd()))
