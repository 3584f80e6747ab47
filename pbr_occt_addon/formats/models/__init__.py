"""Reads model files as other programs write them, into what Blender is known to take rightly."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from ...common import InputError
from .gltf import prepare_gltf
from .model import Model
from .obj import prepare_obj
from .ply import prepare_ply
from .stl import prepare_stl

PREPARERS: dict[str, Callable[[Path, Path], Model]] = {
    ".glb": prepare_gltf,
    ".gltf": prepare_gltf,
    ".obj": prepare_obj,
    ".stl": prepare_stl,
    ".ply": prepare_ply,
}


def prepare(path: Path, scratch: Path) -> Model:
    """Clean copies go into the folder `scratch`. They name images by their absolute paths."""
    try:
        with np.errstate(all="ignore"):  # absurd numbers are named, or refused
            return PREPARERS[path.suffix.lower()](path.absolute(), scratch)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
