"""`pbr-occt render`"""

import argparse
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from ...common import Color, GpuUnavailableError, InputError, UserError
from ...formats.atomic import refuse_overwriting, staged_folder
from ...formats.cad.child import sharing_occt
from ...formats.cad.signatures import KINDS
from ...formats.models.companions import noting_companions
from ..engine import notices
from ..gpu.context import gpu_problem
from ..occt.view_transform import departures, show_as_occt, use_plain_view
from ..properties import MAX_SAMPLES
from ..ui.panel_base import ENGINE_ID
from .console import progress_bar, tell
from .picture import studio
from .picture.background import (
    TRANSPARENT,
    Background,
    parse_background,
    show_backdrop,
    to_linear,
)
from .picture.framing import NAMED_VIEWS, parse_view
from .picture.names import FORMATS, frame_paths, picture_paths
from .picture.saving import check_whole, format_of, render_to, save_alpha
from .scenes import SCENE_HELP, add_fineness_argument, files_in_use, is_blend, new_scene, open_scene
from .staging import Stage, add_env_argument, build_chart, complete, input_files

SIDES = range(4, 16385)
_LOOKS = {"standard": "STANDARD", "occt-viewer": "OCCT_VIEWER", "realistic": "REALISTIC"}
_VIEWER_GREY = (0.925, 0.925, 0.925)  # the studio's backdrop, in sRGB
_LINEAR = ("OPEN_EXR", "HDR")
_TURNTABLE_FRAMES, _MOST_FRAMES = 36, 999
_FLOOR_ELEVATION = 3  # degrees; from lower down, a floor would not be seen


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("scenes", nargs="*", type=Path, metavar="SCENE", help=f"{SCENE_HELP}; default: a chart")
    outputs = f"{', '.join(FORMATS)}; for several files, a folder or a name with {{name}} in it"
    add("-o", "--output", required=True, type=Path, metavar="IMAGE", help=outputs)
    add_env_argument(parser)
    add("--size", type=_size, metavar="WxH", help="default: the .blend file's, or 1280x720")
    samples = partial(_count, MAX_SAMPLES)
    add("--samples", type=samples, metavar="N", help="anti-aliasing samples (default: 16)")
    add("--look", choices=_LOOKS, help="default: the .blend file's, or standard")
    add("--view", type=parse_view, help=f"{', '.join(NAMED_VIEWS)}, or degrees, as in 330,20")
    add("--background", type=parse_background, help="white, ffcc00, transparent or environment")
    add(
        "--turntable",
        nargs="?",
        const=_TURNTABLE_FRAMES,
        type=partial(_count, _MOST_FRAMES),
        metavar="FRAMES",
        help=f"numbered pictures of one whole turn (default: {_TURNTABLE_FRAMES})",
    )
    add_fineness_argument(parser)


@sharing_occt()
def run(arguments: argparse.Namespace) -> int:
    scenes = arguments.scenes
    outputs = picture_paths(arguments.output, scenes)
    if arguments.background == TRANSPARENT and format_of(outputs[0]) in ("JPEG", "HDR"):
        raise InputError(f"{arguments.output}: this format cannot be transparent; use .png")
    if problem := gpu_problem():
        raise GpuUnavailableError(problem)
    batch = _Batch(arguments)
    with ExitStack() as undo, noting_companions(batch.inputs):
        for index, (source, output) in enumerate(zip(scenes or [None], outputs, strict=True)):
            with batch.skipping(source), ExitStack() as stages:
                try:
                    written = _render_file(arguments, source, output, batch.inputs, stages)
                finally:
                    batch.inputs += files_in_use()
                batch.waiting.append((source, undo.enter_context(stages.pop_all()), written))
            batch.publish(is_all_read=not any(map(_may_read_images, scenes[index + 1 :])))
    if batch.failures:
        raise UserError(f"{batch.failures} of {len(scenes)} files could not be rendered")
    return 0


class _Batch:
    """A picture replaces no file until it is known that no input reads that file."""

    def __init__(self, arguments: argparse.Namespace) -> None:
        self.inputs: list[Path] = []
        self.waiting: list[tuple[Path | None, ExitStack, list[Path]]] = []
        self.failures, self._is_several = 0, len(arguments.scenes) > 1

    def publish(self, is_all_read: bool) -> None:
        for entry in self.waiting.copy():
            source, stages, written = entry
            if is_all_read or not any(path.exists() for path in written):
                self.waiting.remove(entry)
                with self.skipping(source):
                    stages.close()
                    print(*(f"Wrote {path}" for path in written), sep="\n")

    @contextmanager
    def skipping(self, source: Path | None) -> Iterator[None]:
        try:
            yield
        except (UserError, OSError) as error:
            if not self._is_several:
                raise
            self.failures += 1
            tell(
                f"Skipped: {error}" if str(source) in str(error) else f"Skipped: {source}: {error}"
            )


