"""Frames of the chart, beside OCCT's viewer, Workbench and EEVEE."""

import statistics
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from .peers import occt_chart, probe
from .report import Row, against

ROUNDS = 3  # ours and the peer's take turns, and the median of each counts
OURS, WORKBENCH, EEVEE = "PBR_OCCT", "BLENDER_WORKBENCH", "BLENDER_EEVEE"


def measure() -> list[Row]:
    return [*_redraws(), *_samples(), *_final_frames()]


def median_f12(path: Path, engines: list[str], warm: int = 0, cold: bool = False) -> list[dict]:
    rounds = [[probe("f12", path, it, warm, cold=cold) for it in engines] for _ in range(ROUNDS)]
    return [_medians(runs) for runs in zip(*rounds, strict=True)]


def _medians(runs: Sequence[dict]) -> dict:
    return {key: statistics.median(run[key] for run in runs) for key in runs[0]}


def _redraws() -> Iterator[Row]:
    for label, segments in (("2k", 46), ("10k", 102), ("50k", 224)):
        rounds = []
        for _ in range(ROUNDS):
            if (viewer := occt_chart(segments)) is None:
                return
            rounds.append(probe("redraw", segments, 20) | viewer)
        times = _medians(rounds)
        what = f"Viewport redraw over OCCT's viewer, {label} triangles a sphere"
        yield against(what, times["wall"], times["redraw_seconds"], at_most=0.8)
        yield against("... in CPU time", times["cpu"], times["redraw_cpu"])
        yield against("... at full detail", times["whole"], times["redraw_seconds"])
        yield against("... at full detail, in CPU time", times["whole_cpu"], times["redraw_cpu"])
        yield against("... its main thread's CPU time over all", times["main"], times["cpu"])
        yield against("... simplifying over one such frame", times["simplifying"], times["cpu"])


def _samples() -> Iterator[Row]:
    times = probe("samples", 7)
    yield against("F12 at 16 samples over one sample", times["many"], times["one"], at_most=4)
    yield against("... in CPU time", times["many_cpu"], times["one_cpu"])


def _final_frames() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "chart.blend")
        probe("build", "chart", 64, path)
        ours, workbench = median_f12(path, [OURS, WORKBENCH], warm=15)
        yield against("Warm F12 over Workbench", ours["warm"], workbench["warm"], at_most=1.25)
        cold, eevee = median_f12(path, [OURS, EEVEE], warm=3, cold=True)
        yield against("EEVEE's warm F12 over ours", eevee["warm"], ours["warm"])
        what = "EEVEE's first F12 over ours, with empty shader caches"
        yield against(what, eevee["first"], cold["first"], at_least=12)
