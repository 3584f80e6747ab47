"""Draco, meshopt and KTX2: decoded here, passed over for a plain copy in the file, or refused."""

import importlib
import importlib.util
from typing import Any

import numpy as np

from ...common import Array, InputError
from ...shipped import how_to_get
from .gltf_document import Document, take_extension

_DRACO = "KHR_draco_mesh_compression"
_MESHOPT = ("EXT_meshopt_compression", "KHR_meshopt_compression")
_TEXTURES = {"KHR_texture_basisu": "KTX2", "EXT_texture_avif": "AVIF", "MSFT_texture_dds": "DDS"}
_COMPONENTS = {5120: "i1", 5121: "u1", 5122: "<i2", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
_UNSIGNED_INT = 5125


def decompress(document: Document) -> str:
    """If something is left for Blender to decode, returns what to say should it fail."""
    _choose_plain_textures(document)
    return _pass_over_meshopt(document) or _decode_draco(document)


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


def _pass_over_meshopt(document: Document) -> str:
    for extension in _MESHOPT:
        if document.requires(extension):
            return (
                "is compressed with meshopt, which this Blender cannot decode; export it without "
                "compression (with gltfpack, leave out -c)"
            )
        for item in document.all("bufferViews") + document.all("buffers"):
            take_extension(item, extension)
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
        accessors.append(template | {"count": len(values), "byteOffset": 0})
        decoded.append((accessors[-1], values.astype(_COMPONENTS[template["componentType"]])))
        return len(accessors) - 1

    for name, number in extension["attributes"].items():
        values = mesh.get_attribute_by_unique_id(number)["data"]
        primitive["attributes"][name] = add(accessors[primitive["attributes"][name]], values)
    if hasattr(mesh, "faces"):
        indices = {"componentType": _UNSIGNED_INT, "type": "SCALAR"}
        primitive.update(indices=add(indices, np.ravel(mesh.faces)), mode=4)
    return decoded
