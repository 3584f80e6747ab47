"""Plain copies of what F12 draws, for Blender's glTF exporter.

Left to itself the exporter takes the viewport's modifiers, and writes skins, shape keys and uneven
scales, which OCCT ignores or gets wrong.
"""

from pathlib import Path
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix

from ...common import Array, UserError
from ...formats.glb import Glb
from ...formats.png import encode_png
from ...sync.mesh.columns import column
from ..chatter import last_line
from .hierarchy import Hierarchy
from .mend.mender import Mender

_MIRROR = np.diag([-1.0, 1, 1, 1])


class StandIns:
    """`remove` must follow, whatever happens."""

    def __init__(self) -> None:
        self._collection: Any = bpy.data.collections.new("OCCT export")
        self._meshes: dict[tuple[Any, ...], Any] = {}
        self._objects: list[Any] = []
        self._hierarchy = Hierarchy()
        self._mesh_names: dict[str, str] = {}  # from a stand-in's to that of what it stands for
        self._mender: Mender | None = None
        self._mirrored: list[Any] = []  # meshes that are still to take their objects' mirroring

    def __len__(self) -> int:
        return len(self._objects)

    def copy_from(self, depsgraph: Any, mender: Mender | None = None) -> None:
        self._mender = mender
        for item in depsgraph.object_instances:
            self._hierarchy.add(item, *self._copy(item))

    def as_glb(self, context: Any, scratch: Path) -> bytes:
        if "gltf" not in dir(bpy.ops.export_scene):
            raise UserError("Blender's glTF 2.0 add-on is disabled; enable it in the preferences")
        while self._mirrored:  # only now, since it reorders the corners that were baked
            _mirror(self._mirrored.pop())
        for obj in self._objects:
            self._collection.objects.link(obj)
        context.scene.collection.children.link(self._collection)
        context.view_layer.update()
        path = scratch / "exporter.glb"
        try:
            with context.temp_override(active_object=None):  # or it would leave Edit Mode
                bpy.ops.export_scene.gltf(
                    filepath=str(path),
                    export_format="GLB",
                    collection=self._collection.name,
                    use_active_scene=True,
                    export_animations=False,
                    export_current_frame=True,
                    export_skins=False,
                    export_morph=False,
                )
        except RuntimeError as error:
            raise UserError(f"Blender's glTF exporter failed: {last_line(str(error))}") from error
        glb = Glb(path.read_bytes())
        path.unlink()
        glb.replace_nodes(*self._hierarchy.as_gltf(glb.meshes_by_node()))
        glb.rename_meshes(self._mesh_names)
        glb.simplify_images(_as_8_bit_png)
        if self._mender:
            glb.replace_materials(self._mender.materials)
        return glb.encode()

    def remove(self) -> None:
        bpy.data.batch_remove([*self._objects, *self._meshes.values(), self._collection])
        if self._mender:
            self._mender.remove()

    def _copy(self, item: Any) -> tuple[str | None, Array | None]:
        """The name and the matrix of its stand-in, if it needs one."""
        matrix = np.array(item.matrix_world, float)
        if item.object.type != "MESH" or not item.show_self or not np.isfinite(matrix).all():
            return None, None
        matrix[:3, :3], stretch = _split(matrix[:3, :3])
        unmirrors = bool(self._mender and np.linalg.det(matrix) < 0)
        mesh = self._mesh(item, stretch, unmirrors)
        if not len(mesh.polygons):
            return None, None
        self._objects.append(bpy.data.objects.new(f"~{len(self):09}", mesh))
        return self._objects[-1].name, matrix @ _MIRROR if unmirrors else matrix

    def _mesh(self, item: Any, stretch: Array | None, unmirrors: bool) -> Any:
        obj, mender = item.object, self._mender
        materials = tuple(slot.material and slot.material.original for slot in obj.material_slots)
        shape = None if stretch is None else stretch.tobytes(), unmirrors
        key = obj.data.as_pointer(), materials, shape, mender and mender.variant(item)
        if key not in self._meshes:
            mesh = self._meshes[key] = bpy.data.meshes.new_from_object(obj)
            mesh.name = f"~{len(self._meshes):09}"
            self._mesh_names[mesh.name] = obj.data.name
            for index, material in enumerate(materials[: len(mesh.materials)]):
                mesh.materials[index] = material
            if len(mesh.polygons):
                if mender:
                    mender.read(item, mesh)
                if stretch is not None:
                    _stretch(mesh, stretch)
                self._mirrored += [mesh] * unmirrors
        return self._meshes[key]


def _as_8_bit_png(file: bytes) -> bytes:
    image: Any = bpy.data.images.new("OCCT export", 1, 1)
    try:
        image.pack(data=file, data_len=len(file))
        image.source, image.alpha_mode = "FILE", "CHANNEL_PACKED"
        image.colorspace_settings.is_data = True
        pixels = np.empty((image.size[1], image.size[0], image.channels), np.float32)
        image.pixels.foreach_get(pixels.ravel())
    finally:
        bpy.data.images.remove(image)
    return encode_png(np.rint(pixels[::-1].clip(0, 1) * 255).astype(np.uint8))


def _split(linear: Array) -> tuple[Array, Array | None]:
    """A turn, mirror and even scale, and the stretch that must come before it, if any."""
    left, scales, right = np.linalg.svd(linear)
    if scales[0] - scales[2] <= 1e-5 * scales[0]:
        return linear, None
    if np.linalg.det(left @ right) < 0 and np.linalg.det(linear) >= 0:
        left[:, 2] *= -1  # a flattened object is not a mirrored one
    return left @ right * scales[0], (right.T * (scales / scales[0]) @ right).round(6)


def _stretch(mesh: Any, stretch: Array) -> None:
    """The normals are carried along, as they are when an object is scaled."""
    is_flat = mesh.normals_domain == "FACE" and not mesh.has_custom_normals
    x, y, z = stretch
    normals = column(mesh.corner_normals, "vector", 3) @ np.cross([y, z, x], [z, x, y])
    mesh.transform(Matrix(stretch.tolist()).to_4x4())
    if not is_flat:
        lengths = np.linalg.norm(normals, axis=1, keepdims=True)
        mesh.normals_split_custom_set(normals / np.maximum(lengths, 1e-30))


def _mirror(mesh: Any) -> None:
    """Along X, with its faces still outwards."""
    normals = column(mesh.corner_normals, "vector", 3) * np.array((-1, 1, 1), np.float32)
    has_custom_normals = mesh.has_custom_normals
    mesh.transform(Matrix(_MIRROR.tolist()))
    mesh.flip_normals()
    if has_custom_normals:
        # A flipped face keeps its first corner, and has the others in reverse.
        sizes = column(mesh.polygons, "loop_total", 1, np.int32)[:, 0]
        start, size = np.repeat(np.cumsum(sizes) - sizes, sizes), np.repeat(sizes, sizes)
        mesh.normals_split_custom_set(normals[start + (start - np.arange(len(start))) % size])
