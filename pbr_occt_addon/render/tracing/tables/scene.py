"""Where the meshes stand, what they are made of and what lights them. It is cheap to build anew.

Its rows: the header, the placements, each model's parts, the materials' values, the BVH over the
instances, the lights and their picks.
"""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from ....common import Array
from ....progress import Steps
from ....scene.material import Material, MaterialShape, Texture
from ....scene.scene import Model, Ray, Scene
from ....scene.view import View
from ...counters import counters
from ...geometry.boxes import Boxes
from ..kernel import upload_rows
from ..layouts import ATTRIBUTE_ROWS, LIGHT, MESH_PART, PLACEMENT, SCENE_HEADER, Instance
from .bvh import build_bvhs
from .lights import Lights, cofactors_of
from .meshes import MeshPlace, MeshTable

_PART_ROWS = MESH_PART.rows + ATTRIBUTE_ROWS
_PRECISE_PIXELS = 10_000  # so far from the anchor, a ray's offset is a fiftieth of a pixel


class Shading(NamedTuple):
    """What one run of the material kernel needs. All else of a material is in the table."""

    shape: MaterialShape
    textures: tuple[Texture, ...]
    has_glass: bool


class Shadows(Enum):
    OPAQUE = auto()
    TINTED = auto()  # by colours that are in the table
    DEFERRED = auto()  # a shadow ray may have to ask a material


def anchor_for(scene: Scene, view: View) -> Array:
    """The middle of the scene, which stays while the view moves, or else what is nearest."""
    if not len(scene.instances):
        return np.zeros(3)
    places = scene.instances[:, :3, 3].astype(float)
    axes = view.rotation if view.is_perspective else view.rotation[:2]
    distances = np.linalg.norm(np.einsum("ni,ji->nj", places - view.eye, axes), axis=1)
    middle, nearest = np.median(places, axis=0), places[distances.argmin()]
    pixel = view.pixel_size[0] + view.pixel_size[1] * distances.min()
    return middle if abs(middle - nearest).max() < _PRECISE_PIXELS * pixel else nearest


