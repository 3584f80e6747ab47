"""Turns a panorama into the packed cube map that OCCT reads, with none of the add-on's code."""

import math
from pathlib import Path

import numpy as np
import OpenEXR
from numpy.typing import NDArray

Pixels = NDArray[np.float32]

X, Y, Z = np.eye(3)
# (forward, right, up) of each tile of a packed cube map, in OCCT's default order.
CUBE_TILES = ((Y, -X, Z), (-Y, X, Z), (Z, Y, -X), (-Z, Y, X), (X, Y, Z), (-X, -Y, Z))


def write_cubemap(panorama: Path, scale: float, size: int, path: Path) -> None:
    packed = pack_cubemap(read_equirectangular(panorama) * scale, size)
    OpenEXR.File({}, {"RGB": packed}).write(str(path))


def read_hdr(path: Path) -> Pixels:
    """Decode a Radiance RGBE file whose rows run from top to bottom."""
    resolution, data = path.read_bytes().split(b"\n\n", 1)[1].split(b"\n", 1)
    y_axis, rows, x_axis, columns = resolution.split()
    if (y_axis, x_axis) != (b"-Y", b"+X"):
        raise ValueError(f"{path.name}: unsupported row order")
    height, width = int(rows), int(columns)
    if data.startswith(b"\2\2"):  # run-length encoded: per row a marker, then four planes
        planes, at = bytearray(), 0
        for row in range(height):
            at += 4
            while len(planes) < (row + 1) * 4 * width:
                count = data[at]
                length = 1 if count > 128 else count
                planes += data[at + 1 : at + 1 + length] * max(count - 128, 1)
                at += 1 + length
        rgbe = np.frombuffer(planes, np.uint8).reshape(height, 4, width).swapaxes(1, 2)
    else:
        rgbe = np.frombuffer(data, np.uint8).reshape(height, width, 4)
    return np.ldexp(rgbe[..., :3].astype(np.float32), rgbe[..., 3:].astype(np.int32) - 136)


def read_equirectangular(path: Path) -> Pixels:
    if path.suffix.lower() == ".hdr":
        return read_hdr(path)
    channels = OpenEXR.File(str(path), separate_channels=True).channels()
    return np.stack([channels[name].pixels for name in "RGB"], axis=-1).astype(np.float32)


def pack_cubemap(image: Pixels, size: int) -> Pixels:
    """Resample an equirectangular image into a column of six tiles."""
    height, width = image.shape[:2]
    steps = (np.arange(size) + 0.5) / size * 2 - 1
    across, down = steps[None, :, None], steps[:, None, None]
    rays = np.concatenate([ahead + across * right - down * up for ahead, right, up in CUBE_TILES])
    rays /= np.linalg.norm(rays, axis=-1, keepdims=True)
    x = (0.5 - np.arctan2(rays[..., 1], rays[..., 0]) / math.tau) * width - 0.5
    y = (0.5 - np.arcsin(rays[..., 2]) / math.pi) * height - 0.5
    packed = np.zeros(rays.shape, np.float32)
    for row in (np.floor(y), np.floor(y) + 1):
        for column in (np.floor(x), np.floor(x) + 1):
            texels = image[row.astype(int).clip(0, height - 1), column.astype(int) % width]
            packed += texels * ((1 - abs(x - column)) * (1 - abs(y - row)))[..., None]
    return packed
