"""Reads exported cube maps as the graphics specifications describe them."""

import io
import json
import struct

import numpy as np
from PIL import Image


def cube_rays(size):
    """(6, size, size, 3) in the cube's own axes, from OpenGL's table of face selection."""
    t, s = np.meshgrid(*[(np.arange(size) + 0.5) / size * 2 - 1] * 2, indexing="ij")
    one = np.ones_like(s)
    faces = [(one, -t, -s), (-one, -t, s), (s, one, t), (s, -one, -t), (s, -t, one), (-s, -t, -one)]
    points = np.moveaxis(np.array(faces), 1, -1)
    return points / np.linalg.norm(points, axis=-1, keepdims=True)


def from_rgb9e5(words):
    mantissas = np.stack([words >> shift & 511 for shift in (0, 9, 18)], axis=-1)
    return mantissas * 2.0 ** ((words >> 27).astype(int) - 15 - 9)[..., None]


def from_r11g11b10(words):
    """Each field is the top of a half float."""
    halves = [(words & 0x7FF) << 4, (words >> 11 & 0x7FF) << 4, words >> 22 << 5]
    return np.stack(halves, axis=-1).astype(np.uint16).view(np.float16).astype(float)


def from_rgbd(texels):
    return (texels[..., :3] / 255) ** 2.2 / (texels[..., 3:] / 255)


def ktx2_cubes(container):
    """The levels of what `readers.ktx_parse` returns."""
    cubes = []
    for index, data in enumerate(container["levels"]):
        shape = (6, *[container["pixelWidth"] >> index] * 2)
        if container["vkFormat"] == 97:
            cubes.append(np.frombuffer(data, "<f2").reshape(*shape, 4)[..., :3].astype(float))
        else:
            cubes.append(from_rgb9e5(np.frombuffer(data, "<u4").reshape(shape)))
    return cubes


def read_ktx1(path):
    """The header's fields, the cubes, and the harmonics if there are any."""
    data = path.read_bytes()
    header = struct.unpack_from("<12s13I", data)
    size, (levels, text_length) = header[7], header[12:]
    words = data[64 : 64 + text_length].partition(b"sh\0")[2].rstrip(b"\0").split()
    at, cubes = 64 + text_length, []
    for edge in (size >> level for level in range(levels)):
        assert struct.unpack_from("<I", data, at) == (4 * edge**2,)
        texels = np.frombuffer(data, "<u4", 6 * edge**2, at + 4)
        cubes.append(from_r11g11b10(texels.reshape(6, edge, edge)))
        at += 4 + texels.nbytes
    assert at == len(data)
    return header[:12], cubes, np.array(words, float).reshape(-1, 3)


def read_env(path):
    """The manifest, and the cubes with their top rows first."""
    text, _, data = path.read_bytes()[8:].partition(b"\0")
    manifest = json.loads(text)
    faces = [
        from_rgbd(np.asarray(Image.open(io.BytesIO(data[part["position"] :][: part["length"]]))))
        for part in manifest["specular"]["mipmaps"]
    ]
    return manifest, [np.stack(faces[at : at + 6])[:, ::-1] for at in range(0, len(faces), 6)]
