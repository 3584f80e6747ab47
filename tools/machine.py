"""Finds or installs what the project needs of a machine: system libraries, a Python, packages."""

from __future__ import annotations

import ctypes.util
import hashlib
import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENVS = Path(os.environ.get("PBR_OCCT_VENVS", ROOT / ".venvs"))
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "pbr-occt")
# Each Blender's wheel is built for one Python. The first that this machine can run is the default.
PYTHON_FOR = {
    "5.2": "3.13",
    "4.5": "3.11",
    "4.2": "3.11",
    "5.0": "3.11",
    "5.1": "3.13",
    "5.3": "3.13",
}
# A library that the wheel loads, and its package on Debian, Fedora and Arch.
LIBRARIES = {
    "EGL": ("libegl1", "libglvnd-egl", "libglvnd"),
    "GL": ("libgl1", "libglvnd-glx", "libglvnd"),
    "EGL_mesa": ("libegl-mesa0 libgl1-mesa-dri", "mesa-libEGL mesa-dri-drivers", "mesa"),
    "vulkan_lvp": ("mesa-vulkan-drivers", "mesa-vulkan-drivers", "vulkan-swrast"),
    "Xi": ("libxi6", "libXi", "libxi"),
    "xkbcommon": ("libxkbcommon0", "libxkbcommon", "libxkbcommon"),
    "Xrender": ("libxrender1", "libXrender", "libxrender"),
    "Xfixes": ("libxfixes3", "libXfixes", "libxfixes"),
    "Xxf86vm": ("libxxf86vm1", "libXxf86vm", "libxxf86vm"),
    "SM": ("libsm6", "libSM", "libsm"),
}
_INSTALLERS = (
    "apt-get install -y -qq --no-install-recommends",
    "dnf install -y",
    "pacman -S --needed --noconfirm",
)


def say(text: str) -> None:
    print(f"== {text}", flush=True)


def run(*command: object, **options: object) -> None:
    words = [str(word) for word in command]
    if subprocess.run(words, **{"cwd": ROOT, **options}).returncode:  # type: ignore[call-overload]
        sys.exit(f"Failed: {shlex.join(words)}")


def ensure_libraries(blender: str) -> None:
    if sys.platform != "linux":
        return
    wanted = [name for name in LIBRARIES if name != "vulkan_lvp" or blender == "5.3"]
    missing = [name for name in wanted if not ctypes.util.find_library(name)]
    if not missing:
        return
    for index, installer in enumerate(_INSTALLERS):
        if shutil.which(installer.split()[0]):
            packages = " ".join(LIBRARIES[name][index] for name in missing)
            return _install(installer, packages.split())
    sys.exit(f"Install these libraries, then run this again: lib{', lib'.join(missing)}")


def ensure_debian_packages(packages: Sequence[str]) -> None:
    """For the peers and judges of the full check, which is written for Debian and Ubuntu."""
    if not shutil.which("dpkg-query"):
        say(f"Not installed here, so what needs them is skipped: {' '.join(packages)}")
        return
    query = ("dpkg-query", "-W", "-f", "${Status}")
    missing = [name for name in packages if output(*query, name) != "install ok installed"]
    if missing:
        _install(_INSTALLERS[0], missing)


def default_blender() -> str:
    return next((name for name, it in PYTHON_FOR.items() if _find_python(it)), "5.2")


def blender_python(blender: str, *packages: str) -> Path:
    ensure_libraries(blender)
    return environment(f"bpy-{blender}", PYTHON_FOR[blender], f"bpy=={blender}.*", *packages)


def environment(name: str, version: str, *packages: str) -> Path:
    """The Python of a virtual environment that holds `packages`, made if need be."""
    folder = VENVS / name
    python = python_in(folder)
    if _version_of(python) != version:
        say(f"Making the environment {name}, with Python {version}")
        _make_venv(_find_python(version) or _download_python(version), folder)
    if not stamp(folder, packages).exists():
        say(f"Installing {' '.join(packages)}")
        run(python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", *packages)
        stamp(folder, packages).touch()
    return python


def stamp(folder: Path, packages: Sequence[str]) -> Path:
    """The file that marks `packages` as installed in `folder`."""
    return folder / f"has-{hashlib.sha1(repr(tuple(packages)).encode()).hexdigest()[:12]}"


def requirements(name: str) -> list[str]:
    lines = (ROOT / "tools" / f"requirements-{name}.txt").read_text("utf-8").splitlines()
    return [text for line in lines if (text := line.partition("#")[0].strip())]


def _install(installer: str, packages: list[str]) -> None:
    commands = [[*installer.split(), *packages]]
    if installer.startswith("apt-get"):
        commands.insert(0, ["apt-get", "update", "-qq"])
    prefix = [] if os.geteuid() == 0 else ["sudo", "-n"]
    if prefix and output(*prefix, "true") is None:
        paste = " && ".join(shlex.join(["sudo", *command]) for command in commands)
        sys.exit(f"System packages are missing. Paste this, then run this again:\n\n    {paste}\n")
    say(f"Installing {' '.join(packages)}")
    for command in commands:
        run(*prefix, *command, env=os.environ | {"DEBIAN_FRONTEND": "noninteractive"})


def _find_python(version: str) -> Path | None:
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"), "versions")
    candidates = [sys.executable, shutil.which(f"python{version}")]
    candidates += map(str, sorted(pyenv.glob(f"{version}.*/bin/python"), reverse=True))
    if shutil.which("py"):
        candidates.append(output("py", f"-{version}", "-c", "import sys; print(sys.executable)"))
    return next((Path(it) for it in candidates if it and _version_of(Path(it)) == version), None)


def _download_python(version: str) -> Path:
    uv = shutil.which("uv")
    if not uv:
        uv = program(environment("uv", "{}.{}".format(*sys.version_info), "uv"), "uv")
    say(f"Downloading Python {version}")
    places = {"UV_PYTHON_INSTALL_DIR": str(VENVS / "pythons"), "UV_PYTHON_INSTALL_BIN": "0"}
    subprocess.run([uv, "python", "install", version], env=os.environ | places)
    found = output(uv, "python", "find", "--no-project", version, env=os.environ | places)
    if not found:
        sys.exit(f"Blender's wheel needs Python {version}. Install it, then run this again.")
    return Path(found)


def _make_venv(python: Path, folder: Path) -> None:
    if output(python, "-c", "import ensurepip") is None and shutil.which("apt-get"):
        _install(_INSTALLERS[0], [f"python{_version_of(python)}-venv"])
    run(python, "-m", "venv", "--clear", folder)


def python_in(folder: Path) -> Path:
    return folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def program(python: Path, name: str) -> str:
    """A command that pip has put beside `python`."""
    return str(python.with_name(name + python.suffix))


def _version_of(python: Path) -> str | None:
    return output(python, "-c", "import sys; print('%d.%d' % sys.version_info[:2])")


def output(*command: object, env: dict[str, str] | None = None) -> str | None:
    """What a command prints, or None if it is absent or fails."""
    if not shutil.which(str(command[0])):
        return None
    # A Python's path may hold any letter, and Windows's pipes are not UTF-8 unless told.
    variables = {**(env or os.environ), "PYTHONIOENCODING": "utf-8"}
    done = subprocess.run(list(map(str, command)), capture_output=True, env=variables)
    return None if done.returncode else done.stdout.decode(errors="replace").strip()
