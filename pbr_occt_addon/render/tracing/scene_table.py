"""Where the meshes stand and what they are made of, as one table. It is cheap to build anew.

Its rows: a header; the instances; each model's parts; the materials' values; the nodes over the
instances. Positions count from `anchor`, which keeps a part far from the origin precise.
"""

from typing import NamedTuple

import numpy as np

from ...common import Array
from ...progress import Steps
from ...scene.material import Material, MaterialShape, Texture
from ...scene.scene import Model, Ray, Scene
from ..counters import counters
from ..geometry.boxes import Boxes
from .hierarchy import build_forest
from .kernel import INSTANCE_ROWS, PART_ROWS, SCENE_HEADER, upload_rows
from .mesh_table import MeshTable

CATCHER, POROUS, HOLDOUT, _ONE_SIDED = 32, 64, 128, 256  # as in `tracing/tables.glsl`
# So many instances may be tried by every ray, if they are this much larger than the rest together.
# In one grid with them, a wide floor would leave the rest a few cells.
_MOST_OVERSIZED, _OVERSIZE = 4, 8


class Shading(NamedTuple):
    """What one run of the material kernel needs. All else of a material is in the table."""

    shape: MaterialShape
    textures: tuple[Texture, ...]
    has_glass: bool


class SceneTable:
    def __init__(self) -> None:
        self.anchor = np.zeros(3)
        self.shadings: list[Shading] = []
        self.is_porous = self.has_catchers = False
        self._made_from: tuple[object, ...] = ()
        self._parts = self._values = self._models = np.empty((0, 4))

    def locate(self, scene: Scene) -> None:
        if len(scene.instances):
            self.anchor = np.median(scene.instances[:, :3, 3], axis=0).astype(float)

    def load(self, scene: Scene, meshes: MeshTable, light_densities: Array) -> Steps[None]:
        """`light_densities` has 1 / the area of the mesh light that each instance is part of."""
        counters["scene_hierarchies"] += 1
        made_from = scene.groups, scene.materials, meshes.texture
        if list(map(id, made_from)) != list(map(id, self._made_from)):
            self._describe_models(scene, meshes)
            self._made_from = made_from
        matrices = scene.instances[:, :3].astype(float)
        matrices[:, :, 3] -= self.anchor
        rows = self._instance_rows(scene, matrices, light_densities)
        boxes = Boxes.between(self._models[:, 10:13], self._models[:, 13:16]).transformed(matrices)
        oversized, nodes, grid = yield from _top_level(boxes)
        first = SCENE_HEADER + len(rows) + len(self._parts) + len(self._values)
        header = np.array([(first, first + oversized, first + len(nodes), 0), grid])
        # The nodes' sides are bits, which must not pass through another type.
        self.texture = upload_rows(
            *(
                it.astype(np.float32, copy=False)
                for it in (header, rows, self._parts, self._values)
            ),
            nodes,
        )

    def _describe_models(self, scene: Scene, meshes: MeshTable) -> None:
        materials = {key: it.traced or it for key, it in scene.materials.items()}
        # Those that share a program of the scattering kernel lie together.
        self.shadings = sorted(
            dict.fromkeys(map(_shading, materials.values())),
            key=lambda it: (it.shape.features, it.has_glass),
        )
        numbers = {shading: number for number, shading in enumerate(self.shadings)}
        first_part = SCENE_HEADER + INSTANCE_ROWS * len(scene.instances)
        row = first_part + PART_ROWS * sum(len(group.model.materials) for group in scene.groups)
        heads = {}
        for key, material in materials.items():
            heads[key], row = (numbers[_shading(material)], row, 0, 0), row + len(material.values)
        porous = {key for key, it in materials.items() if _is_porous(it)}
        parts: list[tuple[float, ...]] = []
        models = []
        for model, *_ in scene.groups:
            nodes, quads, vertices, stride, *grid = meshes.place_of(model.mesh)
            bits = _bits(model, not porous.isdisjoint(model.materials))
            bits |= _ONE_SIDED * all(materials[key].cull_back for key in model.materials)
            place = nodes, quads, bits, first_part + PART_ROWS * len(parts)
            models.append((*place, *grid, vertices, stride, *model.mesh.bounds.ravel().tolist()))
            columns = list(model.mesh.attributes)
            for key in model.materials:
                offsets = [1 + columns.index(it) for it in materials[key].attributes]
                parts.append((*heads[key], *offsets, *[0] * (4 * PART_ROWS - 4 - len(offsets))))
        counts = [group.stop - group.start for group in scene.groups]
        self._models = np.repeat(np.reshape(models, (-1, 16)), counts, axis=0)
        self._parts = np.reshape(parts, (-1, 4))
        self._values = np.concatenate([np.empty((0, 4)), *(it.values for it in materials.values())])
        present = np.bitwise_or.reduce(self._models[:, 2].astype(int))
        self.is_porous, self.has_catchers = bool(present & POROUS), bool(present & CATCHER)

    def _instance_rows(self, scene: Scene, matrices: Array, light_densities: Array) -> Array:
        rows = np.zeros((len(matrices), INSTANCE_ROWS, 4), np.float32)
        rows[:, :3, :3], rows[:, :3, 3] = _inverses(matrices[:, :, :3]), matrices[:, :, 3]
        rows[:, 3], rows[:, 4] = self._models[:, :4], self._models[:, 4:8]
        rows[:, 5, :2], rows[:, 5, 2] = self._models[:, 8:10], light_densities
        rows[:, 6:8] = scene.instances[:, 3:]
        rows[:, 8:, :3] = matrices[:, :, :3]
        return rows.reshape(-1, 4)


