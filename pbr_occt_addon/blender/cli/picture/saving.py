"""Renders one picture into its files."""

import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import bpy

from ....common import Color, InputError, Progress, UserError
from ....scratch import scratch_folder
from ....sync.compat import blender_path, set_image_format
from ....sync.environment.pixels import check_file
from ...engine import notices
from ..console import blender_silenced, progress_bar
from ..loading.reports import last_line
from .background import lay_over
from .names import FORMATS

_PLAIN_STEM = "picture"


def save_alpha(scene: Any, kind: str) -> None:
    settings = scene.render.image_settings
    if (settings.file_format, kind) != ("OPEN_EXR_MULTILAYER", "OPEN_EXR"):
        set_image_format(settings, kind)
    settings.color_mode = "RGBA"


def format_of(path: Path) -> str:
    return FORMATS[path.suffix.lower()]


def render_to(scene: Any, path: Path, subject: Path, underlay: Color | None) -> list[Path]:
    """Returns what the compositor's File Output nodes wrote, wherever they point."""
    stage = path.with_name(".rendering")
    stage.mkdir()
    beside = _render_over(
        scene, blender_path(stage) / (_PLAIN_STEM + path.suffix), subject, underlay
    )
    for each in sorted(stage.iterdir()):
        each.replace(path.with_name(each.name.replace(_PLAIN_STEM, path.stem, 1)))
    stage.rmdir()
    return beside


def _render_over(scene: Any, path: Path, subject: Path, underlay: Color | None) -> list[Path]:
    if underlay is None:
        return _render_as_set(scene, path, subject)
    with scratch_folder() as folder:
        beside = _render_as_set(scene, Path(folder, path.stem + ".png"), subject)
        for cutout in Path(folder).iterdir():
            try:
                lay_over(cutout, underlay, path.with_stem(cutout.stem).absolute(), format_of(path))
            except RuntimeError as error:
                raise OSError(last_line(str(error)).rpartition(": ")[2]) from error
    return beside


def _render_as_set(scene: Any, path: Path, subject: Path) -> list[Path]:
    settings, kind = scene.render.image_settings, format_of(path)
    if (settings.file_format, kind) != ("OPEN_EXR_MULTILAYER", "OPEN_EXR"):
        set_image_format(settings, kind)
    # Only a render's own saving writes views and previews. It reads # and braces in a path as
    # templates, so it gets a plain one.
    several = scene.render.use_multiview or (kind == "OPEN_EXR" and settings.use_preview)
    with scratch_folder() as plain, blender_silenced() as chatter, _showing_progress():
        if several:
            scene.render.filepath = str(Path(plain, _PLAIN_STEM + path.suffix))
            scene.render.use_file_extension = False
        try:
            bpy.ops.render.render(write_still=several)
        except RuntimeError as error:
            raise UserError(f"{subject}: {last_line(str(error))}") from error
        saved = re.findall(r"Saved: ['\"]?(.*?)['\"]?\r?$", chatter(), re.MULTILINE)
        for each in Path(plain).iterdir():
            shutil.copyfile(each, path.with_name(each.name.replace(_PLAIN_STEM, path.stem, 1)))
        try:
            if not several:
                bpy.data.images["Render Result"].save_render(str(path.absolute()), scene=scene)
        except RuntimeError as error:
            raise OSError(last_line(str(error)).rpartition(": ")[2]) from error
    return [Path(name) for name in saved if Path(plain).name not in name]


def check_whole(folder: Path) -> None:
    for written in folder.iterdir():
        try:
            check_file(written)
        except InputError as error:  # Blender ignores a write that fails as the file is closed
            raise OSError("the picture was cut short; is the disk full?") from error


@contextmanager
def _showing_progress() -> Iterator[None]:
    bars: dict[str, Progress] = {}

    def watch(label: str, fraction: float) -> None:
        if label not in bars:
            bars[label] = progress_bar(label)
        bars[label](fraction)

    earlier, notices.watcher = notices.watcher, watch
    try:
        yield
    finally:
        notices.watcher = earlier
