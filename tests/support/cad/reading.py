"""Reads a CAD file without Blender, and lays out what it holds."""

from dataclasses import dataclass

import numpy as np

from pbr_occt_addon.formats.cad.options import ReadOptions
from pbr_occt_addon.formats.cad.reader import read_steps
from pbr_occt_addon.progress import finish


@dataclass
class Shown:
    path: tuple[str, ...]
    part: int
    corners: np.ndarray  # of each triangle, in the world, in mm
    normals: np.ndarray  # in the part's space
    colors: np.ndarray  # of each triangle; -1 for none

    @property
    def box(self):
        return np.array([self.corners.min(axis=(0, 1)), self.corners.max(axis=(0, 1))])

    @property
    def palette(self):
        return {tuple(color) for color in self.colors.round(4).tolist()}

    @property
    def volume(self):
        return np.linalg.det(self.corners).sum() / 6

    @property
    def is_closed(self):
        """Each side of a triangle is met by one that runs the other way."""
        points = np.unique(self.corners.reshape(-1, 3).round(4) + 0, axis=0, return_inverse=True)
        triangles = points[1].reshape(-1, 3)
        sides = np.stack([triangles, np.roll(triangles, 1, axis=1)], -1).reshape(-1, 2).tolist()
        return sorted(sides) == sorted(side[::-1] for side in sides)


def read(path, **options):
    """Each node that has a mesh, and the warnings."""
    assembly = finish(read_steps(path, ReadOptions(**options)))
    paths, matrices, shown = {None: ()}, {None: np.eye(4)}, []
    for index, node in enumerate(assembly.nodes):
        paths[index] = (*paths[node.parent], node.name)
        matrix = matrices[index] = matrices[node.parent] @ assembly.matrices[index]
        if node.part is not None:
            part = assembly.parts[node.part]
            corners = 1000 * (part.points @ matrix[:3, :3].T + matrix[:3, 3])[part.triangles]
            colors = [(it or node.color or [[-1] * 4])[0] for it in part.colors]
            columns = corners, part.normals[part.triangles], np.array(colors)[part.slots]
            shown.append(Shown(paths[index], node.part, *columns))
    return shown, assembly.warnings
