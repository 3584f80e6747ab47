"""Touches up a binary glTF file that Blender's exporter wrote."""

import json
import struct
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

from .plain_material import PlainMaterial

_HEADER, _CHUNK_HEADER = 12, 8
_WEBP = "EXT_texture_webp"
_PNG_DEPTH = 24  # the byte that holds a PNG file's bits per channel


class Glb:
    def __init__(self, data: bytes) -> None:
        (length,) = struct.unpack_from("<I", data, _HEADER)
        start = _HEADER + _CHUNK_HEADER
        self._document = json.loads(data[start : start + length])
        binary = memoryview(data)[start + length + _CHUNK_HEADER :]
        self._views: list[bytes | memoryview] = [
            binary[view.get("byteOffset", 0) :][: view["byteLength"]]
            for view in self._document["bufferViews"]
        ]

    def meshes_by_node(self) -> dict[str, int]:
        return {it["name"]: it["mesh"] for it in self._document["nodes"] if "mesh" in it}

    def replace_nodes(self, nodes: list[dict[str, Any]], roots: list[int]) -> None:
        self._document["nodes"] = nodes
        for scene in self._document["scenes"]:
            scene["nodes"] = roots

    def rename_meshes(self, names: Mapping[str, str]) -> None:
        for mesh in self._document["meshes"]:
            mesh["name"] = names.get(mesh["name"], mesh["name"])

    def replace_materials(self, by_name: Mapping[str, PlainMaterial]) -> None:
        materials, add_texture = self._document.get("materials", []), cache(self._add_texture)
        for index, material in enumerate(materials):
            if plain := by_name.get(material.get("name")):
                materials[index] = plain.as_gltf(add_texture)

    def _add_texture(self, png: bytes) -> int:
        def add(kind: str, item: dict[str, Any]) -> int:
            self._document.setdefault(kind, []).append(item)
            return len(self._document[kind]) - 1

        self._views.append(png)
        image = {"bufferView": add("bufferViews", {"buffer": 0}), "mimeType": "image/png"}
        return add("textures", {"source": add("images", image)})

    def simplify_images(self, as_png: Callable[[bytes], bytes]) -> None:
        """OCCT leaves out a WebP image, and shows a 16-bit PNG as black."""
        document = self._document
        for image in document.get("images", ()):
            data, kind = self._views[image["bufferView"]], image["mimeType"]
            if kind == "image/webp" or (kind == "image/png" and data[_PNG_DEPTH] == 16):
                self._views[image["bufferView"]] = as_png(bytes(data))
                image["mimeType"] = "image/png"
        for texture in document.get("textures", ()):
            texture.update(texture.get("extensions", {}).pop(_WEBP, {}))
        for key in ("extensionsUsed", "extensionsRequired"):
            if names := [name for name in document.pop(key, ()) if name != _WEBP]:
                document[key] = names

    def encode(self) -> bytes:
        binary = bytearray()
        for view, data in zip(self._document["bufferViews"], self._views, strict=True):
            view.update(byteOffset=len(binary), byteLength=len(data))
            binary += data
            binary += bytes(-len(binary) % 4)
        self._document["buffers"][0]["byteLength"] = len(binary)
        text = json.dumps(self._document, separators=(",", ":")).encode()
        text += b" " * (-len(text) % 4)
        size = _HEADER + 2 * _CHUNK_HEADER + len(text) + len(binary)
        head = struct.pack("<4sIII4s", b"glTF", 2, size, len(text), b"JSON")
        return b"".join([head, text, struct.pack("<I4s", len(binary), b"BIN"), binary])
