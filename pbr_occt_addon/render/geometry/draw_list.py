"""A scene on the GPU, cut into draws. Loading a changed scene redoes only what changed."""

from collections.abc import Callable
from typing import NamedTuple

import gpu
import numpy as np

from ...common import Array
from ...scene.material import Blend, Material, Texture
from ...scene.mesh import Mesh
from ...scene.scene import INSTANCE_SHAPE, Group, Ray, Scene
from ...scene.view import View
from ..counters import counters
from ..gpu.blocks import INSTANCES_PER_PAGE, uniform_buffer
from .boxes import Boxes
from .meshes import GpuMesh

# Below this, culling saves less than finding out costs; above it, finding out delays the frame.
_WORTH_CULLING = range(256, 200_000)
_PAGE_FLOATS = INSTANCES_PER_PAGE * INSTANCE_SHAPE[0] * INSTANCE_SHAPE[1]

TextureSource = Callable[[Texture], gpu.types.GPUTexture]


class Draw(NamedTuple):
    """One material's part of a group, for the instances `start:stop`, which share a page."""

    group: Group
    slot: int
    material: int
    start: int
    stop: int
    run: int  # the index of that range in `DrawList.run_boxes`


class DrawList:
    def __init__(self, textures: TextureSource) -> None:
        self.textures = textures
        self.scene = Scene()
        self.meshes: dict[Mesh, GpuMesh] = {}
        self.values: dict[int, gpu.types.GPUUniformBuf] = {}
        self.pages: list[gpu.types.GPUUniformBuf] = []
        self.draws: list[Draw] = []
        self.boxes = self.run_boxes = self._local_boxes = Boxes(np.empty((0, 3)), np.empty((0, 3)))
        self.run_starts = np.empty(0, int)
        # One entry for each draw, so that a frame picks and orders them without a Python loop.
        self.runs = self.shapes = self.triangles = np.empty(0, int)
        self.visible = self.casting = self.blended = self.solid = np.empty(0, bool)
        self.one_sided = self.plain = self.catching = np.empty(0, bool)

    def load(self, scene: Scene) -> None:
        if scene is self.scene:
            return
        old, self.scene = self.scene, scene
        regrouped = scene.groups is not old.groups
        if regrouped:
            self._cut_into_draws()
        if regrouped or scene.instances is not old.instances:
            self._place_instances(old)
        if scene.materials is not old.materials:
            self._upload_values(old)
        if regrouped or _states(scene) != _states(old):
            self._classify_draws()

    def material_of(self, draw: Draw) -> Material:
        return self.scene.materials[draw.material]

    def seen_by(self, view: View, chosen: Array | None = None) -> Array:
        """Of the `chosen` draws, or else of the visible ones."""
        return (self.visible if chosen is None else chosen) & self.run_boxes.seen_by(view)[
            self.runs
        ]

    def tightened(self, view: View, chosen: Array | None = None) -> View:
        """The same picture, with the depth buffer's precision spent where the geometry is."""
        boxes = self.boxes_seen_by(view, chosen)
        if not len(boxes):
            return view
        (near, far), (low, high) = view.clip_range, boxes.depth_range(view)
        slack = 0.01 * max(abs(low), high - low, 1e-6)
        low = low * 0.99 if view.is_perspective else low - slack
        near, far = max(near, low), min(far, high + slack)
        return view.clipped(near, far) if near < far else view

    def pixels_in(self, view: View) -> tuple[int, int, int, int]:
        """Left, bottom, width and height of a rectangle around all that the view sees."""
        boxes = self.boxes_seen_by(view)
        if not len(boxes) or boxes.depths(view)[0].min() <= 0:
            return 0, 0, view.width, view.height
        edges = (boxes.rectangles(view) + 1) / 2 * np.tile([view.width, view.height], 2)
        x, y = np.floor(edges[:, :2].min(axis=0)).astype(int).tolist()
        right, top = np.ceil(edges[:, 2:].max(axis=0)).astype(int).tolist()
        if right <= x or top <= y:
            return 0, 0, view.width, view.height
        return x, y, right - x, top - y

    def boxes_seen_by(self, view: View, chosen: Array | None = None) -> Boxes:
        boxes = self.run_boxes[self.runs[self.visible if chosen is None else chosen]]
        return boxes[boxes.seen_by(view)]

    def _cut_into_draws(self) -> None:
        groups = self.scene.groups
        used = dict.fromkeys(group.model.mesh for group in groups)
        self.meshes = {mesh: kept for mesh, kept in self.meshes.items() if mesh in used}
        counters["mesh_uploads"] += len(used) - len(self.meshes)
        self.meshes |= {mesh: GpuMesh(mesh) for mesh in used if mesh not in self.meshes}
        self.draws = []
        starts: list[int] = []
        for group in groups:
            start = group.start
            while start < group.stop:
                stop = min(group.stop, (start // INSTANCES_PER_PAGE + 1) * INSTANCES_PER_PAGE)
                for slot, key in zip(group.model.mesh.parts, group.model.materials, strict=True):
                    self.draws.append(Draw(group, slot, key, start, stop, len(starts)))
                starts.append(start)
                start = stop
        self.run_starts = np.array(starts, int)
        self.runs = np.array([draw.run for draw in self.draws], int)
        bounds = np.array([group.model.mesh.bounds for group in groups], float).reshape(-1, 2, 3)
        bounds = np.repeat(bounds, [group.stop - group.start for group in groups], axis=0)
        self._local_boxes = Boxes.between(bounds[:, 0], bounds[:, 1])

    def _place_instances(self, old: Scene) -> None:
        instances, pages = self.scene.instances, []
        for index, start in enumerate(range(0, len(instances), INSTANCES_PER_PAGE)):
            page = slice(start, start + INSTANCES_PER_PAGE)
            unchanged = np.array_equal(instances[page], old.instances[page])
            pages.append(
                self.pages[index] if unchanged else uniform_buffer(instances[page], _PAGE_FLOATS)
            )
        self.pages = pages
        self.boxes = self._local_boxes.transformed(instances[:, :3].astype(float))
        self.run_boxes = self.boxes.merged(self.run_starts)

    def _upload_values(self, old: Scene) -> None:
        self.values = {
            key: self.values[key] if old.materials.get(key) is new else uniform_buffer(new.values)
            for key, new in self.scene.materials.items()
        }

    def _classify_draws(self) -> None:
        materials = self.scene.materials
        order: dict[object, int] = {}
        shapes = {key: order.setdefault(it.shape, len(order)) for key, it in materials.items()}
        opaque = {key for key, it in materials.items() if it.blend is Blend.OPAQUE}
        blended = {key for key, it in materials.items() if it.blend in (Blend.ALPHA, Blend.TINTED)}
        culled = {key for key, it in materials.items() if it.cull_back}
        plain = {key for key in opaque if materials[key].shape.is_plain}
        hides_inside = opaque - culled

        def classify(draw: Draw) -> tuple[int, ...]:
            model = draw.group.model
            copies = draw.group.stop - draw.group.start
            solid = (
                hides_inside.issuperset(model.materials)
                and _worth_culling(model.mesh.triangle_count, copies)
                and model.mesh.solid_count > 0
            )
            return (
                shapes[draw.material],
                len(model.mesh.parts[draw.slot]) * (draw.stop - draw.start),
                model.visible,
                model.casts_shadow,
                draw.material in blended and not (model.holdout or model.is_catcher),
                solid,
                draw.material in culled,
                draw.material in plain and not model.holdout,
                model.is_catcher and bool(model.rays & Ray.CAMERA),
            )

        table = np.array([classify(draw) for draw in self.draws], int).reshape(-1, 9).T
        self.shapes, self.triangles = table[:2]
        flags = table[2:].astype(bool)
        self.visible, self.casting, self.blended, self.solid = flags[:4]
        self.one_sided, self.plain, self.catching = flags[4:]


def _worth_culling(triangles: int, copies: int) -> bool:
    return triangles * copies >= _WORTH_CULLING.start and triangles < _WORTH_CULLING.stop


def _states(scene: Scene) -> list[tuple[object, ...]]:
    return [(key, it.shape, it.blend, it.cull_back) for key, it in scene.materials.items()]
