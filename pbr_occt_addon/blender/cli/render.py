"""`pbr-occt render`"""

import argparse
from contextlib import ExitStack, closing
from functools import cache, partial
from pathlib import Path
from typing import Any

from ...common import GpuUnavailableError, InputError, UserError
from ...formats.atomic import refuse_overwriting, staged_folder
from ...formats.cad.child import sharing_occt
from ...formats.cad.reader import is_reading_ahead
from ...progress import finish
from ...scene.options import Display
from ...sync.images import unchanging_images
from ..engine import notices
from ..gpu.context import gpu_problem
from ..loading.formats import is_blend
from ..occt.view_transform import show_as_occt, use_plain_view
from ..output.batch import run_batch
from ..output.each_part import EachPart, part_template
from ..output.names import SUFFIXES, is_linear, picture_paths
from ..output.pictures import Output, output_steps
from ..properties import MAX_SAMPLES
from ..studio.backdrop import TRANSPARENT, parse_background
from ..studio.chart import build_chart
from ..studio.framing import NAMED_VIEWS, parse_size, parse_view, parse_views, parse_zoom
from ..studio.light import parse_light
from ..studio.set_up import stage_opened_file
from ..studio.stage import StudioOptions
from ..studio.warm_up import warm_up
from ..ui.panel_base import ENGINE_ID
from .console import blender_silenced, progress_bar, tell, tell_all
from .manual import add_manual_arguments, apply_manual_arguments, check_manual_arguments
from .scenes import add_scene_arguments, input_files, new_scene, open_scene, usage

_LOOKS = {"standard": "STANDARD", "occt-viewer": "OCCT_VIEWER", "realistic": "REALISTIC"}
_TURNTABLE_FRAMES, _MOST_FRAMES = 36, 999


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_scene_arguments(parser, several=True)
    outputs = f"{', '.join(SUFFIXES)}; for several files, a folder or a name with {{name}} in it"
    add("-o", "--output", required=True, type=Path, metavar="IMAGE", help=outputs)
    size = usage(parse_size)
    add("--size", type=size, metavar="WxH", help="default: the .blend file's, or 1280x720")
    samples = partial(_count, MAX_SAMPLES)
    add("--samples", type=samples, metavar="N", help="anti-aliasing samples (default: 16)")
    add("--look", choices=_LOOKS, help="default: the .blend file's, or standard")
    view = parser.add_mutually_exclusive_group().add_argument
    view("--view", type=usage(parse_view), help=f"{', '.join(NAMED_VIEWS)}, or degrees: 330,20")
    view("--views", type=usage(parse_views), help="such as front,top,iso: stills, and a sheet")
    add("--zoom", type=usage(parse_zoom), default=1.0, metavar="FACTOR", help="above 1 is nearer")
    add("--light", type=usage(parse_light), help="neutral, soft, hard, or one of Blender's HDRIs")
    switch = argparse.BooleanOptionalAction
    add("--floor", action=switch, help="a soft shadow to stand on (default: in the studio)")
    add("--world-shadows", action=switch, help="of the standard look (default: in the studio)")
    terms = [it.name.lower() for it in Display]
    add("--display", type=str.lower, choices=terms, help="one term of the standard look's model")
    add("--background", type=usage(parse_background), help="ffcc00, transparent or environment")
    add(
        "--turntable",
        nargs="?",
        const=_TURNTABLE_FRAMES,
        type=partial(_count, _MOST_FRAMES),
        metavar="FRAMES",
        help=f"one whole turn, as a film or numbered pictures (default: {_TURNTABLE_FRAMES})",
    )
    add("--each-part", action="store_true", help="a picture of each different part, into a folder")
    add_manual_arguments(parser)
    parser.set_defaults(refuse=parser.error)


