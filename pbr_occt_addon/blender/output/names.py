"""The names of the pictures that one call writes."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from ...common import InputError

FORMATS = {
    ".png": "PNG",
    ".exr": "OPEN_EXR",
    ".hdr": "HDR",
    ".jpg": "JPEG",
    ".jpeg": "JPEG",
    ".tif": "TIFF",
    ".tiff": "TIFF",
    ".webp": "WEBP",
}
FILMS = (".mp4", ".webm", ".gif")
SUFFIXES = (*FORMATS, *FILMS, ".blend")
PLACEHOLDER = "{name}"


def is_linear(path: Path) -> bool:
    return path.suffix.lower() in (".exr", ".hdr")


def picture_paths(output: Path, scenes: list[Path]) -> list[Path]:
    """One for each scene, and no two alike. Without scenes, one for the chart."""
    if output.suffix.lower() not in SUFFIXES:
        if not scenes or (output.suffix and not output.is_dir()):
            raise InputError(f"{output}: the name must end in one of {', '.join(SUFFIXES)}")
        output /= f"{PLACEHOLDER}.png"
    if not scenes or PLACEHOLDER not in output.name:
        if len(scenes) > 1:
            raise InputError(f"{output}: several files need a folder, or {PLACEHOLDER} in the name")
        return [output]
    stems = Counter(scene.stem.casefold() for scene in scenes)
    names: dict[str, str] = {}
    for scene in scenes:
        name = first = scene.stem if stems[scene.stem.casefold()] == 1 else scene.name
        count = 1
        while name.casefold() in names:
            count += 1
            name = f"{first}-{count}"
        names[name.casefold()] = name
    return [output.with_name(output.name.replace(PLACEHOLDER, name)) for name in names.values()]


def frame_paths(path: Path, count: int | None, views: Sequence[str] = ()) -> list[Path]:
    """Of the stills, for a turntable of `count` frames or for several named views."""
    labels = [f"{number + 1:03}" for number in range(count)] if count else views
    return [path.with_stem(f"{path.stem}_{label}") for label in labels] or [path]
