"""A .gltf or .glb file's JSON, with its buffers and images found."""

import base64
import json
import os
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

import numpy as np

from ...common import InputError
from .companions import find_companion
from .text import as_utf8

COMPONENTS = {5120: "i1", 5121: "u1", 5122: "<i2", 5123: "<u2", 5125: "<u4", 5126: "<f4"}


class Document:
    def __init__(self, path: Path, scratch: Path) -> None:
        self._scratch = scratch
        self._buffers: dict[int, bytes | memoryview] = {}
        data = path.read_bytes()
        text, binary = _chunks(data) if data.startswith(b"glTF") else (data, None)
        try:
            self.root: dict[str, Any] = json.loads(as_utf8(text), strict=False, parse_float=_number)
        except (ValueError, RecursionError) as error:
            raise InputError(f"is cut short, or is no glTF file: {error}") from error
        if not str(self.root["asset"]["version"]).startswith("2"):
            raise InputError("is not glTF 2; convert it, or export it again")
        for kind in ("buffers", "images"):
            for item in self.all(kind):
                if not item.get("uri", "data:").startswith("data:"):
                    item["uri"] = _located(path.parent, item["uri"], needed=kind == "buffers")
        if binary is not None and self.all("buffers") and "uri" not in self.all("buffers")[0]:
            self._store(0, binary)

    def all(self, kind: str) -> list[Any]:
        return self.root.get(kind) or []

    def primitives(self) -> Iterator[Any]:
        return (primitive for mesh in self.all("meshes") for primitive in mesh["primitives"])

    def view(self, index: int) -> bytes:
        return self.bytes_of(self.all("bufferViews")[index])

    def bytes_of(self, view: Any) -> bytes:
        number, start = view["buffer"], view.get("byteOffset", 0)
        if number not in self._buffers:
            uri = self.all("buffers")[number]["uri"]
            self._buffers[number] = (
                base64.b64decode(uri.partition(",")[2])
                if uri.startswith("data:")
                else Path(unquote(uri, errors="surrogateescape")).read_bytes()
            )
        return bytes(self._buffers[number][start : start + view["byteLength"]])

    def add_views(self, parts: list[bytes]) -> range:
        """Their indices."""
        buffers, views, binary = self.root["buffers"], self.root["bufferViews"], bytearray()
        for part in parts:
            view = {"buffer": len(buffers), "byteOffset": len(binary), "byteLength": len(part)}
            views.append(view)
            binary += part + bytes(-len(part) % 4)
        buffers.append({"byteLength": len(binary)})
        self._store(len(buffers) - 1, memoryview(binary))
        return range(len(views) - len(parts), len(views))

    def requires(self, extension: str) -> bool:
        return extension in self.all("extensionsRequired")

    def forget(self, extension: str) -> None:
        for key in ("extensionsUsed", "extensionsRequired"):
            self.root[key] = [name for name in self.all(key) if name != extension]

    def write(self, name: str) -> Path:
        (self._scratch / name).write_text(json.dumps(self.root), "ascii")
        return self._scratch / name

    def _store(self, index: int, data: memoryview) -> None:
        path = self._scratch / f"{index}.bin"
        path.write_bytes(data)
        self._buffers[index], self.all("buffers")[index]["uri"] = data, _uri(path)


def whole_range(accessor: Any) -> int:
    """The integer that stands for 1, were the accessor normalised."""
    kind = np.dtype(COMPONENTS[accessor["componentType"]])
    return 1 if kind.kind == "f" else np.iinfo(kind).max


def take_extension(item: Any, name: str) -> Any:
    return (item.get("extensions") or {}).pop(name, None)


def _number(text: str) -> float:
    """Some writers give every number a point, indices too."""
    value = float(text)
    return int(value) if value.is_integer() and abs(value) < 2**32 else value


def _chunks(data: bytes) -> tuple[bytes, memoryview | None]:
    if len(data) < 20 or len(data) < struct.unpack_from("<I", data, 8)[0]:
        raise InputError("is cut short")
    version, size, length = struct.unpack_from("<III", data, 4)
    if version != 2:
        raise InputError("is not glTF 2; convert it, or export it again")
    rest = memoryview(data)[20 + length : size]
    return data[20 : 20 + length], rest[8:] if rest[4:8] == b"BIN\0" else None


def _located(folder: Path, uri: str, needed: bool) -> str:
    found = find_companion(folder, unquote(uri)) or find_companion(folder, uri)
    if needed and not found:
        raise InputError(f'needs the file "{unquote(uri)}", which is missing')
    return _uri(found or folder / unquote(uri))


def _uri(path: Path) -> str:
    return quote(os.fsencode(path.as_posix()))
