"""A picture of each different part by itself."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from mathutils import Matrix

from ...common import InputError
from ...progress import Steps, between
from ...scratch import scratch_folder
from ...sync.sections.planes import sections_of
from ..cad.options import upright
from ..cad.records import imports_in, read_import, read_part
from ..studio.parts.explode import assembled
from ..studio.parts.listing import DifferentPart, Listing
from ..studio.parts.showing import is_part
from ..studio.stage import Stage, StudioOptions, reframe
from .images import read_pixels, sheet_of, write_pixels
from .names import FORMATS, PLACEHOLDER, SUFFIXES
from .pictures import Output, output_steps

_MOST_ON_A_SHEET = 64


class EachPart:
    """`output` has {name} in its name, or else is a sheet of all, with the rest beside it."""

    def __init__(self, scene: Any, output: Output) -> None:
        parts = Listing(scene).parts.values()
        self._parts = [it for it in parts if not all(obj.hide_render for obj in it.meshes)]
        if not self._parts:
            raise InputError("there is no part to render")
        path = output.path
        self._sheet = None if PLACEHOLDER in path.name else path
        if self._sheet:
            is_still = output.suffix in FORMATS and not (output.turntable or output.views)
            if not is_still or len(self._parts) > _MOST_ON_A_SHEET:
                limit = f"a sheet holds one still each of up to {_MOST_ON_A_SHEET} parts"
                raise InputError(f"{path}: {limit}; name a folder")
            path = path.with_stem(f"{path.stem}_{PLACEHOLDER}")
        names = (path.name.replace(PLACEHOLDER, it.file_name) for it in self._parts)
        self._outputs = [replace(output, path=path.with_name(name)) for name in names]

    @property
    def files(self) -> list[Path]:
        return [it for each in self._outputs for it in each.files] + [*filter(None, [self._sheet])]

    def steps(self, stage: Stage, options: StudioOptions, folder: Path) -> Steps[list[Path]]:
        """As `output_steps`. Afterwards the parts are as they were, and the camera is not."""
        scene, count, beside = stage.scene, len(self._parts), []
        shown = [obj for obj in scene.objects if is_part(obj) and not obj.hide_render]
        planes = [section.plane for section in sections_of(scene)]
        with assembled(scene), _hidden(shown + planes, True):
            for index, (part, output) in enumerate(zip(self._parts, self._outputs, strict=True)):
                with _hidden(set(shown).intersection(part.meshes), False), _as_drawn(scene, part):
                    reframe(stage, options)
                    steps = output_steps(stage, output, folder)
                    beside += yield from between(index / count, (index + 1) / count, steps)
        if self._sheet:
            with scratch_folder() as scratch:
                stills = [read_pixels(folder / it.path.name) for it in self._outputs]
                write_pixels(sheet_of(stills), plain := scratch / f"sheet{self._sheet.suffix}")
                (folder / self._sheet.name).write_bytes(plain.read_bytes())
        return list(dict.fromkeys(beside))


def part_template(path: Path) -> Path:
    is_file = path.suffix.lower() in SUFFIXES and not path.is_dir()
    return path if is_file else path / f"{PLACEHOLDER}.png"


@contextmanager
def _hidden(objects: Any, is_hidden: bool) -> Iterator[None]:
    for obj in objects:
        obj.hide_render = is_hidden
    try:
        yield
    finally:
        for obj in objects:
            obj.hide_render = not is_hidden


@contextmanager
def _as_drawn(scene: Any, part: DifferentPart) -> Iterator[None]:
    """A CAD part stands in its own axes, however the assembly has turned it."""
    obj, record = part.obj, read_part(part.obj)
    records = (read_import(it) for it in imports_in(scene))
    up = next((it.options.up for it in records if record and it.key == record.key), None)
    if up is None or obj.parent is None:
        yield
        return
    parent, inverse = obj.parent, obj.matrix_parent_inverse.copy()
    place = {name: getattr(obj, name)[:] for name in ("location", "rotation_euler", "scale")}
    obj.parent, obj.matrix_basis = None, Matrix(upright(up).tolist())
    try:
        yield
    finally:
        obj.parent, obj.matrix_parent_inverse = parent, inverse
        for name, value in place.items():
            setattr(obj, name, value)
