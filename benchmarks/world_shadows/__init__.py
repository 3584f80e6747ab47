"""The Standard look with world shadows, beside Cycles, EEVEE, and itself without them.

With `PBR_OCCT_BENCH_QUICK=1`, the products are half as wide, and their references have 24 samples.
"""

from collections.abc import Iterator
from statistics import geometric_mean, mean

from tests.support import gallery
from tests.support.shared import SHARED

from ..equal_flip import flip
from ..peers import probe, render_gallery
from ..report import Row, against

PRODUCTS = sorted(path.name for path in (SHARED / "assets" / "products").glob("*.step"))
OPEN_SCENES = [it for it in gallery.SCENES if it not in ("daylit_room", "glowing_meshes")]
_PROBES = "benchmarks.world_shadows.probes"


def measure() -> list[Row]:
    return [*products(), *open_scenes(), *costs()]


def products() -> Iterator[Row]:
    found = {name: probe("product", name, module=_PROBES) for name in PRODUCTS}
    for name, it in found.items():
        figures = f"{it['flip']:.3f} against {it['flip_of_two']:.3f}"
        what = f"FLIP over tuned Cycles at 2 samples: {name}"
        yield Row(what, figures, it["flip"] / it["flip_of_two"], at_most=1)
        figures = (
            f"{it['cpu']:.2f} against {it['equal_cpu']:.1f} CPU s at {it['equal']:.1f} samples"
        )
        yield Row(
            "... times as fast at equal FLIP", figures, it["equal_cpu"] / it["cpu"], at_least=5
        )
    if found:
        ours, theirs = (mean(it[key] for it in found.values()) for key in ("flip", "flip_of_two"))
        yield Row("... all: FLIP", f"{ours:.3f} against {theirs:.3f}", ours / theirs, at_most=1)
        speed = geometric_mean(it["equal_cpu"] / it["cpu"] for it in found.values())
        yield Row("... all: times as fast", "geometric mean", speed, at_least=5)


def open_scenes() -> Iterator[Row]:
    for renderer in ("standard_shadowed", "eevee_rays"):
        render_gallery(renderer, OPEN_SCENES)
    for name in OPEN_SCENES:
        ours, theirs = flip(name, "standard_shadowed"), flip(name, "eevee_rays")
        what = f"FLIP over EEVEE with ray tracing: {name}"
        yield Row(what, f"{ours:.3f} against {theirs:.3f}", ours / theirs, at_most=0.6)


def costs() -> Iterator[Row]:
    if not PRODUCTS:
        return
    it = probe("costs", "robot-arm.step", module=_PROBES)
    what = "A redraw while orbiting, over one without shadows, in CPU time"
    yield against(what, it["orbit"], it["plain_orbit"], at_most=1.5)
    what = f"The bake of {it['triangles']:,} triangles, over a plain frame of 1280 x 720"
    yield against(what, it["bake"], it["plain_frame"], at_most=3)
    what = f"... of {it['more_triangles']:,}, over that"
    yield against(what, it["larger_bake"], it["bake"], at_most=3)
    what = "... the memory that it keeps"
    yield Row(what, "with the cards", it["bytes"] / 1e6, at_most=150, unit=" MB")
    yield against("A frame after the light turns, over a warm one", it["turned"], it["warm"])
