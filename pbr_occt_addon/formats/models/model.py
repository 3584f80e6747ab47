"""A model file, ready for Blender."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ...common import Array

NO_LINES = "its lines and points are not drawn, only its faces"
# For the parsers: absurd numbers are named or refused, and need no warning from numpy.
quietly = np.errstate(all="ignore")


@dataclass
class Polygons:
    """A mesh with what Blender's importers would leave out: colours and textures by face."""

    points: Array  # (points, 3)
    corners: Array  # the point at each corner, face after face
    sizes: Array  # corners in each face
    normals: Array | None = None  # (points, 3)
    colors: Array | None = None  # (corners, 3), sRGB from 0 to 1
    uvs: Array | None = None  # (corners, 2)
    textures: list[Path | None] = field(default_factory=list)  # None for one that is missing
    face_textures: Array | None = None  # indices of `textures`


@dataclass
class Model:
    content: Path | Polygons  # a file for Blender's importer, or the mesh itself
    warnings: list[str] = field(default_factory=list)  # each reads on from the file's name
    extensions: tuple[str, ...] = ()  # of glTF: those that are left to the importer
    undecoded: str = ""  # the refusal, should the importer lack a decoder that it needs
