"""OBJ, STL and PLY files, as other programs write them."""

import re
import struct

import bpy
import numpy as np
import pytest
from PIL import Image
from support import model_files as files
from support.model_files import POINTS, QUADS, TRIANGLES, share_of

from pbr_occt_addon.common import InputError
from pbr_occt_addon.formats.models.mtl import read_library
from pbr_occt_addon.formats.models.stl import prepare_stl

RED = "newmtl red\nKd 0.8 0 0\n"
USES_RED = "mtllib m.mtl\nusemtl red\n"
CLEAN = {"obj": files.obj(), "stl": files.text_stl(), "ply": files.ply(), "gltf": files.gltf()}
SAVED_AS = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "cr": lambda text: text.replace("\n", "\r"),
    "spaces": lambda text: text.replace(" ", " \t").replace("\n", "  \n\n  "),
    "no last line end": str.rstrip,
}
SPELLED = {"capitals": str.upper, "commas": lambda text: re.sub(r"(?<=\d)\.(?=\d)", ",", text)}
RGB = "property uchar red\nproperty uchar green\nproperty uchar blue\n"


def red_png(desk, name="Red Paint.png"):
    Image.new("RGB", (2, 2), (255, 0, 0)).save(desk.folder / name)


@pytest.mark.parametrize("kind", CLEAN)
def test_text_reads_alike_however_it_is_saved(desk, kind):
    clean = desk.render(f"a.{kind}", CLEAN[kind])
    assert (clean[..., 2] < 0.95).mean() > 0.25
    for name, save in (SAVED_AS | ({} if kind == "gltf" else SPELLED)).items():
        assert np.array_equal(desk.render(f"a.{kind}", save(CLEAN[kind])), clean), name
        assert not desk.said, name


@pytest.mark.once
def test_a_material_file_reads_alike_however_it_is_saved(desk):
    red_png(desk)
    library = "newmtl red\nKd 0.5 0.5 0.5\nd 0.75\nmap_Kd -s 1 1 1 Red Paint.png\n"
    desk.write("m.mtl", library)
    clean = desk.render("a.obj", files.obj(head=USES_RED))
    assert share_of(clean, 0) > 0.2
    others = [library.replace("d 0.75", "Tr 0.25"), library.replace("map_Kd", "map_kd")]
    others += [library.replace("Red Paint", r"C:\Users\me\maps\RED paint")]
    for text in others + [save(library) for save in SAVED_AS.values()]:
        desk.write("m.mtl", text)
        assert np.array_equal(desk.render("a.obj", files.obj(head=USES_RED)), clean), text
        assert not desk.said


@pytest.mark.once
def test_spare_bytes_after_a_binary_stl_are_passed_over(desk):
    clean = desk.render("a.stl", CLEAN["stl"])
    for spare in (b"", b"\r\n", b"endsolid part\n", bytes(100)):
        assert np.array_equal(desk.render("a.stl", files.binary_stl() + spare), clean)
        assert not desk.said


def binary_ply(order):
    """Quads and triangles mixed, each with a colour after its list."""
    faces = [*QUADS[:3], *TRIANGLES[6:]]
    head = files.ply(face=(RGB, "")).partition("end_header")[0].replace("face 6", "face 9")
    head = head.replace("ascii", f"binary_{'big' if order == '>' else 'little'}_endian")
    body = (struct.pack(f"{order}B{len(it)}i3B", len(it), *it, 255, 0, 0) for it in faces)
    return f"{head}end_header\n".encode() + POINTS.astype(f"{order}f8").tobytes() + b"".join(body)


