"""Renders pictures into their files."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from ...common import Color, InputError, UserError
from ...scene.notice import Notice
from ...scratch import scratch_folder
from ...sync.compat import set_image_format
from ...sync.environment.color import buffer_of
from ...sync.environment.pixels import check_file
from ..chatter import captured, last_line
from ..engine import notices
from ..studio.stage import Stage
from .names import FORMATS

Watcher = Callable[[str, float], None]  # told a label, and the fraction done
_PLAIN = "picture"  # Blender reads # and braces in a name as templates


def render_frames(
    stage: Stage, paths: list[Path], watch: Watcher, with_alpha: bool = False
) -> tuple[list[Path], list[Notice]]:
    """Returns what the compositor's File Output nodes wrote, wherever they point, and notices."""
    beside: list[Path] = []
    found: list[Notice] = []
    earlier, notices.watcher = notices.watcher, watch
    try:
        for index, path in enumerate(paths):
            stage.turn_to(index)
            beside += _render_to(stage, path, with_alpha)
            found += notices.of_render(stage.scene)
            if len(paths) > 1:
                watch("Frames", (index + 1) / len(paths))
    finally:
        notices.watcher = earlier
    return list(dict.fromkeys(beside)), list(dict.fromkeys(found))


def _render_to(stage: Stage, path: Path, with_alpha: bool) -> list[Path]:
    scene, settings, kind = (
        stage.scene,
        stage.scene.render.image_settings,
        FORMATS[path.suffix.lower()],
    )
    if (settings.file_format, kind) != ("OPEN_EXR_MULTILAYER", "OPEN_EXR"):
        set_image_format(settings, "PNG" if stage.underlay else kind)
    if with_alpha or stage.underlay:
        settings.color_mode = "RGBA"
    if stage.underlay:
        settings.color_depth = "8"
    # Only a render's own saving writes views and previews.
    several = scene.render.use_multiview or (kind == "OPEN_EXR" and settings.use_preview)
    with scratch_folder() as folder, captured() as chatter:
        plain = folder / (_PLAIN + (".png" if stage.underlay else path.suffix))
        if several:
            scene.render.filepath, scene.render.use_file_extension = str(plain), False
        try:
            bpy.ops.render.render(write_still=several)
        except RuntimeError as error:
            raise UserError(last_line(str(error))) from error
        saved = re.findall(r"Saved: ['\"]?(.*?)['\"]?\r?$", chatter(), re.MULTILINE)
        try:
            if not several:
                bpy.data.images["Render Result"].save_render(str(plain), scene=scene)
            for each in sorted(folder.iterdir()):
                whole = _lay_over(each, stage.underlay, path.suffix) if stage.underlay else each
                check_file(whole)  # Blender ignores a write that fails as the file is closed
                target = path.with_name(whole.name.replace(_PLAIN, path.stem, 1))
                target.write_bytes(whole.read_bytes())
        except (RuntimeError, InputError) as error:
            raise OSError("the picture was cut short; is the disk full?") from error
    return [Path(name) for name in saved if folder.name not in name]


def _lay_over(cutout: Path, srgb: Color, suffix: str) -> Path:
    """After the view transform, through which no light would come out as pure white."""
    source: Any = bpy.data.images.load(str(cutout))
    pixels = buffer_of(source)[::-1]
    alpha = pixels[..., 3:]
    pixels[..., :3] = pixels[..., :3] * alpha + np.array(srgb, np.float32) * (1 - alpha)
    pixels[..., 3] = 1
    flat: Any = bpy.data.images.new("Picture", *source.size)
    flat.pixels.foreach_set(pixels.ravel())
    flat.file_format = FORMATS[suffix.lower()]
    flat.save(filepath=str(cutout.with_suffix(suffix)), quality=90)
    bpy.data.batch_remove([source, flat])
    return cutout.with_suffix(suffix)
