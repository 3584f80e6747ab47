"""Whatever a model file holds, our parsers give a result or a refusal."""

import json
import random
import re
import struct
from contextlib import suppress

import pytest
from support.model_files import POINTS, QUADS, binary_stl, gltf, obj, ply, text_stl

from pbr_occt_addon.common import InputError
from pbr_occt_addon.formats.models.gltf import prepare_gltf
from pbr_occt_addon.formats.models.obj import prepare_obj
from pbr_occt_addon.formats.models.ply import prepare_ply
from pbr_occt_addon.formats.models.stl import prepare_stl

pytestmark = [pytest.mark.once, pytest.mark.filterwarnings("error")]
ROUNDS = 200
WORDS = [
    *b"-1 0 1.5 1e39 1e999 nan -inf 99999999999999999999999 \0 \xff \xc2\xb2 # , \\ / ..".split(),
    *b"list double uchar float vertex face x red texcoord texnumber".split(),
    *(b"", b"\n", b"x" * 300),
]
VALUES = [None, -1, 0, 9, 0.5, 1e308, 10**400, "", "x", "\0", True, [], {}, [[]], [None], [0, 0]]
MTL = "newmtl a\nKd 1 0 0\nKe 2 2 2\nTr 0.5\nillum 7\nTf 1 1 1\nbump -bm 2 a.png\nnorm a.png\n"
COLORS = "".join(f"property uchar {it}\n" for it in ("red", "green", "blue")), " 255 0 0"
UVS = "property list uchar float texcoord\nproperty int texnumber\n", " 8 0 0 0 1 1 1 1 0 0"


def binary_ply():
    head = ply().partition("end_header")[0].replace("ascii", "binary_big_endian")
    faces = b"".join(struct.pack(">B4i", 4, *quad) for quad in QUADS)
    return f"{head}end_header\n".encode() + POINTS.astype(">f8").tobytes() + faces


def scene_file():
    lens = {"type": "orthographic", "orthographic": {"xmag": 1, "ymag": 1}}
    nodes = [{"children": [1], "translation": [1e7, 0, 0]}, {"mesh": 0, "scale": [1] * 3}]
    return gltf(nodes, scenes=[{"nodes": [0]}], cameras=[lens], images=[{"uri": "a.png"}])


def glb():
    text = scene_file().encode()
    head = struct.pack("<4sIII4s", b"glTF", 2, 32 + len(text), len(text), b"JSON")
    return head + text + b"\4\0\0\0BIN\0four"


SEEDS = {
    "a.obj": obj(head="mtllib a.mtl\nusemtl a\n", vertex="v {} 255 0 0").encode(),
    "a.mtl": MTL.encode(),
    "text.stl": text_stl().encode(),
    "binary.stl": binary_stl(b"COLOR=abcd", 31),
    "text.ply": ply(head="comment TextureFile a.png\n", vertex=COLORS, face=UVS).encode(),
    "strips.ply": ply().replace("element face", "element tristrips").encode(),
    "binary.ply": binary_ply(),
    "a.glb": glb(),
    "a.gltf": scene_file().encode(),
}


def damaged(data, dice):
    at, kind = dice.randrange(len(data) + 1), dice.randrange(6)
    if kind == 0:
        return data[:at] + data[at + dice.choice([1, 7, 60, 9999]) :]
    if kind == 1:
        return data[:at] + dice.randbytes(4) + data[at + 4 :]
    words = re.split(rb"(\s)", data)
    words[dice.randrange(0, len(words), 2)] = dice.choice(WORDS)
    return b"".join(words)


def mistyped(data, dice):
    def slots(value):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            if isinstance(value[key], dict | list):
                yield from slots(value[key])

    document = json.loads(data)
    holder, key = dice.choice(list(slots(document)))
    holder[key] = dice.choice(VALUES)
    return json.dumps(document).encode()


@pytest.mark.parametrize("name", SEEDS)
def test_a_damaged_file_is_read_or_refused(tmp_path, name):
    dice, path, scratch = random.Random(name), tmp_path / name, tmp_path / "scratch"
    scratch.mkdir()
    for each in ("a.obj", "a.mtl", "a.png"):
        (tmp_path / each).write_bytes(SEEDS.get(each, b""))
    model = path.with_suffix(".obj") if name == "a.mtl" else path
    prepare = {".obj": prepare_obj, ".stl": prepare_stl, ".ply": prepare_ply}.get(
        model.suffix, prepare_gltf
    )
    path.write_bytes(SEEDS[name])
    assert prepare(model, scratch).content
    for _ in range(ROUNDS):
        data = SEEDS[name]
        for _ in range(dice.randint(1, 3)):
            data = (mistyped if name == "a.gltf" else damaged)(data, dice)
        path.write_bytes(data)
        with suppress(InputError):
            prepare(model, scratch)