TEXTURE = "comment TextureFile Red Paint.png\n"
RED_MODELS = {
    "vertex.obj": files.obj(vertex="v {} 1 0 0"),
    "vertex to 255.obj": files.obj(vertex="v {} 200 10 10"),
    "vertex under a grey material.obj": files.obj(head="usemtl (null)\n", vertex="v {} 1 0 0"),
    "most vertices.obj": "v 0 0 0\n"
    + files.rows("v {} 1 0 0", POINTS)
    + files.rows("f {}", QUADS + 2),
    "material.obj": files.obj(head=USES_RED),
    "material over white vertices.obj": files.obj(head=USES_RED, vertex="v {} 1 1 1"),
    "polypaint.obj": files.obj().replace("f ", "#MRGB " + "ffff0000" * 8 + "\nf ", 1),
    "vertex.ply": files.ply(vertex=(RGB, " 255 0 0")),
    "float.ply": files.ply(vertex=(RGB.replace("uchar", "float32"), " 1 0 0")),
    "diffuse.ply": files.ply(vertex=(RGB.replace("uchar ", "uchar diffuse_"), " 255 0 0")),
    "face.ply": files.ply(face=(RGB, " 255 0 0")),
    "little.ply": binary_ply("<"),
    "big.ply": binary_ply(">"),
    "texture.ply": files.ply(head=TEXTURE, vertex=("property float s\nproperty float t\n", " 0 1")),
    "texture by face.ply": files.ply(
        head=TEXTURE, face=("property list uchar float texcoord\n", " 8 0 0 1 0 1 1 0 1")
    ),
    "viscam.stl": files.binary_stl(word=0x8000 | 31 << 10),
    "magics.stl": files.binary_stl(b"COLOR=\0\0\xff\xff", word=31),
    "magics part.stl": files.binary_stl(b"COLOR=\xff\0\0\xff", word=0x8000),
}


@pytest.mark.parametrize("name", RED_MODELS)
def test_a_red_model_is_red(desk, name):
    red_png(desk)
    desk.write("m.mtl", RED)
    picture = desk.render(name, RED_MODELS[name])
    assert share_of(picture, 0) > 0.25 and picture.max() < 1.1
    assert not desk.said


@pytest.mark.once
def test_triangle_strips_are_faces(desk):
    head = files.ply().partition("end_header")[0].replace("face 6", "tristrips 1")
    strips = " ".join(f"{a} {b} {d} {c} -1" for a, b, c, d in QUADS)
    text = f"{head}end_header\n{files.rows('{}', POINTS)}30 {strips}\n"
    np.testing.assert_allclose(desk.render("a.ply", text), desk.render("b.ply", CLEAN["ply"]), 1e-3)


@pytest.mark.parametrize(("model", "is_glass"), [(2, False), (4, False), (7, True)])
def test_a_filter_colour_makes_glass_only_of_glass(desk, model, is_glass):
    desk.write(
        "m.mtl", f"newmtl grey\nillum {model}\nd 1\nKa 0\nKd 0.5\nTf 1 1 1\n{RED}Ke 20 0 0\n"
    )
    inner = files.rows("v {}", POINTS / 2) + "usemtl red\n" + files.rows("f {}", QUADS + 9)
    picture = desk.render("a.obj", files.obj(head="mtllib m.mtl\nusemtl grey\n") + inner)
    assert (share_of(picture, 0) > 0) == is_glass


def test_a_grey_bump_map_holds_heights_and_not_normals(desk):
    Image.new("L", (2, 2), 60).save(desk.folder / "level.png")
    desk.write("m.mtl", RED + "bump level.png\n")
    desk.render("a.obj", files.obj(head=USES_RED))
    kinds = {node.type for node in bpy.data.materials["red"].node_tree.nodes}
    assert "BUMP" in kinds and "NORMAL_MAP" not in kinds


@pytest.mark.once
@pytest.mark.parametrize("write", [files.obj, files.text_stl, files.ply])
def test_survey_coordinates_look_as_at_the_origin(desk, write):
    name, points = f"a.{write.__name__[-3:]}", POINTS * (0.1, 0.13, 0.17)
    near = desk.render(name, write(points))
    far = desk.render(name, write(points + np.array([500_000.3, 5_400_000.7, 300])))
    np.testing.assert_allclose(far, near, atol=1e-3)
    assert desk.warned("single precision", "5400000.7")


@pytest.mark.parametrize("size", [2e-7, 2e-6, 2000])
def test_a_part_of_any_size_fills_the_picture(desk, size):
    picture = desk.render("a.obj", files.obj(POINTS * size / 2, vertex="v {} 1 0 0"))
    rows = np.nonzero(picture[..., 2] < 0.5)[0]
    assert 0 < rows.min() < 8 and 24 < rows.max() < 31
    assert picture[16, 24, 0] == pytest.approx(1, abs=0.1) and share_of(picture, 0) > 0.25


