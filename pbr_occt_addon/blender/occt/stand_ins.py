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
from ..cli.loading.reports import last_line


class StandIns:
    """`remove` must follow, whatever happens."""

    def __init__(self) -> None:
        self._collection: Any = bpy.data.collections.new("OCCT export")
        self._meshes: dict[tuple[Any, ...], Any] = {}
        self._objects: list[Any] = []
        # From each stand-in's name to that of what it stands for.
        self._object_names: dict[str, str] = {}
        self._mesh_names: dict[str, str] = {}

    def __len__(self) -> int:
        return len(self._objects)

    def copy_from(self, depsgraph: Any) -> None:
        for item in depsgraph.object_instances:
            obj, matrix = item.object, np.array(item.matrix_world)
            if obj.type != "MESH" or not item.show_self or not np.isfinite(matrix).all():
                continue
            matrix[:3, :3], stretch = _split(matrix[:3, :3])
            mesh = self._mesh(obj, stretch)
            if len(mesh.polygons):
                copy = bpy.data.objects.new(f"~{len(self):09}", mesh)
                copy.matrix_world = Matrix(matrix.tolist())
                self._objects.append(copy)
                self._object_names[copy.name] = obj.name

    def as_glb(self, context: Any, scratch: Path) -> bytes:
        if "gltf" not in dir(bpy.ops.export_scene):
            raise UserError("Blender's glTF 2.0 add-on is disabled; enable it in the preferences")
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
        glb.relabel(self._object_names, self._mesh_names)
        glb.simplify_images(_as_8_bit_png)
        return glb.encode()

    def remove(self) -> None:
        bpy.data.batch_remove([*self._objects, *self._meshes.values(), self._collection])

    def _mesh(self, obj: Any, stretch: Array | None) -> Any:
        materials = tuple(slot.material and slot.material.original for slot in obj.material_slots)
        key = obj.data.as_pointer(), materials, None if stretch is None else stretch.tobytes()
        if key not in self._meshes:
            mesh = self._meshes[key] = bpy.data.meshes.new_from_object(obj)
            mesh.name = f"~{len(self._meshes):09}"
            self._mesh_names[mesh.name] = obj.data.name
            for index, material in enumerate(materials[: len(mesh.materials)]):
                mesh.materials[index] = material
            if stretch is not None and len(mesh.polygons):
                _stretch(mesh, stretch)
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
