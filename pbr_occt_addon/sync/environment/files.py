"""Environment files in any layout: panoramas, mirror balls and cube maps."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...common import Array, InputError, Progress, no_progress
from ...formats.face_names import find_faces
from ...formats.headers import SUFFIXES
from ...ibl import cube, cube_layouts, limits
from ...progress import stage
from ...scene.notice import Notice
from ...scene.world import Environment
from . import open_image_io
from .pixels import WIDEST, Decoded, check_file, make_environment

LAYOUTS = ("auto", *cube_layouts.LAYOUTS, "faces")
_LARGEST_FACE = 8192

Decoder = Callable[[Path, int, Progress], Decoded]  # of a file, to at most this width


@dataclass(frozen=True)
class Source:
    """One environment on disk, whose headers have passed their checks."""

    name: str
    files: tuple[Path, ...]  # one, or the faces +X, -X, +Y, -Y, +Z, -Z
    layout: str


def find_sources(paths: Sequence[Path], layout: str = "auto") -> list[Source]:
    """A cube map's six files count once, whether one, all, or their folder is named."""
    limits.check_choice("layout", layout, LAYOUTS)
    return list(dict.fromkeys(_find_source(path, layout) for path in paths))


def refuse_twins(sources: Sequence[Source]) -> None:
    seen: dict[str, Source] = {}
    for source in sources:
        first = seen.setdefault(source.name.casefold(), source)
        if first is not source:
            raise InputError(
                f"{first.files[0]} and {source.files[0]} would be baked to the same names; "
                "rename one, or bake them to different folders"
            )


def read_source(
    source: Source,
    colorspace: str | None = None,
    flip: bool = False,
    option: str = "--layout",
    progress: Progress = no_progress,
) -> Environment:
    """`flip` mirrors it left to right. `option` is what messages call the choice of layout."""

    def decoder(path: Path, widest: int, progress: Progress) -> Decoded:
        if sys.modules.get("bpy") is None:
            return open_image_io.decode_file(path, widest, progress)
        from .decode import decode_file  # only now, since it imports Blender

        return decode_file(path, colorspace, widest, progress)

    if source.layout == "faces":
        pixels, notices = _read_faces(source, decoder, progress)
    else:
        pixels, notices = _read_image(source, decoder, option, progress)
    return make_environment(pixels[:, ::-1] if flip else pixels, tuple(notices))


def _find_source(path: Path, layout: str) -> Source:
    if path.is_dir():
        return _faces_in(path)
    header = check_file(path)
    square = header is None or header.picture_shape[0] == header.picture_shape[1]
    if (layout == "faces" or (layout == "auto" and square)) and (found := find_faces(path)):
        return _checked_faces(*found)
    if layout == "faces":
        raise InputError(f"{path}: is not one of six files named like px, posx or right")
    if layout == "auto" and header:
        shape = header.picture_shape
        layout = "equirect" if cube_layouts.candidate(*shape) == "equirect" else layout
    return Source(path.stem, (path,), layout)


def _faces_in(folder: Path) -> Source:
    images = (path for path in sorted(folder.iterdir()) if path.suffix.lower() in SUFFIXES)
    sets = {found for path in images if (found := find_faces(path))}
    if len(sets) != 1:
        raise InputError(f"{folder}: is a folder, and not of one cube map's six faces; name a file")
    return _checked_faces(*sets.pop())


def _checked_faces(name: str, files: tuple[Path, ...]) -> Source:
    for path in files:
        header = check_file(path)
        if header and max(header.picture_shape) > _LARGEST_FACE:
            raise InputError(f"{path}: is past the limit of {_LARGEST_FACE} pixels for a face")
    return Source(name, files, "faces")


def _read_faces(source: Source, decoder: Decoder, progress: Progress) -> tuple[Array, list[Notice]]:
    faces, notices = [], []
    for index, path in enumerate(source.files):
        decoded = decoder(path, WIDEST, stage(progress, index / 12, (index + 1) / 12))
        faces.append(decoded.pixels)
        height, width = decoded.pixels.shape[:2]
        if not height == width == len(faces[0]):
            raise InputError(f"{path}: is {width} x {height}; faces must be squares of one size")
        notices += [Notice(str(path), text) for text in decoded.warnings]
    stacked = np.stack(faces)
    if not cube_layouts.faces_meet(stacked):
        doubt = "the six faces do not meet at their edges; check that none is turned or misnamed"
        notices.append(Notice(str(source.files[0]), doubt))
    return cube.to_equirect(stacked, cube.SKYBOX_FRAMES, progress=stage(progress, 0.5, 1)), notices


def _read_image(
    source: Source, decoder: Decoder, option: str, progress: Progress
) -> tuple[Array, list[Notice]]:
    (path,) = source.files
    # Narrowing changes an image's shape, which is what tells and places its tiles.
    widest = WIDEST if source.layout in ("equirect", "mirror-ball") else limits.MAX_WIDTH
    decoded = decoder(path, widest, stage(progress, 0, 0.5))
    notices = [Notice(str(path), text) for text in decoded.warnings]
    layout = cube_layouts.detect(decoded.pixels) if source.layout == "auto" else source.layout
    if layout is None:
        other = cube_layouts.candidate(*decoded.pixels.shape[:2])
        if other != "mirror-ball":
            raise InputError(
                f"{path}: could be a {other} cube map or a stretched panorama; "
                f"say which with {option} {other} or {option} equirect"
            )
        doubt = f"is square, and is read as a panorama; if it is not, use {option} mirror-ball"
        notices.append(Notice(str(path), doubt))
    try:
        report = stage(progress, 0.5, 1)
        return cube_layouts.to_equirect(decoded.pixels, layout or "equirect", report), notices
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
