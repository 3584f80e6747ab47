"""What Blender's glTF importer ignores, misreads or cannot decode."""

import ctypes
import json
import sys

import bpy
import numpy as np
import pytest
from support.model_files import POINTS, TRIANGLES, data_uri, gltf, share_of
from support.shared import shared

from pbr_occt_addon.formats.models import meshopt
from pbr_occt_addon.formats.models.gltf import prepare_gltf

DRACO = "KHR_draco_mesh_compression"


def needs(name):
    return {"extensionsUsed": [name], "extensionsRequired": [name]}


def test_only_the_default_scene_counts(desk):
    lamp = {"extensions": {"KHR_lights_punctual": {"light": 0}}}
    text = gltf(
        [{"mesh": 1, "translation": [100, 0, 0]}, {"camera": 0}, lamp, {"mesh": 0}],
        scenes=[{"nodes": [0, 1, 2]}, {"nodes": [3]}],
        scene=1,
        cameras=[{"type": "perspective", "perspective": {"yfov": 0.5, "znear": 0.1}}],
        extensions={"KHR_lights_punctual": {"lights": [{"type": "point"}]}},
        extensionsUsed=["KHR_lights_punctual"],
    )
    picture = desk.render("two.gltf", text, own_light=True)
    assert share_of(picture, 1) > 0.2
    assert np.array_equal(picture, desk.render("one.gltf", gltf(), own_light=True))


def test_a_hidden_node_hides_its_children(desk):
    hidden = {"children": [2], "extensions": {"KHR_node_visibility": {"visible": False}}}
    nodes = [{"mesh": 0}, hidden, {"mesh": 1, "scale": [2, 2, 2]}]
    text = gltf(nodes, scenes=[{"nodes": [0, 1]}], **needs("KHR_node_visibility"))
    picture = desk.render("a.gltf", text)
    assert share_of(picture, 1) > 0.25 and share_of(picture, 0) == 0 and not desk.said


@pytest.mark.once
def test_indices_may_have_a_decimal_point(desk):
    text = json.dumps(json.loads(gltf(), parse_int=float))
    assert share_of(desk.render("a.gltf", text), 1) > 0.25


def test_a_morph_animation_in_another_scene_does_no_harm(desk):
    document = json.loads(gltf([{"mesh": 0}, {"mesh": 1}], scenes=[{"nodes": [0]}, {"nodes": [1]}]))
    document["meshes"][1]["primitives"][0]["targets"] = [{"POSITION": 0}]
    times = {"bufferView": 0, "componentType": 5126, "count": 1, "type": "SCALAR"}
    document["accessors"].append(times)
    channel = {"sampler": 0, "target": {"node": 1, "path": "weights"}}
    document["animations"] = [{"channels": [channel], "samplers": [{"input": 2, "output": 2}]}]
    assert share_of(desk.render("a.gltf", json.dumps(document)), 1) > 0.25 and not desk.said


def test_ignored_extensions_and_lines_are_named(desk):
    used = ["KHR_texture_transform", "EXT_lights_ies", "KHR_materials_flock"]
    text = gltf([{"mesh": 0}, {"mesh": 2}], extensionsUsed=used, extensionsRequired=used[2:])
    assert share_of(desk.render("a.gltf", text), 1) > 0.25
    assert desk.warned("ignores EXT_lights_ies, KHR_materials_flock;")
    assert desk.warned("lines and points") and len(desk.said) == 2


@pytest.mark.parametrize("size", ["100x60", "60x100"])
@pytest.mark.parametrize(
    "lens",
    [
        {"orthographic": {"xmag": 2, "ymag": 2, "znear": 0.1, "zfar": 20}},
        {"perspective": {"yfov": np.pi / 2, "aspectRatio": 1, "znear": 0.1}},
    ],
    ids=lambda lens: next(iter(lens)),
)
def test_a_camera_is_not_cropped_by_a_picture_of_another_shape(desk, lens, size):
    nodes = [{"mesh": 0, "scale": [1.8] * 3}, {"camera": 0, "translation": [0, 0, 3.8]}]
    text = gltf(nodes, cameras=[lens | {"type": next(iter(lens))}])
    covered = desk.render("a.gltf", text, size=size)[..., 2] < 0.5
    assert covered.any(axis=0).sum() == covered.any(axis=1).sum() == 0.9 * 60


