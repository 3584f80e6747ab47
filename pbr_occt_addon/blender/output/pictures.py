"""Writes what an output's name asks for: stills, a sheet of views, a film or a .blend file."""

from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import bpy

from ...common import InputError, UserError
from ...progress import Steps, between
from ...scratch import scratch_folder
from ...sync.compat import encodes_odd_widths
from ..chatter import last_line
from ..engine import notices
from ..studio.sections import sides_held
from ..studio.stage import Stage
from .films import film_steps
from .images import read_pixels, sheet_of, write_pixels
from .names import FILMS, SUFFIXES, frame_paths
from .stills import render_still


@dataclass(frozen=True)
class Output:
    path: Path
    turntable: int | None = None  # frames
    views: tuple[str, ...] = ()  # each gets a still of its own, and `path` the sheet of all
    with_alpha: bool = False

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower()

    @property
    def files(self) -> list[Path]:
        """But for stereo views and previews, which a .blend file may ask for."""
        if self.suffix in FILMS:
            return [self.path]
        return frame_paths(self.path, self.turntable, self.views) + [self.path] * bool(self.views)

    def check(self) -> None:
        if self.suffix not in SUFFIXES:
            raise InputError(f"{self.path}: the name must end in one of {', '.join(SUFFIXES)}")
        if self.suffix in FILMS and not self.turntable:
            raise InputError(f"{self.path}: a film needs a turntable; for a still, use .png")
        if self.suffix == ".blend" and (self.turntable or self.views):
            raise InputError(f"{self.path}: a .blend file holds one view, and no turntable")
        if self.with_alpha and self.suffix in (".jpg", ".jpeg", ".hdr", ".mp4", ".gif"):
            other = ".webm" if self.suffix in FILMS else ".png"
            raise InputError(f"{self.path}: this format cannot be transparent; use {other}")

    def fit_size(self, scene: Any) -> str:
        """Call it before framing. Returns a warning if the size had to change."""
        settings = scene.render
        asked = [side * settings.resolution_percentage // 100 for side in _size(settings)]
        if self.suffix == ".mp4" and any(side % 2 for side in asked):
            cause = "H.264 needs even sides"
        elif self.suffix == ".webm" and asked[0] % 2 and not encodes_odd_widths():
            cause = "this Blender spoils the edge of a film of odd width"
        else:
            return ""
        settings.resolution_x, settings.resolution_y = (side + side % 2 for side in asked)
        settings.resolution_percentage = 100
        return "{}, so the film is {} x {}".format(cause, *_size(settings))


def output_steps(stage: Stage, output: Output, folder: Path) -> Steps[list[Path]]:
    """Into `folder`. Returns what File Output nodes wrote. The stage gets the renders' notices."""
    path = folder / output.path.name
    if output.suffix == ".blend":
        _save_blend(path)
        return []
    with (
        scratch_folder() as scratch,
        sides_held(stage.scene) if output.turntable else nullcontext(),
    ):
        is_film, plain = output.suffix in FILMS, scratch / f"whole{output.suffix}"
        paths = frame_paths(
            scratch / "frame.png" if is_film else path, output.turntable, output.views
        )
        if is_film:
            stage.scene.render.use_multiview = False
        beside = yield from between(0, 1 - 0.1 * is_film, _stills(stage, paths, output.with_alpha))
        if is_film:
            yield from between(0.9, 1, film_steps(paths, plain, output.with_alpha))
        elif output.views and all(each.exists() for each in paths):
            write_pixels(sheet_of([read_pixels(each) for each in paths]), plain)
        if plain.exists():
            path.write_bytes(plain.read_bytes())
    return beside


def _stills(stage: Stage, paths: list[Path], with_alpha: bool) -> Steps[list[Path]]:
    beside: dict[Path, None] = {}
    for index, path in enumerate(paths):
        yield index / len(paths)
        stage.turn_to(index)
        beside |= dict.fromkeys(render_still(stage, path, with_alpha))
        stage.notices += [it for it in notices.of_render(stage.scene) if it not in stage.notices]
    return list(beside)


def _save_blend(path: Path) -> None:
    """With its images packed and its other paths absolute, so that it may lie anywhere."""
    images: Any = bpy.data.images
    for image in images:
        if image.source == "FILE" and not (image.packed_file or image.library) and image.size[0]:
            image.pack()
    with scratch_folder() as scratch:
        try:
            if bpy.data.filepath:
                bpy.ops.file.make_paths_absolute()
            bpy.ops.wm.save_as_mainfile(
                filepath=str(scratch / "a.blend"), copy=True, compress=True, relative_remap=False
            )
        except RuntimeError as error:
            raise UserError(f"cannot be saved: {last_line(str(error))}") from error
        path.write_bytes((scratch / "a.blend").read_bytes())


def _size(settings: Any) -> tuple[int, int]:
    return settings.resolution_x, settings.resolution_y
