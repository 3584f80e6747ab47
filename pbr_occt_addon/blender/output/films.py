"""Joins a turntable's frames into a film."""

from pathlib import Path
from typing import Any

import bpy
import numpy as np

from ...common import Array, UserError
from ...formats.gif import gif_steps
from ...progress import Steps
from ...sync.compat import new_image_strip, set_video_format
from ..chatter import last_line
from ..occt.view_transform import use_plain_view
from .images import read_pixels

_CODECS = {".mp4": ("MPEG4", "H264"), ".webm": ("WEBM", "WEBM")}
_SECONDS, _RATES = 4, (10, 30)  # of one turn, as far as these frames a second allow


def film_steps(frames: list[Path], path: Path, with_alpha: bool) -> Steps[None]:
    """`frames` are PNG files in the folder of `path`, which has a plain name."""
    rate = int(np.clip(round(len(frames) / _SECONDS), *_RATES))

    def frame(index: int) -> Array:
        return np.rint(255 * read_pixels(frames[index])[..., :3]).astype(np.uint8)

    if path.suffix == ".gif":
        path.write_bytes((yield from gif_steps(frame, len(frames), rate)))
        return
    scene: Any = bpy.data.scenes.new("Film")
    try:
        settings = scene.render
        settings.resolution_y, settings.resolution_x = frame(0).shape[:2]
        settings.resolution_percentage, settings.dither_intensity, settings.fps = 100, 0, rate
        settings.filepath, settings.use_file_extension = str(path), False
        scene.frame_start, scene.frame_end = 1, len(frames)
        use_plain_view(scene)
        set_video_format(settings.image_settings)
        settings.ffmpeg.format, settings.ffmpeg.codec = _CODECS[path.suffix]
        settings.ffmpeg.constant_rate_factor = "PERC_LOSSLESS"
        settings.image_settings.color_mode = "RGBA" if with_alpha else "RGB"
        strip = new_image_strip(scene, frames[0])
        for each in frames[1:]:
            strip.elements.append(each.name)
        bpy.ops.render.render(animation=True, scene=scene.name)
    except (RuntimeError, TypeError) as error:  # the second, if it was built without FFmpeg
        raise UserError(f"Blender cannot encode the film: {last_line(str(error))}") from error
    finally:
        bpy.data.scenes.remove(scene)