@pytest.mark.once
def test_nodes_on_the_globe_look_as_at_the_origin(desk):
    def site(x):
        parts = [
            {"mesh": n, "scale": [0.1] * 3, "translation": [x + 0.3 * n, x, 0]} for n in (0, 1)
        ]
        root = {"children": [1, 2], "rotation": [0, 0.6, 0, 0.8]}
        return desk.render("a.gltf", gltf([root, *parts], scenes=[{"nodes": [0]}]))

    np.testing.assert_allclose(site(0), site(6_378_137.1), atol=1e-3)
    assert desk.warned("single precision")


def draco_cube():
    draco = pytest.importorskip("DracoPy")
    colors = np.tile(np.uint8([255, 0, 0]), (8, 1))
    data = draco.encode(POINTS, TRIANGLES, colors=colors)
    ids = {it["attribute_type"]: it["unique_id"] for it in draco.decode(data).attributes}
    packed = {DRACO: {"bufferView": 0, "attributes": {"POSITION": ids[0], "COLOR_0": ids[2]}}}
    part = {"attributes": {"POSITION": 0, "COLOR_0": 2}, "indices": 1, "extensions": packed}
    accessors = json.loads(gltf())["accessors"]
    for accessor in accessors:
        del accessor["bufferView"]
    accessors.append({"componentType": 5121, "normalized": True, "count": 8, "type": "VEC3"})
    return gltf(
        meshes=[{"primitives": [part]}],
        accessors=accessors,
        buffers=[{"byteLength": len(data), "uri": data_uri(data)}],
        bufferViews=[{"buffer": 0, "byteLength": len(data)}],
        **needs(DRACO),
    )


def test_draco_is_decoded(desk):
    plain = desk.render("plain.gltf", gltf())
    picture = desk.render("a.gltf", draco_cube())
    assert np.array_equal(picture[..., 2] < 0.5, plain[..., 2] < 0.5)
    assert share_of(picture, 0) > 0.25 and not desk.said


@pytest.mark.once
def test_without_dracopy_a_refusal_says_how_to_get_it(desk, monkeypatch):
    path = desk.write("in/a.gltf", draco_cube())
    monkeypatch.setitem(sys.modules, "DracoPy", None)
    refusal = prepare_gltf(path, desk.folder).undecoded
    assert "compressed" in refusal and "pip install DracoPy" in refusal


@pytest.mark.once
def test_damaged_draco_is_refused(desk):
    document = json.loads(draco_cube())
    document["bufferViews"][0]["byteLength"] //= 2
    assert "damaged" in desk.refusal("a.gltf", json.dumps(document))


@pytest.mark.once
def test_draco_with_normalised_positions_keeps_its_shape(desk):
    pytest.importorskip("DracoPy")
    desk.picture(shared("assets/hard/draco-normalised.gltf"))
    (obj,) = (it for it in bpy.data.objects if it.type == "MESH")
    np.testing.assert_allclose(obj.dimensions, np.array([32000, 9000, 32000]) / 32767, atol=1e-4)


@pytest.mark.once
def test_a_quantised_model_far_out_looks_as_its_twin_of_floats(desk):
    nodes = [{"mesh": 0, "translation": [3e6, 1e6, 0], "scale": [0.3] * 3}]
    document = json.loads(gltf(nodes, **needs("KHR_mesh_quantization")))
    data = (32767 * POINTS).astype("<i2").tobytes().ljust(96) + TRIANGLES.astype("<u2").tobytes()
    document["buffers"][0]["uri"] = data_uri(data)
    box = {"min": [-32767] * 3, "max": [32767] * 3}
    document["accessors"][0].update(box, componentType=5122, normalized=True)
    twin = desk.render("floats.gltf", gltf(nodes))
    np.testing.assert_allclose(desk.render("a.gltf", json.dumps(document)), twin, atol=1e-3)
    assert desk.warned("single precision")