LOSSES = {
    "gone.mtl": ("obj", files.obj(head="mtllib gone.mtl\nusemtl red\n")),
    "teak": ("obj", files.obj(head="mtllib m.mtl\nusemtl teak\n")),
    "gone.png": ("obj", files.obj(head="mtllib textured.mtl\nusemtl red\n")),
    "lines and points": ("obj", files.obj() + "l 1 8\np 2\n"),
    "free-form": ("obj", files.obj() + "cstype bezier\ndeg 3\ncurv 0 1 1 2 3 4\nend\n"),
    "39 more": ("obj", files.obj() + "".join(f"f 1 2 {n}\n" for n in range(20, 60))),
    "Red Paint.png": ("ply", RED_MODELS["texture.ply"]),
}


@pytest.mark.parametrize("words", LOSSES)
def test_what_is_lost_is_named_once(desk, words):
    desk.write("m.mtl", RED)
    desk.write("textured.mtl", RED + "map_Kd gone.png\n")
    desk.render("a." + LOSSES[words][0], LOSSES[words][1])
    assert desk.warned("Warning", words) and len(desk.said) == 1, desk.said


@pytest.mark.once
def test_check_and_export_load_as_render_does(desk):
    path = desk.write("a.obj", files.obj(head="mtllib gone.mtl\n").encode("utf-16"))
    assert desk.run("check", path) in (0, 3) and desk.warned("gone.mtl")
    assert desk.run("export", path, "-o", desk.folder / "out", "--env", desk.white) == 0
    assert desk.warned("gone.mtl")


@pytest.mark.once
@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.obj", files.obj().replace("1.0", "one", 1), '"-one"'),
        ("a.obj", "v 1 2\n" + files.obj(), "fewer than three"),
        ("a.ply", files.ply().replace("4 0 1 3 2", "4 0 1 3 8"), "beyond the 8"),
        ("a.ply", files.ply().replace("face 6", "face 5"), "more numbers"),
        ("a.ply", files.ply().replace("face 6", "face 7"), "cut short"),
        ("a.stl", files.text_stl().replace("endloop", "vertex 0 0 0\nendloop", 1), "facet"),
    ],
    ids=lambda value: value[:20],
)
def test_a_file_that_contradicts_itself_is_refused(desk, name, content, cause):
    assert cause in desk.refusal(name, content)


@pytest.mark.once
@pytest.mark.parametrize(
    ("stored", "meant"),
    [
        (["8 8 8", "255 51 0", "1 1 1"], [[8 / 255] * 3, [1, 0.2, 0], [1 / 255] * 3]),
        (["8 8 8"], [[8 / 255] * 3]),
        (["0.5 0.5 0.5", "1 1 1", "255 0 0"], [[0.5] * 3, [1] * 3, [1, 0, 0]]),
    ],
)
def test_a_material_file_has_one_scale_of_colours(tmp_path, stored, meant):
    path = tmp_path / "a.mtl"
    path.write_text("".join(f"newmtl m{n}\nKd {it}\n" for n, it in enumerate(stored)))
    lines = read_library(path, []).splitlines()
    found = [line.split()[1:] for line in lines if line.startswith("Kd")]
    np.testing.assert_allclose(np.array(found, float), meant, atol=1e-5)


@pytest.mark.once
@pytest.mark.parametrize("order", [1, -1])
def test_a_normal_map_outranks_a_bump_map_which_is_named(tmp_path, order):
    (tmp_path / "n.png").touch(), (tmp_path / "b.png").touch()
    (tmp_path / "a.mtl").write_text(
        "\n".join(["newmtl Hide", *["norm n.png", "bump b.png"][::order]])
    )
    text = read_library(tmp_path / "a.mtl", warnings := [])
    assert "n.png" in text and "b.png" not in text
    assert len(warnings) == 1 and 'bump map of "Hide"' in warnings[0]


@pytest.mark.once
def test_only_a_clean_text_stl_goes_to_blender_as_it_is(tmp_path):
    def is_copied(text):
        (tmp_path / "a.stl").write_text(text)
        (tmp_path / "copies").mkdir(exist_ok=True)
        return prepare_stl(tmp_path / "a.stl", tmp_path / "copies").content.parent != tmp_path

    assert not is_copied(files.text_stl())
    assert is_copied(files.text_stl().replace(".", ",")) and is_copied(files.text_stl(POINTS + 1e7))
    with pytest.raises(InputError):
        is_copied(files.text_stl().replace("vertex 1.0 1.0 1.0", "vertex 1.0 1.0", 1))
