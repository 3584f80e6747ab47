"""Large scenes beside Workbench, and how cost grows with size."""

import tempfile
from pathlib import Path

from .frames import OURS, WORKBENCH, median_f12
from .peers import probe
from .report import Row, against

SIZES = {
    "triangles": 2_000_000,
    "faceted_quads": 2_000_000,  # counted in triangles too
    "faceted_triangles": 2_000_000,
    "instances": 100_000,
    "objects": 5_000,
    "lamps": 60,
}


def measure() -> list[Row]:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name, size in SIZES.items():
            large, small = Path(folder, "large.blend"), Path(folder, "small.blend")
            probe("build", name, size, large)
            probe("build", name, size // 10, small)
            ours, *peer = median_f12(large, [OURS] if name == "lamps" else [OURS, WORKBENCH])
            if peer:
                cold, cold_peer = median_f12(large, [OURS, WORKBENCH], cold=True)
                what = f"First F12 of {size:,} {name} over Workbench"
                rows += time_and_memory(f"{what}, empty shader caches", cold, cold_peer, 2)
                rows += time_and_memory(f"{what}, filled shader caches", ours, peer[0], 2)
            tenth = median_f12(small, [OURS])[0]
            rows += time_and_memory(
                f"First F12 of {size:,} over {size // 10:,} {name}", ours, tenth, 11
            )
            if name == "objects":
                times = probe("move_one", large)
                what = f"Moving one object among {size:,} over a full sync"
                rows.append(against(what, times["one"], times["full"], at_most=0.05))
    return rows


def time_and_memory(
    what: str, ours: dict, other: dict, limit: float, memory_limit: float | None = None
) -> list[Row]:
    memory = f"{ours['peak'] / 1e6:,.0f} MB against {other['peak'] / 1e6:,.0f} MB"
    return [
        against(f"{what}: time", ours["first"], other["first"], at_most=limit),
        against(f"{what}: CPU time", ours["cpu"], other["cpu"]),
        Row(
            f"{what}: peak memory",
            memory,
            ours["peak"] / other["peak"],
            at_most=memory_limit or limit,
        ),
    ]
