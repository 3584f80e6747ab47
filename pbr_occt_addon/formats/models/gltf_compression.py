"""Draco, meshopt and KTX2: decoded here, passed over for a plain copy in the file, or refused."""

import importlib
import importlib.util
from typing import Any

import numpy as np

from ...common import Array, InputError
from ...shipped import how_to_get
from . import meshopt
from .gltf_document import COMPONENTS, Document, take_extension, whole_range

_DRACO = "KHR_draco_mesh_compression"
_MESHOPT = ("EXT_meshopt_compression", "KHR_meshopt_compression")
_TEXTURES = {"KHR_texture_basisu": "KTX2", "EXT_texture_avif": "AVIF", "MSFT_texture_dds": "DDS"}
_UNSIGNED_INT = 5125


def decompress(document: Document) -> str:
    """If something is left for Blender to decode, returns what to say should it fail."""
    _choose_plain_textures(document)
    return _decode_meshopt(document) or _decode_draco(document)


def _choose_plain_textures(document: Document) -> None:
    for extension, name in _TEXTURES.items():
        for texture in document.all("textures"):
            if take_extension(texture, extension) and not (
                "source" in texture or texture["extensions"]
            ):
                raise InputError(
                    f"its textures are compressed as {name}, which Blender's importer cannot "
                    "decode; export it with PNG or JPEG textures"
                )
        document.forget(extension)


def _decode_meshopt(document: Document) -> str:
    for extension in _MESHOPT:
        is_required = document.requires(extension)  # or else the file holds a plain copy
        if is_required and not meshopt.library():
            return (
                "is compressed with meshopt, which this Blender cannot decode; use Blender 5.2 or "
                "later, or export it without compression (with gltfpack, leave out -c)"
            )
        views, buffers = document.all("bufferViews"), document.all("buffers")
        packed = [(view, how) for view in views if (how := take_extension(view, extension))]
        if is_required and packed:
            parts = [meshopt.decode(document.bytes_of(how), how) for _, how in packed]
            for (view, _), index in zip(packed, document.add_views(parts), strict=True):
                view.update(views[index])
        for buffer in buffers:
            take_extension(buffer, extension)
        document.forget(extension)
    return ""


def _decode_draco(document: Document) -> str:
    packed = [it for it in document.primitives() if _DRACO in (it.get("extensions") or {})]
    if packed and importlib.util.find_spec("DracoPy") is None:
        return (
            "is compressed with Draco, which this Blender cannot decode; "
            f"{how_to_get('DracoPy', 'use a Blender from blender.org')}, "
            "or export it without compression"
        )
    decoded = [pair for primitive in packed for pair in _decode_primitive(document, primitive)]
    if decoded:
        views = document.add_views([values.tobytes() for _, values in decoded])
        for (accessor, _), view in zip(decoded, views, strict=True):
            accessor["bufferView"] = view
    document.forget(_DRACO)
    return ""


def _decode_primitive(document: Document, primitive: Any) -> list[tuple[Any, Array]]:
    """New accessors, since primitives may share the old ones, each with its data."""
    draco = importlib.import_module("DracoPy")
    extension, accessors = take_extension(primitive, _DRACO), document.root["accessors"]
    try:
        mesh = draco.decode(document.view(extension["bufferView"]))
    except (draco.FileTypeException, ValueError) as error:
        raise InputError(f"its Draco-compressed mesh is damaged: {error}") from error
    decoded = []

    def add(template: Any, values: Array) -> int:
        kind = np.dtype(COMPONENTS[template["componentType"]])
        if values.dtype.kind == "f" and kind.kind != "f":  # DracoPy may have normalised them
            is_unit = abs(values).max() <= 1 and (template.get("normalized") or (values % 1).any())
            values = np.rint(values * whole_range(template) if is_unit else values)
        accessors.append(template | {"count": len(values), "byteOffset": 0})
        decoded.append((accessors[-1], values.astype(kind)))
        return len(accessors) - 1

    for name, number in extension["attributes"].items():
        values = mesh.get_attribute_by_unique_id(number)["data"]
        primitive["attributes"][name] = add(accessors[primitive["attributes"][name]], values)
    if hasattr(mesh, "faces"):
        indices = {"componentType": _UNSIGNED_INT, "type": "SCALAR"}
        primitive.update(indices=add(indices, np.ravel(mesh.faces)), mode=4)
    return decoded
