"""Compares F12 with the real viewer, in 8-bit sRGB."""

import json
import tempfile
from pathlib import Path
from typing import NamedTuple

import bpy
import numpy as np

from ..images import read_image, render, save_difference

# The mean difference, and the difference that 99% of the pixels stay within, in 255ths.
LAMPS, HDRI, TEXTURED = (0.5, 2), (1.5, 6), (2, 12)


class Frame(NamedTuple):
    pixels: np.ndarray
    outline: np.ndarray


def reset(size=(384, 384)):
    """An empty file under the OCCT Viewer look, at pixel centres as OCCT draws."""
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True, load_ui=False)
    scene = bpy.context.scene
    scene.render.engine = "PBR_OCCT"
    scene.render.resolution_x, scene.render.resolution_y = size
    scene.render.dither_intensity = 0
    scene.view_settings.view_transform = "Standard"
    scene.pbr_occt.samples, scene.pbr_occt.look = 1, "OCCT_VIEWER"
    return scene


def read_bytes(path):
    return np.rint(read_image(path)[..., :3] * 255)


def f12():
    """What Blender saves as an 8-bit PNG."""
    settings = bpy.context.scene.render
    settings.image_settings.file_format = "PNG"
    settings.image_settings.color_mode, settings.image_settings.color_depth = "RGB", "8"
    with tempfile.TemporaryDirectory() as folder:
        settings.filepath = str(Path(folder, "frame.png"))
        bpy.ops.render.render(write_still=True)
        return read_bytes(settings.filepath)


def frame():
    """F12, and the pixels of the models that touch the background."""
    settings = bpy.context.scene.render
    pixels, film = f12(), settings.film_transparent
    settings.film_transparent = True
    covered = render()[..., 3] > 0
    settings.film_transparent = film
    padded = np.pad(covered, 1, mode="edge")
    inner = padded[:-2, 1:-1] & padded[2:, 1:-1] & padded[1:-1, :-2] & padded[1:-1, 2:]
    return Frame(pixels, covered & ~inner)


def difference(ours, theirs):
    """Each pixel counts with its worst channel."""
    errors = abs(ours.pixels - theirs).max(axis=-1)[~ours.outline]
    return float(errors.mean()), float(np.quantile(errors, 0.99, method="higher"))


def assert_within(ours, theirs, limits):
    assert theirs.std() > 4, "the viewer's picture is blank"
    mean, most = difference(ours, theirs)
    print(f"mean {mean:.3f}, 99% within {most:.0f}")
    assert mean <= limits[0] and most <= limits[1], (
        f"mean {mean:.2f}, 99% within {most:.0f}; "
        f"see {save_difference((ours.pixels / 255) ** 2.2, (theirs / 255) ** 2.2)}"
    )


def export(folder, mend=False, **changes):
    """Export the scene, and return a description of it that the reference script accepts."""
    assert bpy.ops.pbr_occt.export_occt(directory=str(folder), mend=mend) == {"FINISHED"}
    scene = json.loads((folder / "scene.json").read_text())
    assert (scene.pop("format"), scene.pop("version")) == ("pbr-occt scene", 1)
    for light in scene["lights"]:
        del light["name"]
    path = folder / "viewer.json"
    path.write_text(json.dumps(scene | changes))
    return path
