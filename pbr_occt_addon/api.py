"""`picture`: the `render` command in a process of its own, so that nothing changes in this one."""

import importlib
import importlib.util
import math
import os
import sys
import warnings
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

from .child import LAUNCHER, Child, script_command
from .common import Array, InputError
from .formats.atomic import staged_folder
from .formats.png import encode_png
from .scratch import scratch_folder

_ON_BY_DEFAULT = ("floor", "world-shadows", "finishes", "tangent-edges")
_SEPARATORS = {"size": "x", "view": ",", "views": ","}
_WARNING = "Warning: "


class Picture:
    """`pixels` is uint8 (height, width, 4): sRGB and straight alpha, top row first."""

    pixels: Array

    def __init__(self, source: Any, options: Mapping[str, Any]) -> None:
        self._flags = [flag for pair in options.items() for flag in _flags(*pair)]
        if options.get("turntable"):
            raise InputError("a picture is one still; for a turntable, use `pbr-occt render`")
        self._source = Path(source).absolute() if isinstance(source, str | os.PathLike) else source
        with scratch_folder() as folder:
            self.warnings = self._render(folder / "picture.png", folder / "pixels.npy")
            self.pixels = np.load(folder / "pixels.npy")
        for text in self.warnings:
            warnings.warn(text, stacklevel=3)

    def save(self, path: str | os.PathLike[str]) -> Path:
        """A PNG holds these pixels. For any other format of `render`, it is rendered again."""
        path = Path(path)
        if path.suffix.lower() != ".png":
            self._render(path.absolute())
            return path
        with staged_folder(path.parent) as folder:
            (folder / path.name).write_bytes(self._repr_png_())
        return path

    def _repr_png_(self) -> bytes:
        return encode_png(self.pixels)

    def _render(self, output: Path, pixels: Path | None = None) -> list[str]:
        executable = getattr(getattr(sys.modules.get("bpy"), "app", None), "binary_path", "")
        # The application finds the extension's wheels only if it is told where they are.
        spec = importlib.util.find_spec("OCP") if executable else None
        search = [Path(spec.origin).parents[1]] if spec and spec.origin else []
        command = script_command(executable, LAUNCHER, "--python-use-system-env")
        with scratch_folder() as folder:
            source = (
                self._source if isinstance(self._source, Path) else _file_of(self._source, folder)
            )
            words = "--", "api", pixels or "", output, source, *self._flags
            with Child([*command, *words], search) as child:
                for _ in child.waiting(math.inf):
                    continue
                status, said = child.process.returncode, child.lines()
        said = [line.replace(f"{folder}{os.sep}", "") for line in said]
        if status:
            errors = [line.partition(": ")[2] for line in said if line.startswith("pbr-occt")]
            cause = (errors or said or [f"Blender ended with status {status}"])[-1].removeprefix(
                "error: "
            )
            raise (TypeError if cause.startswith("unrecognized") else InputError)(cause)
        return [line.removeprefix(_WARNING) for line in said if line.startswith(_WARNING)]


def main(arguments: Sequence[str]) -> NoReturn:
    """The other process's half."""
    from .__main__ import exit_at_once
    from .blender.cli import run

    pixels, output, *words = arguments
    status = run(["render", *words, "-o", output], starts_blender=True)
    if pixels and not status:
        from .blender.output.images import read_pixels

        np.save(pixels, np.rint(255 * read_pixels(Path(output))).astype(np.uint8))
    exit_at_once(status)


def _flags(name: str, value: Any) -> Iterator[str]:
    name = name.removeprefix("use_").replace("_", "-").replace("materials", "material")
    if isinstance(value, Mapping):
        value = [f"{key}={each}" for key, each in value.items()]
    if value is False and name in _ON_BY_DEFAULT:
        yield f"--no-{name}"
    elif value is True:
        yield f"--{name}"
    elif isinstance(value, list | tuple) and name in _SEPARATORS:
        yield f"--{name}={_SEPARATORS[name].join(map(str, value))}"
    elif not (value is None or isinstance(value, bool)):
        yield from (
            f"--{name}={it}" for it in (value if isinstance(value, list | tuple) else [value])
        )


def _file_of(source: Any, folder: Path) -> Path:
    """STEP, by the shape's own library, if that has names and colours to keep; or else BREP."""
    libraries = {kind.__module__.partition(".")[0] for kind in type(source).__mro__}
    path = folder / "shape.step"
    if hasattr(source, "part") and "build123d" in libraries:  # a builder
        return _file_of(source.part, folder)
    if hasattr(source, "wrapped") and "build123d" in libraries:
        importlib.import_module("build123d").export_step(source, str(path))
    elif hasattr(source, "toCompound") and hasattr(source, "children"):  # CadQuery's Assembly
        (getattr(source, "export", None) or source.save)(str(path))
    else:
        shapes = list(_shapes_in(source))
        compound = importlib.import_module("OCP.TopoDS").TopoDS_Compound()
        builder = importlib.import_module("OCP.BRep").BRep_Builder()
        builder.MakeCompound(compound)
        for shape in shapes:
            builder.Add(compound, shape)
        path = path.with_suffix(".brep")
        importlib.import_module("OCP.BRepTools").BRepTools.Write_s(compound, str(path))
    return path


def _shapes_in(source: Any) -> Iterator[Any]:
    source = source.vals() if hasattr(source, "vals") else getattr(source, "wrapped", source)
    if isinstance(source, list | tuple):
        for each in source:
            yield from _shapes_in(each)
    elif not hasattr(source, "ShapeType"):
        raise TypeError(
            f"give a path, or a shape of OCP, CadQuery or build123d, not {source!r:.60}"
        )
    elif source.IsNull():
        raise InputError("the shape is empty")
    else:
        yield source
