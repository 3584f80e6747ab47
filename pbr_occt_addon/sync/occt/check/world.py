"""What OCCT's bakes will lose of a world, measured on the cube map that the export writes."""

import numpy as np

from ....common import Array
from ....ibl import cube, occt_viewer
from ....progress import Steps
from .rules import Finding

_LEAST_CLIPPED = 0.01  # of the world's light
_LEAST_MISJUDGED = 0.05
_PROJECTED_SIZE = 64  # ample for nine harmonics


def cube_findings(packed: Array, name: str) -> Steps[list[Finding]]:
    size = packed.shape[1]
    faces = packed.reshape(6, size, size, 3)
    whole = cube.energy(faces)
    if whole == 0:
        return []
    yield 0.25
    findings = []
    clipped = 1 - cube.energy(np.minimum(faces, 1)) / whole
    if clipped > _LEAST_CLIPPED:
        detail = f"{clipped:.0%} of its light, which peaks at {packed.max():,.1f}"
        findings.append(Finding("specular-clip", "World", name, detail, clipped))
    yield 0.5

    exact, sampled = _exact_harmonics(packed), occt_viewer.bake_harmonics(packed)
    yield 0.75
    row, column = np.divmod(np.array([packed.sum(axis=-1).argmax()]), size)
    sunward = cube.Cube(size, cube.OCCT_FRAMES).directions(row, column, np.zeros(1), np.zeros(1))
    basis = occt_viewer.polynomials(sunward)
    ratio = float((basis @ sampled).sum() / (basis @ exact).sum())
    overall = float(sampled[0].sum() / exact[0].sum())
    if max(abs(ratio - 1), abs(overall - 1)) > _LEAST_MISJUDGED:
        detail = (
            f"{'overweight' if overall > 1 else 'miss'} its brightest spots: a surface facing the "
            f"brightest gets {ratio:.2f} of its light, and the scene as a whole {overall:.2f}"
        )
        findings.append(Finding("diffuse-sun", "World", name, detail, ratio))
    return findings


def _exact_harmonics(packed: Array) -> Array:
    small = next(it for it in occt_viewer.box_mips(packed) if it.shape[1] <= _PROJECTED_SIZE)
    size = small.shape[1]
    grid = cube.Cube(size, cube.OCCT_FRAMES)
    shares = grid.solid_angles(np.arange(6 * size)[:, None], np.arange(size)) / (4 * np.pi)
    directions = cube.texel_directions(size, cube.OCCT_FRAMES).reshape(-1, 3)
    return occt_viewer.project(directions, (small * shares[..., None]).reshape(-1, 3))
