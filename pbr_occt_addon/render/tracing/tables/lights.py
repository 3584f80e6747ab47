"""The lamps and the emissive meshes, as `tracing/lights.glsl` reads them."""

import math
from typing import Any, NamedTuple

import numpy as np

from ....common import Array
from ....scene.lamp import Lamp, LampKind
from ....scene.scene import Ray, Scene
from ...geometry.boxes import Boxes
from ...lights.lamps import cycles_spot_edge
from ..layouts import LIGHT, MESH_LIGHT, PICK
from .meshes import MeshTable

_SEPARATE_MESHES = 12  # the strongest are lights of their own, and the others one together


class Lights(NamedTuple):
    rows: Array
    picks: Array
    lamp_count: int
    pdfs: Array  # these two are fields of each instance's `PLACEMENT`
    triangles: Array

    @property
    def has_meshes(self) -> bool:
        return bool(len(self.picks))


class _Emitters(NamedTuple):
    """Emissive instances."""

    instances: Array
    areas: Array
    colors: Array  # the mean radiance
    centres: Array
    radii: Array
    rays: Array


def lights_of(scene: Scene, meshes: MeshTable, anchor: Array, shadows: bool) -> Lights:
    lamps = [it for it in (*scene.lamps, *scene.further_lamps) if any(it.color)]
    rows, picks = [LIGHT.pack(0), *(_lamp(it, anchor, shadows) for it in lamps)], [PICK.pack(0)]
    pdfs, triangles = np.zeros(len(scene.instances)), np.zeros((len(scene.instances), 2))
    glows = {key: glow for key, it in scene.materials.items() if (glow := (it.traced or it).glow)}
    found, pick_count = [], 0
    for model, _, start, stop in scene.groups if glows else ():
        if glows.keys().isdisjoint(model.materials):
            continue
        corners, parts = meshes.triangles_of(model.mesh)
        colors = np.array([glows[it].color if it in glows else (0, 0, 0) for it in model.materials])
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2
        powers = np.linalg.norm(normals.astype(float), axis=1) * colors.mean(axis=1)[parts]
        if len(lit := np.flatnonzero(powers)):
            matrices = scene.instances[start:stop, :3].astype(float)
            matrices[:, :, 3] -= anchor
            placed = _placed(corners[lit], normals[lit].astype(float), colors[parts[lit]], matrices)
            found.append((np.arange(start, stop), *placed, np.full(stop - start, model.rays)))
            triangles[start:stop] = pick_count, len(lit)
            picks.append(_picks(lit, powers[lit]))
            pick_count += len(lit)
    for it in (
        _mesh_lights(_Emitters(*map(np.concatenate, zip(*found, strict=True)))) if found else ()
    ):
        centre = (it.centres.min(axis=0) + it.centres.max(axis=0)) / 2
        light = LIGHT.pack(
            position=centre,
            kind=MESH_LIGHT,
            color=it.areas @ it.colors / 4,  # a convex body shows a quarter of its area, on average
            radius=(np.linalg.norm(it.centres - centre, axis=1) + it.radii).max(),
            axes=np.eye(3),
            area=it.areas.sum(),
            rays=it.rays[0] | Ray.SHADOW,
            instances=(pick_count, len(it.instances)),
        )
        rows.append(light)
        picks.append(_picks(it.instances, it.areas * it.colors.mean(axis=1)))
        pdfs[it.instances], pick_count = 1 / it.areas.sum(), pick_count + len(it.instances)
    return Lights(np.concatenate(rows), np.concatenate(picks), len(lamps), pdfs, triangles)


def cofactors_of(linear: Array) -> Array:
    """Each matrix's inverse times its determinant."""
    x, y, z = linear.transpose(2, 0, 1)
    return np.stack([np.cross(y, z), np.cross(z, x), np.cross(x, y)], axis=1)


def _lamp(lamp: Lamp, anchor: Array, shadows: bool) -> Array:
    fields: dict[str, Any] = {"radius": lamp.radius, "half_sides": lamp.radius, "is_round": True}
    fields["area"] = math.pi * lamp.radius**2
    if lamp.kind in (LampKind.POINT, LampKind.SPOT):
        fields["is_sphere"] = lamp.radius > 0 and not lamp.has_soft_falloff
        fields["spot_cosine"] = math.cos(lamp.half_angle)
        fields["spot_sharpness"] = 1 / cycles_spot_edge(lamp.half_angle, lamp.blend)
    elif lamp.kind is LampKind.AREA:
        fields = {"half_sides": lamp.half_sides, "is_round": lamp.is_round, "area": lamp.area}
        fields["radius"] = math.hypot(*lamp.half_sides)
        # Louvres, as in Cycles: the beam fades with the tangent, and keeps its power.
        if (half := max(lamp.half_angle, 5e-3)) < math.pi / 2 - 1e-4:
            fields |= {"spread_slope": math.tan(half), "spread_gain": 1 / (math.tan(half) - half)}
    return LIGHT.pack(
        position=lamp.position - anchor,
        kind=lamp.kind,
        color=lamp.color,
        axes=lamp.axes,
        rays=lamp.rays | Ray.SHADOW * (lamp.casts_shadow and shadows),
        **fields,
    )


def _placed(corners: Array, normals: Array, colors: Array, matrices: Array) -> tuple[Array, ...]:
    """Each instance's area, mean radiance and bounding sphere. They only steer the sampling.

    The area is exact for a flat mesh or an even scale, and needs no copy of the triangles.
    """
    areas, linear = np.linalg.norm(normals, axis=1), matrices[:, :, :3]
    moments = np.einsum("ti,tj->ij", normals / areas[:, None], normals)
    cofactors = cofactors_of(linear)
    squares = areas.sum() * np.einsum("nik,ij,njk->n", cofactors, moments, cofactors)
    points = corners.reshape(-1, 3)
    own = Boxes.between(points.min(axis=0, keepdims=True), points.max(axis=0, keepdims=True))
    boxes = own[np.zeros(len(matrices), int)].transformed(matrices)
    radius = np.linalg.norm(points - own.centres, axis=1).max()
    radii = radius * np.linalg.norm(linear, axis=1).max(axis=1)
    return (
        np.sqrt(np.maximum(squares, 0)),
        np.tile(np.average(colors, axis=0, weights=areas), (len(matrices), 1)),
        boxes.centres,
        np.minimum(radii, np.linalg.norm(boxes.extents, axis=1)),
    )


def _mesh_lights(every: _Emitters) -> list[_Emitters]:
    """Those that the same rays see can share a light."""
    powers = every.areas * every.colors.mean(axis=1)
    ranked = np.argsort(-powers, kind="stable")[: np.count_nonzero(powers > 0)]
    separate, rest = ranked[:_SEPARATE_MESHES, None], ranked[_SEPARATE_MESHES:]
    shared = (rest[every.rays[rest] == rays] for rays in np.unique(every.rays[rest]))
    return [_Emitters(*(it[some] for it in every)) for some in (*separate, *shared)]


def _picks(items: Array, weights: Array) -> Array:
    pmf = weights / weights.sum()
    return PICK.pack(len(items), cdf=np.cumsum(pmf), pmf=pmf, item=items)
