"""`pbr-occt render`"""

import argparse
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache, partial
from pathlib import Path
from typing import Any

from ...common import GpuUnavailableError, InputError, UserError
from ...formats.atomic import refuse_overwriting, staged_folder
from ...formats.cad.child import sharing_occt
from ...formats.models.companions import noting_companions
from ..gpu.context import gpu_problem
from ..loading.formats import files_in_use, format_of, is_blend
from ..occt.view_transform import show_as_occt, use_plain_view
from ..output.names import FORMATS, frame_paths, picture_paths
from ..output.stills import render_frames
from ..properties import MAX_SAMPLES
from ..studio.backdrop import TRANSPARENT, parse_background
from ..studio.chart import build_chart
from ..studio.framing import NAMED_VIEWS, parse_view
from ..studio.stage import StudioOptions, complete, dress
from ..ui.panel_base import ENGINE_ID
from .console import blender_silenced, progress_bar, tell, tell_all
from .scenes import add_scene_arguments, input_files, new_scene, open_scene, usage

SIDES = range(4, 16385)
_LOOKS = {"standard": "STANDARD", "occt-viewer": "OCCT_VIEWER", "realistic": "REALISTIC"}
_TURNTABLE_FRAMES, _MOST_FRAMES = 36, 999


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_scene_arguments(parser, several=True)
    outputs = f"{', '.join(FORMATS)}; for several files, a folder or a name with {{name}} in it"
    add("-o", "--output", required=True, type=Path, metavar="IMAGE", help=outputs)
    add("--size", type=_size, metavar="WxH", help="default: the .blend file's, or 1280x720")
    samples = partial(_count, MAX_SAMPLES)
    add("--samples", type=samples, metavar="N", help="anti-aliasing samples (default: 16)")
    add("--look", choices=_LOOKS, help="default: the .blend file's, or standard")
    add(
        "--view", type=usage(parse_view), help=f"{', '.join(NAMED_VIEWS)}, or degrees, as in 330,20"
    )
    add(
        "--background",
        type=usage(parse_background),
        help="white, ffcc00, transparent or environment",
    )
    add(
        "--turntable",
        nargs="?",
        const=_TURNTABLE_FRAMES,
        type=partial(_count, _MOST_FRAMES),
        metavar="FRAMES",
        help=f"numbered pictures of one whole turn (default: {_TURNTABLE_FRAMES})",
    )


@sharing_occt()
def run(arguments: argparse.Namespace) -> int:
    scenes = arguments.scenes
    outputs = picture_paths(arguments.output, scenes)
    if arguments.background == TRANSPARENT and FORMATS[outputs[0].suffix.lower()] in (
        "JPEG",
        "HDR",
    ):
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
    return bool((found := format_of(path)) and found.has_images)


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
    given = arguments.env, arguments.layout, arguments.view, arguments.turntable
    options = StudioOptions(not is_blend(source), *given, arguments.background)
    bars = cache(progress_bar)
    folder = stages.enter_context(staged_folder(output.parent, inputs))
    with blender_silenced():
        stage = complete(scene, options)
        tell_all(stage.notices)
        dress(stage, options, is_linear=output.suffix.lower() in (".exr", ".hdr"))
        try:
            beside, found = render_frames(
                stage,
                [folder / frame.name for frame in frames],
                lambda label, fraction: bars(label)(fraction),
                with_alpha=arguments.background == TRANSPARENT,
            )
        except UserError as error:
            raise UserError(f"{source or output}: {error}") from error
    tell_all(found, f"{source}: " * (len(arguments.scenes) > 1))
    written = sorted(output.with_name(path.name) for path in folder.iterdir())
    return written + beside


def _open(arguments: argparse.Namespace, source: Path | None) -> Any:
    size = arguments.size
    scene = open_scene(source, arguments, size) if source else new_scene(size)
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


def _size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d{1,9})[xX](\d{1,9})", text)
    if not match or int(match[1]) not in SIDES or int(match[2]) not in SIDES:
        raise argparse.ArgumentTypeError(f"give WxH, each from {SIDES[0]} to {SIDES[-1]}")
    return int(match[1]), int(match[2])


def _count(most: int, text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= most:
        raise argparse.ArgumentTypeError(f"give a number from 1 to {most}")
    return int(text)