def _may_read_images(path: Path) -> bool:
    return path.suffix.lower() not in (".stl", *KINDS)


def _render_file(
    arguments: argparse.Namespace,
    source: Path | None,
    output: Path,
    inputs: list[Path],
    stages: ExitStack,
) -> list[Path]:
    """The files appear when `stages` is closed."""
    scene = _open(arguments, source)
    frames = frame_paths(output, arguments.turntable)
    inputs[:] = dict.fromkeys(inputs + input_files(arguments))
    refuse_overwriting(frames, inputs)
    stage = complete(scene, arguments.env, arguments.layout, arguments.view, arguments.turntable)
    if stage.lights:
        _dress_studio(stage, source)
    underlay = _set_background(stage, arguments.background, format_of(output))
    beside: list[Path] = []
    found: dict[object, None] = {}  # the notices, in order and once each
    folder = stages.enter_context(staged_folder(output.parent, inputs))
    turning = progress_bar("Turntable")
    for index, frame in enumerate(frames):
        stage.turn_to(index)
        beside += render_to(scene, folder / frame.name, source or output, underlay)
        found |= dict.fromkeys(notices.of_render(scene))
        if len(frames) > 1:
            turning((index + 1) / len(frames))
    check_whole(folder)
    for notice in found:
        tell(f"Warning: {source}: {notice}" if len(arguments.scenes) > 1 else f"Warning: {notice}")
    written = sorted(output.with_name(path.name) for path in folder.iterdir())
    return written + list(dict.fromkeys(beside))


def _open(arguments: argparse.Namespace, source: Path | None) -> Any:
    size = arguments.size
    scene = open_scene(source, size, arguments.fineness) if source else new_scene(size)
    scene.render.engine = ENGINE_ID
    if not is_blend(source):
        use_plain_view(scene)
    if arguments.look:
        scene.pbr_occt.look = _LOOKS[arguments.look]
    if arguments.look == "occt-viewer":
        show_as_occt(scene)
    if arguments.samples:
        scene.pbr_occt.samples = arguments.samples
    if not source:
        build_chart(scene)
    return scene


def _dress_studio(stage: Stage, source: Path | None) -> None:
    scene, look = stage.scene, stage.scene.pbr_occt.look
    if look != "OCCT_VIEWER" and not is_blend(source):
        studio.roll_off_highlights(scene)
    if look == "STANDARD" and not is_blend(source):
        studio.grey_clear_glass()
    has_own_set = is_blend(source) and not stage.places
    is_from_above = stage.views[0].elevation > _FLOOR_ELEVATION
    if look == "REALISTIC" and is_from_above and len(stage.points) and not has_own_set:
        studio.add_floor(scene, stage.points)


def _set_background(stage: Stage, background: Background | None, kind: str) -> Color | None:
    """Returns the colour that the picture is still to be laid over, if any."""
    scene = stage.scene
    if background is None:
        if stage.lights and scene.pbr_occt.look == "OCCT_VIEWER":  # whose world is all it shows
            background = None if kind in _LINEAR or scene.render.film_transparent else _VIEWER_GREY
        elif stage.lights:
            show_backdrop(scene, studio.BACKDROP)
        if background is None:
            return None
    is_viewer = scene.pbr_occt.look == "OCCT_VIEWER"
    if isinstance(background, str):
        scene.render.film_transparent = background == TRANSPARENT
        if background == TRANSPARENT:
            save_alpha(scene, kind)
        return None
    if kind in _LINEAR and is_viewer:
        raise InputError("in the OCCT Viewer look, .exr and .hdr pictures take no plain background")
    is_exact = kind in _LINEAR or not (departures(scene) or is_viewer)
    scene.render.film_transparent = not is_exact
    if is_exact:
        show_backdrop(scene, to_linear(background))
        return None
    save_alpha(scene, "PNG")
    scene.render.image_settings.color_depth = "8"
    return background


def _size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d{1,9})[xX](\d{1,9})", text)
    if not match or int(match[1]) not in SIDES or int(match[2]) not in SIDES:
        raise argparse.ArgumentTypeError(f"give WxH, each from {SIDES[0]} to {SIDES[-1]}")
    return int(match[1]), int(match[2])


def _count(most: int, text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= most:
        raise argparse.ArgumentTypeError(f"give a number from 1 to {most}")
    return int(text)
