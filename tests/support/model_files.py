"""Writes small model files, and renders them from the command line."""

import base64
import json
import struct

import numpy as np

from .images import read_image

POINTS = np.array([(x, y, z) for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)], float)
QUADS = np.array(
    [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
)
TRIANGLES = QUADS[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
WHITE_HDR = b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 2 +X 4\n" + bytes([128] * 3 + [129]) * 8


def rows(template, table):
    return "".join(template.format(" ".join(map(str, row))) + "\n" for row in table)


def obj(points=POINTS, head="", vertex="v {}"):
    return head + rows(vertex, points) + rows("f {}", QUADS + 1)


def text_stl(points=POINTS):
    facet = "facet normal 0 0 0\nouter loop\n{}endloop\nendfacet\n"
    facets = "".join(facet.format(rows("vertex {}", each)) for each in points[TRIANGLES])
    return f"solid part\n{facets}endsolid part\n"


def binary_stl(header=b"solid part", word=0):
    facets = (struct.pack("<12x9fH", *each.ravel(), word) for each in POINTS[TRIANGLES])
    return header.ljust(80) + struct.pack("<I", 12) + b"".join(facets)


def ply(points=POINTS, head="", vertex=("", ""), face=("", "")):
    """`vertex` and `face` are further properties, and their values."""
    return (
        f"ply\nformat ascii 1.0\n{head}element vertex 8\n"
        + rows("property double {}", "xyz")
        + f"{vertex[0]}element face 6\nproperty list uchar int vertex_indices\n{face[0]}"
        + f"end_header\n{rows('{}' + vertex[1], points)}{rows('4 {}' + face[1], QUADS)}"
    )


def data_uri(data):
    return "data:application/octet-stream;base64," + base64.b64encode(data).decode()


def gltf(nodes=({"mesh": 0},), **more):
    """The meshes are a green cube, a red cube, and red lines."""
    data = POINTS.astype("<f4").tobytes() + TRIANGLES.astype("<u2").tobytes()
    part = {"attributes": {"POSITION": 0}, "indices": 1}
    box = {"min": [-1] * 3, "max": [1] * 3}
    document = {
        "asset": {"version": "2.0"},
        "scene": 0,
        "scenes": [{"nodes": list(range(len(nodes)))}],
        "nodes": nodes,
        "meshes": [
            {"primitives": [part | {"material": material, "mode": mode}]}
            for material, mode in ((0, 4), (1, 4), (1, 1))
        ],
        "materials": [
            {"pbrMetallicRoughness": {"baseColorFactor": color, "metallicFactor": 0}}
            for color in ([0, 0.8, 0, 1], [0.8, 0, 0, 1])
        ],
        "buffers": [{"byteLength": len(data), "uri": data_uri(data)}],
        "bufferViews": [
            {"buffer": 0, "byteLength": 96},
            {"buffer": 0, "byteOffset": 96, "byteLength": 72},
        ],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "count": 8, "type": "VEC3", **box},
            {"bufferView": 1, "componentType": 5123, "count": 36, "type": "SCALAR"},
        ],
    }
    return json.dumps(document | more, indent=1)


class Desk:
    """A folder to work in. After a command, `said` has the lines of standard error."""

    def __init__(self, folder, capfd):
        self.folder, self._capfd = folder, capfd
        self.white = self.write("white.hdr", WHITE_HDR)

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def run(self, *words):
        from pbr_occt_addon.blender.cli import run

        self._capfd.readouterr()
        status = run([str(word) for word in words])
        self.printed, errors = self._capfd.readouterr()
        self.said = [line for line in errors.splitlines() if not line.endswith("%")]
        return status

    def picture(self, path, size="48x32", own_light=False):
        light = () if own_light else ("--env", self.white)
        output = self.folder / "out.exr"
        status = self.run("render", path, "-o", output, "--size", size, "--samples", 1, *light)
        assert status == 0, self.said
        return read_image(output)[..., :3]

    def render(self, name, content, **options):
        return self.picture(self.write(name, content), **options)

    def refusal(self, name, content):
        assert self.run("check", self.write(name, content)) == 1
        (line,) = self.said
        assert name in line
        return line

    def warned(self, *words):
        """Exactly one line holds them all."""
        return sum(all(word in line for word in words) for line in self.said) == 1


def share_of(picture, channel):
    """Of the pixels, those that are plainly of that colour."""
    others = np.delete(picture, channel, axis=-1).max(axis=-1)
    return (picture[..., channel] > 3 * others + 0.05).mean()