def _shading(material: Material) -> Shading:
    return Shading(material.shape, material.textures, material.has_glass)


def _is_porous(material: Material) -> bool:
    """A ray that is aimed at an uneven glow must ask the material too."""
    return material.is_see_through or (material.glow is not None and not material.glow.is_even)


def _bits(model: Model, is_porous: bool) -> int:
    rays = model.rays | Ray.CAMERA * model.is_catcher
    return rays | CATCHER * model.is_catcher | POROUS * is_porous | HOLDOUT * model.holdout


def _inverses(linear: Array) -> Array:
    """An object that is scaled flat gets a hair of thickness, along its cofactors' direction."""
    x, y, z = linear.transpose(2, 0, 1)
    cofactors = np.stack([np.cross(y, z), np.cross(z, x), np.cross(x, y)], axis=1)
    volumes = np.einsum("ni,ni->n", x, cofactors[:, 0])
    if (is_flat := abs(volumes) <= 1e-12 * abs(linear).max(axis=(1, 2), initial=0) ** 3).any():
        left, scales, right = np.linalg.svd(linear[is_flat])
        scales = np.maximum(scales, np.maximum(1e-4 * scales[:, :1], 1e-12))
        cofactors[is_flat] = np.linalg.inv(left * scales[:, None] @ right)
        volumes[is_flat] = 1
    return cofactors / volumes[:, None, None]


def _top_level(boxes: Boxes) -> Steps[tuple[int, Array, Array]]:
    """How many nodes at the start have no box, all the nodes, and their grid."""
    if not len(boxes):
        return 0, np.empty((0, 4), np.float32), np.ones(4)
    low, high = (boxes.centres - boxes.extents).T, (boxes.centres + boxes.extents).T
    by_size = np.argsort(-boxes.extents.max(axis=1), kind="stable")
    count = 0
    for index in range(min(_MOST_OVERSIZED, len(boxes) - 1)):
        rest = by_size[index + 1 :]
        span = (high[:, rest].max(axis=1) - low[:, rest].min(axis=1)).max()
        if 2 * boxes.extents[by_size[index]].max() > _OVERSIZE * span:
            count = index + 1
    rest = by_size[count:]
    nodes, grids = yield from build_forest(low[:, rest], high[:, rest], np.array([len(rest)]))
    is_leaf = nodes[:, 3] <= 0
    nodes[is_leaf, 3] = -rest[-nodes[is_leaf, 3].astype(int)]
    loose = np.zeros((count, 4), np.float32)
    loose[:, 3] = -by_size[:count]
    return count, np.concatenate([loose, nodes]), grids[0]
