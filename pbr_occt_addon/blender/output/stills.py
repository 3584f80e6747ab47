"""Renders one picture into its files."""

import re
from pathlib import Path

import bpy

from ...common import InputError, UserError
from ...scratch import scratch_folder
from ...sync.compat import set_image_format
from ...sync.environment.pixels import check_file
from ..chatter import captured, last_line
from ..studio.stage import Stage
from .images import laid_over, read_pixels, write_pixels
from .names import FORMATS

_PLAIN = "picture"  # Blender reads # and braces in a name as templates


def render_still(stage: Stage, path: Path, with_alpha: bool) -> list[Path]:
    """Returns what the compositor's File Output nodes wrote, wherever they point."""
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
        if crash := re.search(r"(?s)Traceback \(most.*?engine\.py.*?\n(\S[^\n]*)", chatter()):
            raise UserError(f"the render failed, which is a bug: {crash[1]}")
        saved = re.findall(r"Saved: ['\"]?(.*?)['\"]?\r?$", chatter(), re.MULTILINE)
        try:
            if not several:
                bpy.data.images["Render Result"].save_render(str(plain), scene=scene)
            for each in sorted(folder.iterdir()):
                whole = each.with_suffix(path.suffix) if stage.underlay else each
                if stage.underlay:
                    write_pixels(laid_over(read_pixels(each), stage.underlay), whole)
                check_file(whole)  # Blender ignores a write that fails as the file is closed
                target = path.with_name(whole.name.replace(_PLAIN, path.stem, 1))
                target.write_bytes(whole.read_bytes())
        except (RuntimeError, InputError) as error:
            raise OSError("the picture was cut short; is the disk full?") from error
    return [Path(name) for name in saved if folder.name not in name]
