"""The lamps and the glowing meshes, as `tracing/lights.glsl` reads them."""

import math
from typing import NamedTuple

import numpy as np

from ...common import Array
from ...scene.lamp import Lamp, LampKind
from ...scene.scene import Ray, Scene
from ..lights.lamps import cycles_spot_edge
from .kernel import Texture, upload_rows

_MESH, _LIGHT_ROWS, _TRIANGLE_ROWS = 4, 6, 4
_SEPARATE_MESHES = 12  # the strongest are lights of their own, and the others one together
_MOST_TRIANGLES = 1 << 18  # weaker glows beyond these are found by bounces alone


class LightTable(NamedTuple):
    texture: Texture
    light_count: int
    densities: Array  # for each instance, 1 / the area of the mesh light that it is part of


class _Glow(NamedTuple):
    """The glowing triangles of some instances."""

    instances: Array
    corners: Array  # (instances, triangles, 3, 3)
    emission: Array  # (triangles, 4): a mean colour, and 1 where the material must be asked
    rays: int

    @property
    def areas(self) -> Array:
        a, b, c = np.moveaxis(self.corners, 2, 0)
        return np.nan_to_num(np.linalg.norm(np.cross(b - a, c - a), axis=-1) / 2)

    @property
    def powers(self) -> Array:
        return self.areas * self.emission[:, :3].mean(axis=1)


def light_table(scene: Scene, anchor: Array, shadows: bool) -> LightTable:
    lamps = [_lamp_rows(lamp, anchor, shadows) for lamp in scene.lamps if any(lamp.color)]
    lights = _mesh_lights(list(_glows(scene, anchor)))
    densities = np.zeros(len(scene.instances))
    row, heads, triangles = 1 + _LIGHT_ROWS * (len(lamps) + len(lights)), [], []
    for glows in lights:
        head, rows = _mesh_rows(glows, row)
        densities[np.concatenate([it.instances for it in glows])] = head[4, 3]
        heads.append(head)
        triangles.append(rows)
        row += len(rows)
    counts = np.array([[len(lamps) + len(lights), len(lamps), 0, 0]])
    return LightTable(upload_rows(counts, *lamps, *heads, *triangles), counts[0, 0], densities)


def _lamp_rows(lamp: Lamp, anchor: Array, shadows: bool) -> Array:
    radius, form, falloff, gain = lamp.radius, (0.0, 0.0, 0.0), float(lamp.has_soft_falloff), 0.0
    if lamp.kind is LampKind.SPOT:
        form = math.cos(lamp.half_angle), 1 / cycles_spot_edge(lamp.half_angle, lamp.blend), 0
    elif lamp.kind is LampKind.AREA:
        radius, form = math.hypot(*lamp.half_sides), (*lamp.half_sides, lamp.is_round)
        # Louvres, as in Cycles: the beam fades with the tangent, and keeps its power.
        half = max(lamp.half_angle, 5e-3)
        falloff = math.tan(half) if half < math.pi / 2 - 1e-4 else 0
        gain = 1 / (falloff - half)
    rays = lamp.rays | Ray.SHADOW * (lamp.casts_shadow and shadows)
    return np.vstack(
        [
            (*(lamp.position - anchor), lamp.kind),
            (*lamp.color, radius),
            np.column_stack([lamp.axes, form]),
            (rays, falloff, gain, 0),
        ]
    )


def _glows(scene: Scene, anchor: Array) -> list[_Glow]:
    glows = {key: glow for key, it in scene.materials.items() if (glow := (it.traced or it).glow)}
    found, room = [], _MOST_TRIANGLES
    for model, _, start, stop in scene.groups if glows else ():
        parts = zip(model.mesh.parts.values(), model.materials, strict=True)
        lit = [(triangles, glows[key]) for triangles, key in parts if key in glows]
        counts = [len(triangles) for triangles, _ in lit]
        if not lit or sum(counts) * (stop - start) > room:
            continue
        room -= sum(counts) * (stop - start)
        own = model.mesh.positions[np.concatenate([triangles for triangles, _ in lit])]
        matrices = scene.instances[start:stop, :3].astype(float)
        corners = own @ matrices[:, None, :, :3].swapaxes(2, 3)
        corners += (matrices[:, :, 3] - anchor)[:, None, None]
        emission = np.repeat([(*it.color, not it.is_even) for _, it in lit], counts, axis=0)
        found.append(_Glow(np.arange(start, stop), corners, emission, model.rays))
    return found


def _mesh_lights(glows: list[_Glow]) -> list[list[_Glow]]:
    """Those that the same rays see can share a light."""
    if not glows:
        return []
    powers = [it.powers.sum(axis=1) for it in glows]
    weakest = np.sort(np.concatenate(powers))[::-1][_SEPARATE_MESHES:][:1].sum()
    separate, shared = [], dict[int, list[_Glow]]()
    for glow, power in zip(glows, powers, strict=True):
        separate += [[_some(glow, [index])] for index in np.flatnonzero(power > weakest).tolist()]
        if (rest := np.flatnonzero((power <= weakest) & (power > 0))).size:
            shared.setdefault(glow.rays, []).append(_some(glow, rest))
    return separate + list(shared.values())


def _some(glow: _Glow, chosen: Array | list[int]) -> _Glow:
    return glow._replace(instances=glow.instances[chosen], corners=glow.corners[chosen])


def _mesh_rows(glows: list[_Glow], first_row: int) -> tuple[Array, Array]:
    corners = np.nan_to_num(np.concatenate([it.corners.reshape(-1, 3, 3) for it in glows]))
    emission = np.concatenate([np.tile(it.emission, (len(it.instances), 1)) for it in glows])
    areas = np.concatenate([it.areas.ravel() for it in glows])
    powers = areas * emission[:, :3].mean(axis=1)
    rows = np.zeros((len(areas), _TRIANGLE_ROWS, 4))
    rows[:, :3, :3] = corners
    rows[:, 1, 3] = powers / powers.sum()
    rows[:, 0, 3] = np.cumsum(rows[:, 1, 3])
    rows[:, 3] = np.where(emission[:, 3:], 1, emission)
    centre = (corners.min(axis=(0, 1)) + corners.max(axis=(0, 1))) / 2
    head = np.zeros((_LIGHT_ROWS, 4))
    head[0] = *centre, _MESH
    # A convex body shows a quarter of its area, on average.
    head[1] = *(areas @ emission[:, :3] / 4), np.linalg.norm(corners - centre, axis=-1).max()
    head[2:5] = np.column_stack([np.eye(3), (first_row, len(areas), 1 / areas.sum())])
    head[5, 0] = glows[0].rays | Ray.SHADOW
    return head, rows.reshape(-1, 4)
