"""The Realistic look's first frames and large scenes, beside Cycles, EEVEE and Standard."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont, ImageOps

from .large_scenes import time_and_memory
from .peers import probe
from .pictures import FOLDER, OURS, path_of
from .report import Row, against

SHOWN = "sunny_polished"  # in the README
_CROP = 720, 540
_LABELS = {
    OURS: "Realistic",
    "eevee_rays": "EEVEE, ray tracing on",
    "tuned_4": "Tuned Cycles, 4 denoised samples",
}


def measure() -> list[Row]:
    return [*_final_frames(), *_viewport(), *_hard_scenes(), *_large_scenes()]


def _final_frames() -> Iterator[Row]:
    ours, eevee, cycles = (
        probe("gallery_f12", SHOWN, it, 0, cold=True)["wall"]
        for it in (OURS, "eevee_rays", "tuned_4")
    )
    what = "first F12 over ours, with empty shader caches"
    yield against(f"EEVEE's {what}; 16 samples, ray tracing", eevee, ours, at_least=5)
    yield against(f"Tuned Cycles's {what}; 4 denoised samples", cycles, ours)
    _save_side_by_side({OURS: ours, "eevee_rays": eevee, "tuned_4": cycles})


def _save_side_by_side(seconds: dict[str, float]) -> None:
    """The README's picture."""
    sheet, font = Image.new("RGB", (3 * _CROP[0], _CROP[1])), ImageFont.load_default(26)
    for index, (renderer, label) in enumerate(_LABELS.items()):
        picture = ImageOps.fit(Image.open(path_of(SHOWN, renderer)), _CROP)
        text, style = f"{label}: {seconds[renderer]:.0f} s", {"font": font, "stroke_width": 3}
        ImageDraw.Draw(picture).text((16, _CROP[1] - 44), text, stroke_fill="black", **style)
        sheet.paste(picture, (index * _CROP[0], 0))
    sheet.save(FOLDER / "looks.jpg", quality=92, subsampling=0)


def _viewport() -> Iterator[Row]:
    ours, standard = (probe("redraw", 46, 20, it)["wall"] for it in ("REALISTIC", "STANDARD"))
    yield against("A moving view's redraw over Standard's", ours, standard, at_most=1.5)
    rest = probe("at_rest", SHOWN)
    for what, key, limit in (("whole view improves", "improved", 3), ("input waits", "longest", 2)):
        yield against(f"At rest, in redraws: the {what}", rest[key], rest["redraw"], at_most=limit)


def _hard_scenes() -> Iterator[Row]:
    for name, what, limit in (("far_things", "neither", 1.5), ("plates", "one", 12)):
        times = probe("forms", name)
        plain = times.pop("plain")
        for form, seconds in times.items():
            yield against(f"CPU time with {form}, over {what}", seconds, plain, at_most=limit)


def _large_scenes() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "scene.blend")
        probe("build", "objects", 5000, path)
        times = probe("move_one", path, "REALISTIC")
        what = "Moving one object among 5,000 over a full build"
        yield against(what, times["one"], times["full"], at_most=0.1)
        for name, size in (("triangles", 2_000_000), ("instances", 100_000)):
            probe("build", name, size // 10, path)
            tenth = probe("f12", path, "REALISTIC", 0, cold=True)
            probe("build", name, size, path)
            ours, standard = (
                probe("f12", path, it, 0, cold=True) for it in ("REALISTIC", "STANDARD")
            )
            what = f"First F12 of {size:,} {name} over"
            yield from time_and_memory(f"{what} Standard's", ours, standard, 3, 2)
            yield from time_and_memory(f"{what} a tenth's", ours, tenth, 12, 12)