@pytest.mark.skipif(not meshopt.library(), reason="this Blender has no meshopt library")
def test_meshopt_is_decoded(desk):
    def packed(function, values, *counts):
        room, size = ctypes.create_string_buffer(4096), ctypes.c_size_t
        encode = getattr(meshopt.library(), f"meshopt_encode{function}")
        length = encode(room, size(4096), values.tobytes(), *map(size, counts))
        return room.raw[:length]

    name, document = "EXT_meshopt_compression", json.loads(gltf())
    mantissas = POINTS.astype("<i4") & 0xFFFFFF  # with an exponent of 0
    parts = [
        packed("VertexBuffer", mantissas, 8, 12),
        packed("IndexBuffer", np.uint32(TRIANGLES), 36),
    ]
    hows = [
        {"byteStride": 12, "count": 8, "mode": "ATTRIBUTES", "filter": "EXPONENTIAL"},
        {"byteStride": 2, "count": 36, "mode": "TRIANGLES"},
    ]
    document["buffers"] = [{"byteLength": 168, "extensions": {name: {"fallback": True}}}]
    for view, part, how in zip(document["bufferViews"], parts, hows, strict=True):
        how |= {"buffer": len(document["buffers"]), "byteLength": len(part)}
        view["extensions"] = {name: how}
        document["buffers"].append({"byteLength": len(part), "uri": data_uri(part)})
    picture = desk.render("a.gltf", json.dumps(document | needs(name)))
    assert not desk.said
    np.testing.assert_allclose(picture, desk.render("plain.gltf", gltf()), atol=1e-5)
    hows[0]["byteLength"] -= 9
    assert "damaged" in desk.refusal("a.gltf", json.dumps(document | needs(name)))


def test_with_no_decoder_meshopt_is_refused_unless_the_file_has_a_plain_copy(desk, monkeypatch):
    monkeypatch.setattr(meshopt, "library", lambda: None)
    name, document = "EXT_meshopt_compression", json.loads(gltf())
    packed = {"buffer": 0, "byteLength": 9, "byteStride": 12, "count": 8, "mode": "ATTRIBUTES"}
    document["bufferViews"][0]["extensions"] = {name: packed}
    line = desk.refusal("a.gltf", json.dumps(document | needs(name)))
    assert "compressed" in line and "export it without" in line
    picture = desk.render("a.gltf", json.dumps(document | {"extensionsUsed": [name]}))
    assert share_of(picture, 1) > 0.25 and not desk.said


@pytest.mark.once
def test_ktx2_is_refused_in_plain_words(desk):
    name = "KHR_texture_basisu"
    textures = [{"extensions": {name: {"source": 0}}}]
    line = desk.refusal(
        "a.gltf", gltf(textures=textures, images=[{"uri": "a.ktx2"}], **needs(name))
    )
    assert "compressed" in line and "PNG or JPEG" in line


def test_a_buffer_is_found_as_windows_names_it_or_is_named(desk):
    desk.write(
        "Data/cube 1.bin", POINTS.astype("<f4").tobytes() + TRIANGLES.astype("<u2").tobytes()
    )
    text = gltf(buffers=[{"byteLength": 168, "uri": "data\\Cube%201.bin"}])
    assert share_of(desk.render("a.gltf", text), 1) > 0.25
    assert "gone.bin" in desk.refusal(
        "a.gltf", gltf(buffers=[{"byteLength": 9, "uri": "gone.bin"}])
    )


def test_forty_materials_with_one_trouble_make_one_line(desk):
    coat = {"extensions": {"KHR_materials_clearcoat": {"clearcoatFactor": 1}}}
    part = {"attributes": {"POSITION": 0}, "indices": 1}
    text = gltf(
        [{"mesh": n, "translation": [3 * n, 0, 0]} for n in range(40)],
        meshes=[{"primitives": [part | {"material": n}]} for n in range(40)],
        materials=[coat | {"name": f"Lacquer {n}"} for n in range(40)],
        extensionsUsed=["KHR_materials_clearcoat"],
    )
    desk.render("a.gltf", text)
    assert len(bpy.data.materials) == 40 and len(desk.said) == 1
    assert desk.warned("Materials ", *(f'"Lacquer {n}"' for n in range(40)))
