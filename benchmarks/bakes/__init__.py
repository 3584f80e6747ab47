"""The bakes' error and speed, beside cmgen and OCCT."""

import shutil
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import bpy  # noqa: F401 (makes `gpu` importable)
import numpy as np

from pbr_occt_addon import ibl
from pbr_occt_addon.blender.bake.backends import bake_steps, choose_backend
from pbr_occt_addon.blender.bake.recipes import Recipe
from pbr_occt_addon.formats.exr import encode_exr
from pbr_occt_addon.formats.png import encode_png
from pbr_occt_addon.ibl import equirect
from pbr_occt_addon.ibl.ladder import RUNGS
from pbr_occt_addon.progress import finish

from ..bake_inputs import ROOT, environments, studio, write_radiance
from ..bake_reference import Array, mean_error, prefiltered, spread
from ..peers import occt_chart
from ..report import Row
from . import cmgen
from .scaling import first_frame

TOWARDS = spread(1000)
ROUGHNESSES = (0.2, 0.4, 0.6, 0.8, 1.0)


def _seconds(work: Callable[[], object], runs: int) -> float:
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def _references(skies: dict[str, Array], towards: Array, roughness: float) -> dict[str, Array]:
    means = prefiltered(np.concatenate(list(skies.values()), axis=-1), towards, roughness)
    return dict(zip(skies, np.split(means, len(skies), axis=-1), strict=True))


def _error_row(
    what: str, errors: dict[tuple[str, float], float], limit: float | None = None
) -> Row:
    name, roughness = worst = max(errors, key=errors.__getitem__)
    median = statistics.median(errors.values())
    measured = f"median {median:.3%} of {len(errors)} levels; worst: {name}, r = {roughness:.2g}"
    return Row(f"{what}: mean error", measured, 100 * errors[worst], at_most=limit, unit="%")


def _errors(skies: dict[str, Array]) -> list[Row]:
    expected = {roughness: _references(skies, TOWARDS, roughness) for roughness in ROUGHNESSES}
    rows = []
    for method, limit in ("exact", 0.5), ("sampled", None):
        errors = {}
        for name, sky in skies.items():
            baked = ibl.bake_specular(sky, method=method)
            for r in ROUGHNESSES:
                errors[name, r] = mean_error(baked.sample(TOWARDS, r), expected[r][name])
        rows.append(_error_row(f"{method.capitalize()} bake, at its levels", errors, limit))
    return rows


def _errors_between_rungs(skies: dict[str, Array]) -> Row:
    """Halfway between the baked roughnesses, where a look-up is at its worst."""
    skies, towards = skies | {"three lamps": studio()}, spread(300)
    baked, errors = {name: ibl.bake_specular(sky) for name, sky in skies.items()}, {}
    for r in 0.1, *np.add(RUNGS[2:-1], RUNGS[3:]) / 2:
        for name, expected in _references(skies, towards, r).items():
            errors[name, r] = mean_error(baked[name].sample(towards, r), expected)
    return _error_row("Exact bake, at any roughness from 0.1", errors, 1.5)


def _against_cmgen(skies: dict[str, Array], timed: Array) -> list[Row]:
    if not shutil.which("cmgen"):
        print("No `cmgen` (apt install libfilament-tools): skipped.", file=sys.stderr)
        return []
    runs, errors = {name: cmgen.run(sky) for name, sky in skies.items()}, {}
    for level, roughness in cmgen.ROUGHNESSES.items():
        texels, centres = cmgen.nearest_texels(TOWARDS, level)
        for name, expected in _references(skies, centres, roughness).items():
            errors[name, roughness] = mean_error(runs[name][level][texels], expected)
    return [_error_row("cmgen", errors), *speeds_against_cmgen(timed)]


