"""Builds the extension: a plain zip, and zips that bundle OCCT's wheel for one platform each."""

from __future__ import annotations

import json
import re
import sys
import zipfile
from pathlib import Path
from typing import NamedTuple

import machine
from machine import ROOT, run, say

# Blender's name for each platform, and pip's.
PLATFORMS = {
    "windows-x64": "win_amd64",
    "macos-arm64": "macosx_11_0_arm64",
    "macos-x64": "macosx_11_0_x86_64",
    "linux-x64": "manylinux_2_28_x86_64",
}
_CONTENTS = ("LICENSE", "README.md", "__init__.py", "pbr_occt_addon/**/*.*", "shaders/**/*.*")
_MANIFEST = "blender_manifest.toml"


class Target(NamedTuple):
    """The Blenders that one wheel fits."""

    platform: str
    python: str
    words: str  # by which a user knows them
    first: str = "4.2.0"
    beyond: str | None = None


TARGETS = (
    *(Target(it, "3.11", "blender-4.2-5.0", beyond="5.1.0") for it in PLATFORMS),
    # Blender 5.1 has no build for Intel Macs.
    *(
        Target(it, "3.13", "blender-5.1-and-later", "5.1.0")
        for it in PLATFORMS
        if it != "macos-x64"
    ),
    # A Linux distribution builds any Blender with its own Python.
    *(Target("linux-x64", it, f"distribution-python-{it}") for it in ("3.12", "3.13", "3.14")),
)


def build_all(platforms: list[str], folder: Path) -> None:
    if unknown := set(platforms) - set(PLATFORMS):
        sys.exit(f"No such platform: {', '.join(unknown)}. There are {', '.join(PLATFORMS)}")
    say(f"Wrote {build(folder)}")
    for target in TARGETS:
        if target.platform in (platforms or PLATFORMS):
            wheels = download(target.platform, target.python)
            say(f"Wrote {build_with_wheels(folder, target, wheels)}")


def build(folder: Path) -> Path:
    return _write(folder, "", (ROOT / _MANIFEST).read_text("utf-8"), [])


def build_with_wheels(folder: Path, target: Target, wheels: list[Path]) -> Path:
    """Blender refuses a zip that was made for another platform or version, and says so."""
    fields = {
        "blender_version_min": target.first,
        "blender_version_max": target.beyond,
        "platforms": [target.platform],
        "wheels": [f"./wheels/{wheel.name}" for wheel in wheels],
    }
    lines = "\n".join(f"{key} = {json.dumps(value)}" for key, value in fields.items() if value)
    plain = (ROOT / _MANIFEST).read_text("utf-8")
    manifest = re.sub(r"(?m)^blender_version_min.*$", lines, plain)
    return _write(folder, f"-cad-{target.platform}-{target.words}", manifest, wheels)


def wheel_folder(platform: str, python: str) -> Path:
    (library,) = machine.requirements("cad")
    return machine.CACHE / "wheels" / f"{library.partition('==')[2]}-{platform}-{python}"


def download(platform: str, python: str) -> list[Path]:
    folder, (library,) = wheel_folder(platform, python), machine.requirements("cad")
    target = ("--platform", PLATFORMS[platform], "--python-version", python, "--only-binary=:all:")
    quiet = ("--quiet", "--disable-pip-version-check")
    run(sys.executable, "-m", "pip", "download", *quiet, *target, "--dest", folder, library)
    return sorted(folder.glob("*.whl"))


def _write(folder: Path, ending: str, manifest: str, wheels: list[Path]) -> Path:
    version = re.findall(r'(?m)^version = "(.*)"', manifest)[0]
    path = folder / f"pbr_occt-{version}{ending}.zip"
    folder.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(_MANIFEST, manifest)
        for file in sorted(file for pattern in _CONTENTS for file in ROOT.glob(pattern)):
            if file.suffix != ".pyc" and not file.name.startswith("."):
                archive.write(file, file.relative_to(ROOT))
        for wheel in wheels:
            archive.write(wheel, f"wheels/{wheel.name}", zipfile.ZIP_STORED)
    return path
