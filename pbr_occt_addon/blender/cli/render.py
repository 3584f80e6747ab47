"""`pbr-occt render`"""

import argparse
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import bpy

from ...common import GpuUnavailableError, InputError, Progress, UserError
from ...formats.atomic import refuse_overwriting, staged_folder
from ...sync.compat import set_image_format
from ...sync.environment.decode import check_file
from ..engine import notices
from ..gpu.context import gpu_problem
from ..occt.view_transform import show_as_occt, use_plain_view
from ..properties import MAX_SAMPLES
from ..ui.panel_base import ENGINE_ID
from .console import blender_silenced, progress_bar, tell
from .loading.reports import last_line
from .scenes import SCENE_HELP, is_blend, new_scene, open_scene
from .staging import add_env_argument, build_chart, complete, input_files

SIDES = range(4, 16385)
_PLAIN_STEM = "picture"
_LOOKS = {"standard": "STANDARD", "occt-viewer": "OCCT_VIEWER", "realistic": "REALISTIC"}
_FORMATS = {
    ".png": "PNG",
    ".exr": "OPEN_EXR",
    ".hdr": "HDR",
    ".jpg": "JPEG",
    ".jpeg": "JPEG",
    ".tif": "TIFF",
    ".tiff": "TIFF",
    ".webp": "WEBP",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("scene", nargs="?", type=Path, metavar="SCENE", help=f"{SCENE_HELP}; default: a chart")
    add("-o", "--output", required=True, type=Path, metavar="IMAGE", help=", ".join(_FORMATS))
    add_env_argument(parser)
    add("--size", type=_size, metavar="WxH", help="default: the .blend file's, or 1280x720")
    add("--samples", type=_samples, metavar="N", help="anti-aliasing samples (default: 16)")
    add("--look", choices=_LOOKS, help="default: the .blend file's, or standard")


def run(arguments: argparse.Namespace) -> int:
    output: Path = arguments.output
    if output.suffix.lower() not in _FORMATS:
        raise InputError(f"{output}: the name must end in one of {', '.join(_FORMATS)}")
    if problem := gpu_problem():
        raise GpuUnavailableError(problem)
    size = arguments.size
    scene = open_scene(arguments.scene, size) if arguments.scene else new_scene(size)
    scene.render.engine = ENGINE_ID
    if not is_blend(arguments.scene):
        use_plain_view(scene)
    if arguments.look:
        scene.pbr_occt.look = _LOOKS[arguments.look]
    if arguments.look == "occt-viewer":
        show_as_occt(scene)
    if arguments.samples:
        scene.pbr_occt.samples = arguments.samples
    if not arguments.scene:
        build_chart(scene)
    inputs = input_files(arguments)
    refuse_overwriting([output], inputs)
    complete(scene, arguments.env, arguments.layout)
    with staged_folder(output.parent, inputs) as stage:
        beside = _render(scene, stage / output.name, arguments.scene or output)
        written = sorted(output.with_name(path.name) for path in stage.iterdir())
    for notice in notices.of_render(scene):
        tell(f"Warning: {notice}")
    for path in written + beside:
        print(f"Wrote {path}")
    return 0


def _render(scene: Any, path: Path, subject: Path) -> list[Path]:
    """Returns what the compositor's File Output nodes wrote, wherever they point."""
    settings, kind = scene.render.image_settings, _FORMATS[path.suffix.lower()]
    if (settings.file_format, kind) != ("OPEN_EXR_MULTILAYER", "OPEN_EXR"):
        set_image_format(settings, kind)
    # Only a render's own saving writes views and previews. It reads # and braces in a path as
    # templates, so it gets a plain one.
    several = scene.render.use_multiview or (kind == "OPEN_EXR" and settings.use_preview)
    with TemporaryDirectory() as plain, blender_silenced() as chatter, _showing_progress():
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
    for written in path.parent.iterdir():
        try:
            check_file(written)
        except InputError as error:  # Blender ignores a write that fails as the file is closed
            raise OSError("the picture was cut short; is the disk full?") from error
    return [Path(name) for name in saved if Path(plain).name not in name]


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


def _size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d{1,9})[xX](\d{1,9})", text)
    if not match or int(match[1]) not in SIDES or int(match[2]) not in SIDES:
        raise argparse.ArgumentTypeError(f"give WxH, each from {SIDES[0]} to {SIDES[-1]}")
    return int(match[1]), int(match[2])


def _samples(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= MAX_SAMPLES:
        raise argparse.ArgumentTypeError(f"give a number from 1 to {MAX_SAMPLES}")
    return int(text)