@sharing_occt()
def run(arguments: argparse.Namespace) -> int:
    scenes = arguments.scenes
    if arguments.views and arguments.turntable:
        arguments.refuse("a turntable starts from one view: use --view")
    if arguments.light and arguments.env:
        arguments.refuse("give --light or --env, not both")
    check_manual_arguments(arguments)
    if arguments.each_part:
        if len(scenes) != 1 or arguments.output.suffix.lower() == ".blend":
            arguments.refuse("--each-part makes pictures of one file")
        arguments.output = part_template(arguments.output)
    paths = [arguments.output] if arguments.each_part else picture_paths(arguments.output, scenes)
    kind = arguments.turntable, tuple(arguments.views or ()), arguments.background == TRANSPARENT
    outputs = [Output(path, *kind) for path in paths]
    outputs[0].check()
    if problem := gpu_problem():
        raise GpuUnavailableError(problem)
    if is_reading_ahead() and arguments.look != "occt-viewer":
        with blender_silenced():
            warm_up(new_scene(), arguments.light)
    sources, failures = scenes or [None], 0

    def work(number: int, inputs: list[Path], stages: ExitStack) -> list[Path]:
        return _render_file(arguments, sources[number], outputs[number], inputs, stages)

    with closing(run_batch(sources, work)) as outcomes:
        for number, outcome in outcomes:
            if isinstance(outcome, list):
                print(*(f"Wrote {path}" for path in outcome), sep="\n")
            elif len(scenes) < 2:
                raise outcome
            else:
                failures, name = failures + 1, str(sources[number])
                tell(f"Skipped: {f'{name}: ' * (name not in str(outcome))}{outcome}")
    if failures:
        raise UserError(f"{failures} of {len(scenes)} files could not be rendered")
    return 0


def _render_file(
    arguments: argparse.Namespace,
    source: Path | None,
    output: Output,
    inputs: list[Path],
    stages: ExitStack,
) -> list[Path]:
    """The files appear when `stages` is closed."""
    scene = _open(arguments, source)
    inputs[:] = dict.fromkeys(inputs + input_files(arguments))
    parts = EachPart(scene, output) if arguments.each_part else None
    refuse_overwriting((parts or output).files, inputs)
    if resized := output.fit_size(scene):
        tell(f"Warning: {output.path}: {resized}")
    options, bars = _studio_options(arguments, source), cache(progress_bar)
    folder = stages.enter_context(staged_folder(output.path.parent, inputs))
    watched = notices.watched(lambda label, done: bars(label)(done))
    with blender_silenced(), watched, unchanging_images():
        stage = stage_opened_file(scene, options, is_linear(output.path), output.suffix == ".blend")
        steps = (
            parts.steps(stage, options, folder) if parts else output_steps(stage, output, folder)
        )
        try:
            beside = finish(steps, progress_bar("Frames"))
        except UserError as error:
            raise UserError(f"{source or output.path}: {error}") from error
    tell_all(stage.notices, f"{source}: " * (len(arguments.scenes) > 1))
    return sorted(output.path.with_name(path.name) for path in folder.iterdir()) + beside


def _studio_options(given: argparse.Namespace, source: Path | None) -> StudioOptions:
    same = "layout", "light", "turntable", "zoom", "floor", "world_shadows", "background"
    views = tuple(given.views.values()) if given.views else (given.view,) * bool(given.view)
    chosen = {name: getattr(given, name) for name in same}
    return StudioOptions(not is_blend(source), given.env, views=views, **chosen)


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
    if arguments.display:
        if scene.pbr_occt.look != "STANDARD" and arguments.display != "combined":
            raise InputError("--display shows a term of the standard look only")
        scene.pbr_occt.display = arguments.display.upper()
    if arguments.samples:
        scene.pbr_occt.samples = arguments.samples
    if not source:
        build_chart(scene)
    with blender_silenced():
        tell_all(apply_manual_arguments(scene, arguments))
    return scene


def _count(most: int, text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= most:
        raise argparse.ArgumentTypeError(f"give a number from 1 to {most}")
    return int(text)