def speeds_against_cmgen(sky: Array) -> list[Row]:
    with tempfile.TemporaryDirectory() as folder:
        exr = Path(folder, "sky.exr")
        exr.write_bytes(encode_exr(sky))
        theirs = statistics.median(cmgen.time_prefilter(exr) for _ in range(3))
        rows = [_speed_row("Exact bake's speed against cmgen", _exact_seconds(sky), theirs, 20)]
        what = "The whole bake command's speed against cmgen's, {}"
        rows.append(_speed_row(what.format("1k .exr"), *cmgen.time_commands(exr, 3), 5))
        for size, rounds, least in (1, 3, 5), (4, 1, 1), (16, 1, 1):
            write_radiance(hdr := Path(folder, "sky.hdr"), 1024 * size)
            times = cmgen.time_commands(hdr, rounds)
            rows.append(_speed_row(what.format(f"{size}k .hdr"), *times, least))
    return rows


def _exact_seconds(sky: Array) -> float:
    return _seconds(lambda: (ibl.bake_specular(sky), ibl.bake_sh(sky)), 9)


def _speed_row(what: str, ours: float, theirs: float, least: float) -> Row:
    measured = f"{ours * 1000:.0f} ms against {theirs * 1000:.0f} ms"
    return Row(what, measured, theirs / ours, at_least=least, unit="x")


def _against_occt(sky: Array, exact: float) -> list[Row]:
    runs = [run["bake_seconds"] for _ in range(3) if (run := occt_chart(frames=1))]
    if not runs:
        return []
    theirs = statistics.median(runs)
    source = equirect.resize(sky, 1024)  # as fine as its cube of 512
    recipes = (
        Recipe("specular", {"size": 512, "levels": 6, "method": "sampled", "samples": 256}),
        Recipe("sh", {"method": "sampled", "samples": 1024}),
    )
    backend = choose_backend("GPU", recipes[0])
    sampled = _seconds(lambda: [finish(bake_steps(it, source, backend)) for it in recipes], 3)
    return [
        _speed_row("Exact bake's speed against OCCT", exact, theirs, 3),
        _speed_row("Sampled GPU bake's speed against OCCT, at its settings", sampled, theirs, 1),
    ]


def _scaling() -> list[Row]:
    small, large, huge = (first_frame(width) for width in (2560, 8128, 16384))
    memory = [(peak - before) / 2**20 for _, peak, before in (large, small)]
    pixels = 16384 * 8192 * 3 * 4
    what = "Ten times the HDRI's pixels (2560 to 8128 wide), first F12"
    return [
        Row(
            f"{what}: time",
            f"{large[0]:.2f} s against {small[0]:.2f} s",
            large[0] / small[0],
            at_most=11,
            unit="x",
        ),
        Row(
            f"{what}: added memory",
            "{:.0f} MB against {:.0f} MB".format(*memory),
            memory[0] / memory[1],
            at_most=11,
            unit="x",
        ),
        Row(
            "16k HDRI, first F12: the process's peak memory",
            f"{huge[1] / 2**20:.0f} MB against {pixels / 2**20:.0f} MB of RGB floats",
            huge[1] / pixels,
            at_most=2.5,
            unit="x",
        ),
    ]


def write_picture() -> None:
    """Sampled on the left and exact on the right, at roughness 0.2, 0.4 and 0.6."""
    bakes = [ibl.bake_specular(studio(), method=method) for method in ("sampled", "exact")]
    towards = equirect.directions(224)
    sheet = np.vstack([np.hstack([b.sample(towards, r) for b in bakes]) for r in ROUGHNESSES[:3]])
    shown = np.round(255 * (sheet / (sheet + 0.5)) ** (1 / 1.6)).astype(np.uint8)
    shown[224::224], shown[:, 448] = 255, 255
    (ROOT / "docs" / "images" / "sampled-vs-exact.png").write_bytes(encode_png(shown))


def measure() -> list[Row]:
    skies = environments()
    sky = skies.get("venice_sunset_1k", skies["sunset"])
    write_picture()
    return [
        *_errors(skies),
        _errors_between_rungs(skies),
        *_against_cmgen(skies, sky),
        *_against_occt(sky, _exact_seconds(sky)),
        *_scaling(),
    ]