class SceneTable:
    def __init__(self) -> None:
        self.shadings: list[Shading] = []
        self.shadows = Shadows.OPAQUE
        self.has_layers = self.has_catchers = False
        self._made_from: tuple[object, ...] = ()
        self._parts: Array = np.empty((0, 4))
        self._values = self._bounds = self._parts
        self._of_models: dict[str, Array] = {}

    def load(self, scene: Scene, meshes: MeshTable, lights: Lights, anchor: Array) -> Steps[None]:
        counters["scene_bvhs"] += 1
        made_from = scene.groups, scene.materials, meshes.texture
        if list(map(id, made_from)) != list(map(id, self._made_from)):
            self._describe_models(scene, meshes)
            self._made_from = made_from
        matrices = scene.instances[:, :3].astype(float)
        matrices[:, :, 3] -= anchor
        placements = PLACEMENT.pack(
            len(matrices),
            to_object=_inverses(matrices[:, :, :3]),
            to_world=matrices[:, :, :3],
            location=matrices[:, :, 3],
            color=scene.instances[:, 3],
            info=scene.instances[:, 4],
            emissive_pdf=lights.pdfs,
            emissive_triangles=lights.triangles,
            **self._of_models,
        )
        bvh = np.empty((0, 4), np.float32)
        if len(matrices):
            boxes = Boxes.between(self._bounds[:, 0], self._bounds[:, 1]).transformed(matrices)
            low, high = (boxes.centres - boxes.extents).T, (boxes.centres + boxes.extents).T
            (bvh,) = yield from build_bvhs(low, high, np.array([len(boxes)]))
        pieces = placements, self._parts, self._values, bvh, lights.rows, lights.picks
        *_, first_node, end_node, first_pick, _ = SCENE_HEADER.rows + np.cumsum([*map(len, pieces)])
        header = SCENE_HEADER.pack(
            first_node=first_node,
            end_node=end_node,
            first_light=end_node,
            first_pick=first_pick,
            light_count=len(lights.rows) // LIGHT.rows,
            lamp_count=lights.lamp_count,
        )
        self.texture = upload_rows(header, *pieces)

    def _describe_models(self, scene: Scene, meshes: MeshTable) -> None:
        materials = {key: it.traced or it for key, it in scene.materials.items()}
        # Those that share the kernels for their BSDF lie together.
        self.shadings = sorted(
            dict.fromkeys(map(_shading, materials.values())),
            key=lambda it: (it.shape.features, it.has_glass),
        )
        programs = {shading: number for number, shading in enumerate(self.shadings)}
        first_part = SCENE_HEADER.rows + PLACEMENT.rows * len(scene.instances)
        row = first_part + _PART_ROWS * sum(len(group.model.materials) for group in scene.groups)
        heads = {}
        for key, it in materials.items():
            heads[key], row = _part(it, programs[_shading(it)], row), row + len(it.values)
        clear = {key for key, it in materials.items() if it.transparency != (0, 0, 0)}
        parts: list[list[float]] = []
        models = []
        for model, *_ in scene.groups:
            bits = _bits(model) | Instance.SEE_THROUGH * (not clear.isdisjoint(model.materials))
            bits |= Instance.ONE_SIDED * all(materials[key].cull_back for key in model.materials)
            models.append(
                (bits, first_part + _PART_ROWS * len(parts), *meshes.place_of(model.mesh))
            )
            columns = list(model.mesh.attributes)
            for key in model.materials:
                own = heads[key] + [1 + columns.index(it) for it in materials[key].attributes]
                parts.append(own + [0] * (4 * _PART_ROWS - len(own)))
        counts = [group.stop - group.start for group in scene.groups]
        names = "bits", "first_part", *MeshPlace._fields
        columns_of_models = np.repeat(np.reshape(models, (-1, len(names))), counts, axis=0).T
        self._of_models = dict(zip(names, columns_of_models, strict=True))
        bounds = np.reshape([group.model.mesh.bounds for group in scene.groups], (-1, 2, 3))
        self._bounds = np.repeat(bounds, counts, axis=0)
        self._parts = np.array(parts, np.float32).reshape(-1, 4)
        values = (it.values for it in materials.values())
        self._values = np.concatenate([np.empty((0, 4)), *values], dtype=np.float32)
        self.has_layers = bool(clear)
        self.has_catchers = any(group.model.is_catcher for group in scene.groups)
        self.shadows = Shadows.TINTED if clear else Shadows.OPAQUE
        if any(it.transparency is None or _is_textured(it) for it in materials.values()):
            self.shadows = Shadows.DEFERRED


def _shading(material: Material) -> Shading:
    return Shading(material.shape, material.textures, material.has_glass)


def _is_textured(material: Material) -> bool:
    return material.glow is not None and not material.glow.is_even


def _part(material: Material, program: int, first_value: int) -> list[float]:
    rows = MESH_PART.pack(
        program=program,
        first_value=first_value,
        transparency=material.transparency or 0,
        emission=material.glow.color if material.glow and material.glow.is_even else 1,
        skipped=0 if material.glow else min(*(material.transparency or (0, 0, 0)), 1),
        has_textured_emission=_is_textured(material),
    )
    return rows.ravel().tolist()


def _bits(model: Model) -> int:
    catcher = (Ray.CAMERA | Instance.CATCHER) * model.is_catcher
    return model.rays | catcher | Instance.HOLDOUT * model.holdout


def _inverses(linear: Array) -> Array:
    """An object that is scaled flat gets a hair of thickness, along its cofactors' direction."""
    cofactors = cofactors_of(linear)
    volumes = np.einsum("ni,ni->n", linear[:, :, 0], cofactors[:, 0])
    if (is_flat := abs(volumes) <= 1e-12 * abs(linear).max(axis=(1, 2), initial=0) ** 3).any():
        left, scales, right = np.linalg.svd(linear[is_flat])
        scales = np.maximum(scales, np.maximum(1e-4 * scales[:, :1], 1e-12))
        cofactors[is_flat] = np.linalg.inv(left * scales[:, None] @ right)
        volumes[is_flat] = 1
    return cofactors / volumes[:, None, None]
