"""`pbr-occt bake`"""

import argparse
import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ...common import Array, InputError, UserError
from ...formats.atomic import staged_folder, write_files
from ...formats.targets import PLAIN, TARGETS
from ...ibl import limits
from ...progress import finish, stage
from ...scene.notice import Notice
from ...scene.world import Sky
from ...shipped import how_to_get
from ...sync.environment import open_image_io
from ...sync.environment.files import LAYOUTS, Source, find_sources, read_source, refuse_twins
from ...sync.environment.pixels import check_file
from .. import startup
from ..bake.recipes import Recipe
from ..environment.export import Exporter, Request
from .console import blender_silenced, progress_bar, tell_all


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("hdris", nargs="+", type=Path, metavar="HDRI", help="a panorama, mirror ball or cube map")
    add("-o", "--output", required=True, type=Path, metavar="FOLDER", help="made if need be")
    add("--target", choices=TARGETS, help="write for this engine (default: EXR and JSON)")
    add("--size", type=int, metavar="N", help=f"a face's edge, {_span(limits.SIZE)}; occt: 512")
    add("--levels", type=int, metavar="N", help=f"steps of roughness, {_span(limits.LEVELS)}")
    add("--rotation", type=float, default=0.0, metavar="DEGREES", help="as a Mapping node's Z")
    add("--exposure", type=float, default=0.0, metavar="STOPS", help="each stop doubles the light")

    add = parser.add_argument_group("how to bake").add_argument
    add("--method", choices=("exact", "sampled"), help="default: exact, or sampled on the gpu")
    add("--backend", choices=("auto", "numpy", "gpu"), default="auto", help="default: auto")
    add("--samples", type=int, metavar="N", help=f"of the sampled method, {_span(limits.SAMPLES)}")

    add = parser.add_argument_group("how to read the input").add_argument
    add("--layout", choices=LAYOUTS, default="auto", help="default: detect it")
    add("--flip", action="store_true", help="mirror it left to right")
    add("--colorspace", metavar="NAME", help="one of Blender's (default: as the format implies)")


def run(arguments: argparse.Namespace) -> int:
    sources = find_sources(arguments.hdris, arguments.layout)
    refuse_twins(sources)
    inputs = [path for source in sources for path in source.files]
    # Without a target the files have fixed names, so each of several HDRIs needs a folder.
    apart = len(sources) > 1 and not arguments.target
    request = _request(arguments)
    if not startup.is_running() and _needs_blender(arguments, request, inputs):
        startup.start()
    with blender_silenced():
        exporter = Exporter(request, _to_rec709())
        warnings = [Notice("Bake", note) for note in exporter.notes]
        with staged_folder(arguments.output, inputs) as folder:
            for source in sources:
                place = folder / (source.name.strip(".") or "_") if apart else folder
                warnings += _bake(source, arguments, exporter, place)
            written = [path.relative_to(folder) for path in folder.rglob("*") if path.is_file()]
    tell_all(warnings)
    for path in sorted(written):
        print(f"Wrote {arguments.output / path}")
    return 0


def _needs_blender(arguments: argparse.Namespace, request: Request, files: Sequence[Path]) -> bool:
    if arguments.colorspace or request.backend == "GPU":
        return True
    is_sampled = request.recipes["specular"].options["method"] == "sampled"
    would_help = (is_sampled and request.backend == "AUTO") or not all(
        open_image_io.is_plain(check_file(file)) for file in files
    )
    if would_help and startup.is_installed():
        return True
    problem = open_image_io.load_problem()
    if problem and not startup.is_installed():
        advice = how_to_get("OpenImageIO", "use Blender")
        raise UserError(f"reading images takes Blender or OpenImageIO; {advice}: {problem}")
    return problem is not None


def _to_rec709() -> Array:
    if not startup.is_running():
        return np.eye(3)
    from ...sync.environment.color import scene_to_rec709

    return scene_to_rec709()


def _span(limit: limits.Limit[int]) -> str:
    return f"{limit.least} to {limit.most} (default: {limit.default})"


def _request(arguments: argparse.Namespace) -> Request:
    wants_samples = arguments.backend == "gpu" or arguments.samples is not None
    method = arguments.method or ("sampled" if wants_samples else "exact")
    if method == "exact" and arguments.samples is not None:
        raise InputError("--samples is for --method sampled; the exact method takes none")
    samples = limits.SAMPLES.default if arguments.samples is None else arguments.samples
    limits.SAMPLES.check(samples)
    options = {"specular": {"method": method, "samples": samples}, "sh": {}, "lut": {}}
    return Request(
        TARGETS[arguments.target] if arguments.target else PLAIN,
        {kind: Recipe(kind, each) for kind, each in options.items()},
        arguments.backend.upper(),
        arguments.size,
        arguments.levels,
        math.radians(arguments.rotation),
        arguments.exposure,
    )


def _bake(
    source: Source, given: argparse.Namespace, exporter: Exporter, folder: Path
) -> list[Notice]:
    file, bar = source.files[0], progress_bar("Baking")
    try:
        environment = read_source(source, given.colorspace, given.flip, progress=stage(bar, 0, 0.3))
        baking = exporter.files(source.name, Sky((1, 1, 1), environment))
        output = finish(baking, stage(bar, 0.3, 1))
    except MemoryError as error:
        raise UserError(f"{file}: there is not enough memory to bake it at this size") from error
    write_files(folder, output.files)
    return [*environment.notices, *(Notice(str(file), note) for note in output.notes)]
