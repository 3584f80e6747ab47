"""Bakes a material, as the Standard look reads it, into plain maps for the faces that have it."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ....common import Array
from ....formats.plain_material import BakedMap, PlainMaterial, baked_map_steps
from ....progress import Steps, in_turn
from ....render.passes.unwrapped import Map, Patch, draw_map, overlap
from ....scene.material import Attribute, Blend, Material
from ....sync.environment.color import scene_to_rec709
from ....sync.images import gpu_texture
from ....sync.materials import read_material
from ....sync.occt.dependence import Dependence, read_dependence
from ...gpu.context import ensure_gpu
from .faces import Faces, tile_patch

_FIRST_UV = Attribute("FIRST_UV")
LARGEST_MAP = 4096
_FLAT = 1 / 255  # of a normal map: within this of (0.5, 0.5), it does nothing
_MOST_OVERLAP = 0.002
_ISLAND_ANGLES = 66, 45, 20  # in degrees; smaller ones make more seams, but fold less
_LEAST_COVERED = 0.2  # of the texture, for a mesh's own UVs to be worth keeping

# New UVs, and for each plain material the faces that get it.
Baked = tuple[Array, list[tuple[PlainMaterial, Array]]]


@dataclass(eq=False)
class Baker:
    name: str
    material: Material
    dependence: Dependence
    deeds: dict[str, None] = field(default_factory=dict)
    shortfalls: dict[str, None] = field(default_factory=dict)
    _tiles: dict[int, PlainMaterial] = field(default_factory=dict)  # by handedness

    @classmethod
    def of(cls, material: Any) -> "Baker":
        name = material.name_full if material else "Default"
        baker = cls(name, read_material(material), read_dependence(material))
        baker.shortfalls = dict.fromkeys(it.message for it in baker.material.notices)
        if baker.dependence.on_angle:
            baker.shortfalls["what changes with the viewing angle is baked as seen head on"] = None
        if max(baker.dependence.size) > LARGEST_MAP:
            baker.shortfalls[f"its images are reduced to {LARGEST_MAP} pixels a side"] = None
        return baker

    @property
    def needs(self) -> set[Attribute]:
        named = (Attribute("UV", name) for name in self.dependence.uv_maps)
        return {_FIRST_UV, *self.material.attributes, *named}

    def tiled_uvs(self, faces: Faces) -> tuple[Array, Array] | None:
        """The UVs that it reads and those of its tile, if one tile can hold it for these faces."""
        found, attributes = self.dependence, faces.mesh.attributes
        if found.on_mesh:
            return None
        uvs, *others = [attributes[Attribute("UV", it)] for it in found.uv_maps] or [
            attributes[_FIRST_UV]
        ]
        moved = (uvs @ self._mapping[:2, :2].T + self._mapping[:2, 2]).astype(np.float32)
        agree = all(np.array_equal(uvs, other) for other in others)
        return (
            (uvs, moved) if agree and (found.repeats or faces.lie_within_texture(moved)) else None
        )

    def tile_steps(self, faces: Faces, uvs: Array, moved: Array) -> Steps[Baked]:
        """It keeps every texel, however often the images repeat."""
        if 1 not in self._tiles:
            size: Any = tuple(min(side, LARGEST_MAP) for side in self.dependence.size)
            self._tiles[1] = yield from self._plain_steps(self._tile(1), size)
            plain = size == (1, 1)
            self.deeds["plain values" if plain else "maps of {} x {}".format(*size)] = None
        upright = self._tiles[1]
        if upright.normal is None:
            return moved, [(upright, faces.chosen)]
        # OCCT's tangent frame follows the UVs, so mirrored faces need another normal map.
        hands = faces.handedness(uvs) * np.sign(np.linalg.det(faces.instance[:3, :3].astype(float)))
        chosen = {hand: faces.chosen & (hands == hand) for hand in (1, -1, 0)}
        self._tiles[0] = replace(upright, name=f"{self.name} (no UVs)", normal=None)
        if chosen[-1].any() and -1 not in self._tiles:
            size = tuple(min(side, LARGEST_MAP) for side in self.dependence.size)
            normal = yield from self._map_steps(self._tile(-1), Map.NORMAL, size)
            self._tiles[-1] = replace(upright, name=f"{self.name} (mirrored)", normal=normal)
        return moved, [(self._tiles[hand], it) for hand, it in chosen.items() if it.any()]

    def atlas_steps(self, faces: Faces, size: int) -> Steps[Baked]:
        """Each point of the faces gets a texel of its own."""
        ensure_gpu()
        uvs, deed = faces.mesh.attributes[_FIRST_UV], f"maps of {size} x {size}"
        if not _can_hold_a_bake(faces, uvs):
            deed += " on new UVs"
            for angle in _ISLAND_ANGLES:
                uvs = faces.unwrapped(size, math.radians(angle))
                if (shared := overlap(uvs[faces.triangles.ravel()])) <= _MOST_OVERLAP:
                    break
            else:
                self.shortfalls[f"{shared:.1%} of its new UVs overlap; unwrap it yourself"] = None
        plain = yield from self._plain_steps(faces.patch(uvs), (size, size))
        has_maps = any(it and it.png for it in (plain.color, plain.surface, plain.normal))
        self.deeds[deed if has_maps or plain.emission.png else "plain values"] = None
        return uvs, [(plain, faces.chosen)]

    @property
    def _mapping(self) -> Array:
        return np.eye(3) if self.dependence.mapping is None else self.dependence.mapping

    def _tile(self, handedness: int) -> Patch:
        return tile_patch(self._mapping, handedness, self.material.attributes)

    def _plain_steps(self, patch: Patch, size: tuple[int, int]) -> Steps[PlainMaterial]:
        maps = yield from in_turn([self._map_steps(patch, which, size) for which in Map])
        color, surface, normal, emission = maps
        is_cut_out, two_sides = self.material.blend is Blend.CUTOUT, not self.material.cull_back
        bumps = normal if normal.png else None
        return PlainMaterial(self.name, color, surface, bumps, emission, is_cut_out, two_sides)

    def _map_steps(self, patch: Patch, which: Map, size: tuple[int, int]) -> Steps[BakedMap]:
        yield 0.0
        ensure_gpu()
        pixels = draw_map(patch, self.material, which, size, gpu_texture, scene_to_rec709())
        # glTF has no factor for a normal, and none for occlusion.
        as_image = False
        if which in (Map.NORMAL, Map.SURFACE):
            covered = pixels[..., 3] >= 0
            if which is Map.SURFACE:
                as_image = bool((covered & (pixels[..., 0] < 1 - _FLAT)).any())
            elif not (as_image := bool((abs(pixels[..., :2] - 0.5) > _FLAT)[covered].any())):
                return BakedMap(np.zeros(4), np.zeros(4), None)
        return (yield from baked_map_steps(pixels, as_image))


def _can_hold_a_bake(faces: Faces, uvs: Array) -> bool:
    return bool(
        faces.lie_within_texture(uvs)
        and faces.handedness(uvs)[faces.chosen].all()
        and abs(faces.uv_areas(uvs)).sum() >= _LEAST_COVERED
        and overlap(uvs[faces.triangles.ravel()]) <= _MOST_OVERLAP
    )
