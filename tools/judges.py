"""Installs the outside programs that tests and benchmarks compare with, and says where they are."""

from __future__ import annotations

import os
import shlex
import shutil
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import debian_root
import desktop_blender
import extension_zips
import machine
import new_mesa
import windows_python
from machine import ROOT, run, say

OLDEST_BLENDER = "4.2"  # one test has it save a file for the others to open
_OCCT = (*machine.requirements("cad"), "numpy", "OpenEXR")
_PEERS = ("xvfb", "xauth", "libfilament-tools")
_JUDGES = (
    *("clang", "xdotool", "chromium", "occt-draw", "occt-misc"),
    *("libocct-draw-dev", "libocct-visualization-dev"),
)


def install_peers() -> None:
    machine.ensure_debian_packages(_PEERS)
    _install_occt()
    machine.environment("f3d", machine.PYTHON_FOR[machine.default_blender()], "f3d==4.0.*")


def install_all() -> None:
    if not shutil.which("apt-get"):
        sys.exit("The judges are installed on Debian and Ubuntu only. Tests that need one skip.")
    packages = [*_PEERS, *_JUDGES, *([] if shutil.which("npm") else ["npm"])]
    jobs: list[Callable[[], object]] = [_install_occt, _install_readers, _install_oldest_blender]
    if os.geteuid() == 0:
        packages += debian_root.DEBIAN_PACKAGES
        jobs += [desktop_blender.install, new_mesa.install]
        jobs += [lambda: extension_zips.download("linux-x64", "3.13")]
    else:
        say("Only root can install a Blender with a window, so its tests need one on the PATH")
    if shutil.which("micromamba"):
        packages += windows_python.DEBIAN_PACKAGES
        jobs.append(windows_python.install)
    else:
        say("Windows's Python is left out, since it needs micromamba")
    # apt takes a lock, so all that needs it comes first.
    machine.ensure_libraries(OLDEST_BLENDER)
    machine.ensure_debian_packages(packages)
    with ThreadPoolExecutor(len(jobs)) as pool:
        for job in [pool.submit(job) for job in jobs]:
            job.result()


def environment() -> dict[str, str]:
    """This process's variables, and those that lead the tests to what is installed."""
    names = {"PBR_OCCT_REFERENCE_PYTHON": "occt", "PBR_OCCT_OLDEST_PYTHON": f"bpy-{OLDEST_BLENDER}"}
    names["PBR_OCCT_F3D_PYTHON"] = "f3d"
    pythons = {key: machine.python_in(machine.VENVS / name) for key, name in names.items()}
    found = {key: str(it) for key, it in pythons.items() if it.exists()}
    if desktop_blender.is_installed() and not shutil.which("blender") and os.geteuid() == 0:
        command = [sys.executable, desktop_blender.__file__, desktop_blender.SUITES[0]]
        found["PBR_OCCT_BLENDER"] = shlex.join(command)
    if new_mesa.is_installed() and os.geteuid() == 0:
        found["PBR_OCCT_NEW_MESA"] = "installed"
    return {**found, **os.environ}


def _install_occt() -> None:
    machine.environment("occt", machine.PYTHON_FOR[machine.default_blender()], *_OCCT)


def _install_readers() -> None:
    options = ("--no-package-lock", "--no-audit", "--no-fund", "--loglevel=error")
    run("npm", "install", *options, cwd=ROOT / "tests" / "readers")


def _install_oldest_blender() -> None:
    machine.blender_python(OLDEST_BLENDER)
