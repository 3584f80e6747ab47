# ruff: noqa: RUF001
"""What other programs write, and viewers have got wrong."""

import gzip
import zipfile

import numpy as np
import pytest
from support.cad.iges_writer import cube_lines
from support.cad.reading import read
from support.cad.step_writer import Step, row, triple
from support.images import read_image
from support.model_files import POINTS, QUADS
from support.shared import shared

from pbr_occt_addon.common import InputError
from pbr_occt_addon.formats.cad.code_pages import decoded

pytestmark = pytest.mark.once
RED, GREEN, BLUE = (1, 0, 0), (0, 1, 0), (0, 0, 1)


def opaque(*colors):
    return {(*color, 1) for color in colors}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "case.step"


def mesh_cube(step, form, winding, normals):
    """Of 10 mm. `winding` says for each side whether it is written the wrong way round."""
    points = step.add(f"COORDINATES_LIST('',8,{row(map(triple, 5 + 5 * POINTS))})")
    quads = [
        quad[::-1] if is_wrong else quad for quad, is_wrong in zip(QUADS, winding, strict=True)
    ]
    if form == "one face":
        fans = row(row(quad + 1) for quad in quads)
        faces = [step.add(f"COMPLEX_TRIANGULATED_FACE('',{points},8,(),$,(),(),{fans})")]
        return step.add(f"TESSELLATED_SOLID('',{row(faces)},$)")
    lists = {
        "triangles": "((1,2,3),(1,3,4))",
        "strip": "((1,2,4,3)),()",
        "strip with repeats": "((1,2,4,4,4,2,3)),()",
        "fan": "(),((1,2,3,4))",
    }[form]
    kind = "TRIANGULATED_FACE" if form == "triangles" else "COMPLEX_TRIANGULATED_FACE"
    faces = []
    for quad in quads:
        given = row([triple(POINTS[quad].mean(axis=0))] * normals)
        faces.append(step.add(f"{kind}('',{points},4,{given},$,{row(quad + 1)},{lists})"))
    return step.add(f"TESSELLATED_SOLID('',{row(faces)},$)")


@pytest.mark.parametrize(
    "form, winding, normals",
    [
        *((form, [0, 1] * 3, 1) for form in ("triangles", "strip", "fan")),
        ("strip", [1] * 6, 4),
        ("strip", [0] * 6, 0),
        ("fan", [1] * 6, 0),
        ("strip with repeats", [0] * 6, 1),
        ("one face", [0] * 6, 0),
    ],
)
def test_triangles_in_place_of_surfaces_give_the_solid_with_flat_faces(
    path, form, winding, normals
):
    step = Step()
    step.paint(solid := mesh_cube(step, form, winding, normals), RED)
    step.product("cube", [solid], kind="TESSELLATED_SHAPE_REPRESENTATION")
    (cube,), warnings = read(step.write(path))
    assert not warnings and cube.palette == opaque(RED)
    assert cube.is_closed and cube.volume == pytest.approx(1000)
    outward = (cube.corners.mean(axis=1) - 5) / 5
    outward = np.where(abs(outward) > 0.99, outward, 0)
    np.testing.assert_allclose(cube.normals, outward[:, None].repeat(3, axis=1), atol=1e-5)


@pytest.mark.parametrize("link", ["relationship", "second shape"])
@pytest.mark.parametrize("is_apart", [False, True])
def test_a_body_that_is_given_twice_is_shown_once(path, link, is_apart):
    step = Step()
    part = step.part("cube", (0.01,) * 3, GREEN)
    solid = mesh_cube(step, "fan", [0] * 6, 1)
    mesh = step.add(f"TESSELLATED_SHAPE_REPRESENTATION('',({solid}),{step.context('mm')})")
    if link == "relationship":
        step.add(f"SHAPE_REPRESENTATION_RELATIONSHIP('','',{part.representation},{mesh})")
    else:
        step.add(f"SHAPE_DEFINITION_REPRESENTATION({part.shape},{mesh})")
    (cube,), _ = read(step.write(path), separate_bodies=is_apart)
    assert len(cube.corners) == 12 and cube.palette == opaque(GREEN)


@pytest.mark.parametrize("name", ["brep-and-mesh.step", "meshed.brep"])
def test_surfaces_count_before_the_triangles_that_come_with_them(samples, name):
    path = samples / name if name.endswith("brep") else shared(f"assets/hard/cad/{name}")
    (coarse,), (fine,) = (read(path, fineness=it)[0] for it in ("COARSE", "FINE"))
    assert len(coarse.corners) < len(fine.corners) / 3
    assert fine.volume == pytest.approx(np.pi * 5**2 * 20, rel=1e-3)


def test_a_colour_on_one_use_of_an_assembly_a_body_or_a_face(path):
    step = Step()
    (lid, faces), (tray, _) = step.box((0, 0, 0), (1, 1, 1)), step.box((0, 0, 2), (1, 1, 3))
    step.paint(lid, RED), step.paint(tray, RED)
    case, pair, top = step.product("case", [lid, tray]), step.product("pair"), step.product("top")
    inner = [step.place(pair, case, (2 * at, 0, 0), name=it) for at, it in enumerate("ab")]
    outer = [step.place(top, pair, (0, 2 * at, 0), name=it) for at, it in enumerate("xyz")]
    step.paint(pair.representation, BLUE, uses=[outer[0]])
    step.paint(tray, GREEN, uses=[outer[1], inner[0]])
    step.paint(faces[5], BLUE, uses=[outer[2], inner[1]])
    shown = {"".join(it.path[1:]): it for it in read(step.write(path))[0]}
    assert {name: it.palette for name, it in shown.items()} == {
        **dict.fromkeys(("xa", "xb"), opaque(BLUE)),
        **dict.fromkeys(("yb", "za"), opaque(RED)),
        "ya": opaque(RED, GREEN),
        "zb": opaque(RED, BLUE),
    }
    assert shown["ya"].corners[shown["ya"].colors[:, 1] == 1, :, 2].min() == pytest.approx(2000)
    assert shown["zb"].corners[shown["zb"].colors[:, 2] == 1, :, 2] == pytest.approx(1000)


def test_a_scaled_mirror_image(path):
    step = Step()
    top, part = step.product("top"), step.part("part")
    step.place(top, part, (0.1, 0, 0), np.diag([2, 2, -2]))
    (shown,), warnings = read(step.write(path))
    assert not warnings
    np.testing.assert_allclose(shown.box, [(100, 0, -60), (120, 40, 0)], atol=1e-4)


@pytest.mark.parametrize(
    "page, names",
    [
        ("cp1252", "Gehäuse"),
        ("cp1252", "Pièce Écrou"),
        ("cp1252", "Größe Fuß Ø8"),
        ("cp1252", "Conexão Peça"),
        ("cp1250", "Śruba Łożysko Nakrętka Podkładka"),
        ("cp1251", "Вал Крышка"),
        ("cp1251", "КОРПУС"),
        ("cp1251", "Болт_М8 Деталь1"),
        ("cp1251", "Шестерня"),
        ("gbk", "齿轮 底板"),
        ("gbk", "零件1"),
        ("gbk", "摇臂 曲柄 飞轮 活塞"),
        ("cp932", "ボルト 歯車"),
        ("cp932", "ﾌﾞﾗｹｯﾄ ﾍﾞｰｽ"),
        ("cp932", "部品1 本体"),
        ("cp949", "볼트 너트"),
        ("cp949", "하우징 덮개"),
        ("cp950", "齒輪 底板"),
        ("cp950", "零件1 上蓋"),
        ("utf-8", "Ø8 Вал 底板 ねじ µm 90°"),
    ],
)
def test_names_in_a_code_page(page, names):
    expected = {name.encode(page): name for name in names.split()}
    assert decoded(expected) == (expected, "")


def test_a_code_page_in_doubt_gets_a_warning(path):
    step = Step(raw_names=True)
    step.part("艾宾")  # whose bytes are as good in Korean
    path.write_bytes(step.text().encode("gbk"))
    (warning,) = read(path)[1]
    assert "how its names are encoded" in warning


@pytest.mark.parametrize("look", ["standard", "occt-viewer", "realistic"])
def test_a_label_that_is_flush_with_a_case_covers_it_cleanly(desk, look):
    step, tilt = Step(), np.linalg.qr([[1, 0.2, 0.1], [0.1, 1, 0.3], [-0.2, -0.3, 1]])[0]
    tilt = tilt * np.sign(np.diag(tilt))
    top = step.product("top")
    step.place(top, step.part("label", (0.12, 0.12, 0.001), RED), tilt @ (0.01, 0.01, 0.009), tilt)
    step.place(top, step.part("case", (0.14, 0.14, 0.01), GREEN), turn=tilt)
    picture = desk.folder / "a.exr"
    words = "--view", "top", "--size", "64x64", "--samples", 1, "--env", desk.white, "--look", look
    assert desk.run("render", step.write(desk.folder / "a.step"), "-o", picture, *words) == 0
    middle = read_image(picture)[20:44, 20:44]
    assert (middle[..., 0] > 3 * middle[..., 1]).all()


def test_only_faces_that_overlap_are_lifted_and_their_bodies_stay_closed(path):
    step = Step()
    boxes = {
        "case": ((0, 0, 0), (100, 100, 10)),
        "label": ((10, 10, 9), (60, 60, 10)),
        "print": ((20, 20, 9.5), (30, 30, 10)),
        "beside": ((100, 0, 0), (120, 100, 10)),
        "on top": ((70, 70, 10), (80, 80, 20)),
    }
    step.product("all", [step.box(*np.divide(it, 1000), name)[0] for name, it in boxes.items()])
    shown = {it.path[-1]: it for it in read(step.write(path), separate_bodies=True)[0]}
    assert all(it.is_closed for it in shown.values())
    assert 10.005 < shown["label"].box[1, 2] < shown["print"].box[1, 2] - 0.005 < 10.05
    for name in ("case", "beside", "on top"):
        np.testing.assert_allclose(shown[name].box, boxes[name], atol=1e-4)


def test_a_clear_cover_stands_off_its_base(path):
    step = Step()
    step.paint(cover := step.box((0.01, 0.01, 0.01), (0.05, 0.05, 0.02))[0], BLUE, transparency=0.5)
    step.product("cover", [cover]), step.part("base", (0.1, 0.1, 0.01))
    cover, base = read(step.write(path))[0]
    assert 0.005 < cover.box[0, 2] - base.box[1, 2] < 0.05


def test_a_hidden_assembly_is_left_out_and_named(path):
    step = Step()
    top, inner = step.product("top"), step.product("inner")
    step.place(top, step.part("plain")), step.place(top, inner), step.place(inner, step.part("b"))
    step.add(f"INVISIBILITY(({inner.representation}))")
    (shown,), (warning,) = read(step.write(path))
    assert shown.path == ("top", "plain") and '"inner"' in warning


def test_iges_names_in_a_code_page(samples, tmp_path):
    data = (samples / "block.igs").read_bytes().replace(b"Block", "Винты".encode("cp1251"))
    (path := tmp_path / "a.igs").write_bytes(data)
    (block,), warnings = read(path)
    assert block.path == ("Винты",) and not warnings


def test_what_is_fully_transparent_is_shown_or_named(path):
    step = Step()
    step.paint(solid := step.box((0, 0, 0), (1, 1, 1))[0], RED, transparency=1)
    step.product("ghost", [solid])
    (ghost,), (warning,) = read(step.write(path))
    assert ghost.palette == opaque(RED) and "shown opaque" in warning
    step.part("other", color=BLUE)
    assert read(step.write(path))[1] == ['makes "ghost" fully transparent']


@pytest.mark.parametrize("what", ["solid", "style", "shape", "use"])
@pytest.mark.parametrize("by_layer", [False, True])
def test_a_hidden_part_is_left_out_and_named(path, what, by_layer):
    step = Step()
    solid, _ = step.box((0, 0, 0), (1, 1, 1))
    top, part = step.product("top"), step.product("secret", [solid])
    step.place(top, step.part("plain"), (2, 0, 0))
    use = step.place(top, part)
    item = {"solid": solid, "style": step.paint(solid, RED), "shape": part.representation}.get(what)
    item = item or step.paint(part.representation, RED, uses=[use])
    if by_layer:
        item = step.add(f"PRESENTATION_LAYER_ASSIGNMENT('off','',({item}))")
    step.add(f"INVISIBILITY(({item}))")
    (shown,), (warning,) = read(step.write(path))
    assert shown.path == ("top", "plain") and "hidden" in warning and '"secret"' in warning


def write_assembly(path, *files):
    step = Step()
    top = step.product(path.stem)
    for index, file in enumerate(files):
        step.place(top, step.elsewhere(f"part {index}", file), (0.1 * index, 0, 0))
    return step.write(path)


def write_part(path):
    step = Step()
    step.part(path.stem, color=RED)
    return step.write(path)


def test_part_files_are_found_as_windows_would(tmp_path):
    write_part(tmp_path / "Bolt.STEP"), write_part(tmp_path / "Sub" / "Öse.stp")
    write_assembly(tmp_path / "Sub" / "inner.stp", "ÖSE.STP")
    names = "BOLT.step", "sub\\INNER.stp", "C:\\Users\\me\\bolt.step"
    shown, warnings = read(write_assembly(tmp_path / "top.stp", *names))
    assert not warnings and [it.palette for it in shown] == [opaque(RED)] * 3


def test_a_damaged_part_file_is_named(tmp_path):
    text = write_part(tmp_path / "good.stp").read_text()
    (tmp_path / "short.stp").write_text(text[:2000])
    (tmp_path / "garbled.stp").write_text(text.replace("ENDSEC;\nEND", "#9999=((;\nENDSEC;\nEND"))
    (tmp_path / "holed.stp").write_text(text.replace("=PLANE(", "=PLAIN(", 1))
    names = "good.stp", "short.stp", "garbled.stp", "holed.stp"
    _, warnings = read(write_assembly(tmp_path / "top.stp", *names))
    assert [sum(f'"{name}"' in it for it in warnings) for name in names] == [0, 1, 1, 1]
    assert 'needs "short.stp", which is cut short' in warnings


@pytest.mark.parametrize("back", ["top.stp", "A.STP", "b.stp"])
def test_files_in_a_loop_are_refused(tmp_path, back):
    write_assembly(tmp_path / "a.stp", "b.stp"), write_assembly(tmp_path / "b.stp", back)
    with pytest.raises(InputError, match=f'in a loop: .*"b.stp" > "{back.lower()}"'):
        read(write_assembly(tmp_path / "top.stp", "a.stp"))


def test_compressed_and_binary_files(tmp_path, samples):
    part = write_part(tmp_path / "in" / "bolt.stp")
    (tmp_path / "a.stpZ").write_bytes(packed := gzip.compress(part.read_bytes()))
    (tmp_path / "b.igs.gz").write_bytes(gzip.compress((samples / "block.igs").read_bytes()))
    with zipfile.ZipFile(tmp_path / "c.stpz", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(part, "ISO-10303.p21")
    with zipfile.ZipFile(tmp_path / "d.zip", "w") as archive:
        archive.write(part, "job/bolt.stp")
        archive.write(write_assembly(tmp_path / "in" / "top.stp", "bolt.stp"), "job/top.stp")
        archive.writestr("job/read me.txt", "")
    (tmp_path / "e.bbrep").write_bytes(binary := (samples / "binary.brep").read_bytes())
    for path in (*tmp_path.glob("?.*"), samples / "binary.brep"):
        (shown,), warnings = read(path)
        assert not warnings and shown.volume == pytest.approx(6000)
    for name, data in (("cut.stpz", packed), ("cut.brep", binary)):
        (tmp_path / name).write_bytes(data[: len(data) // 2])
        with pytest.raises(InputError, match="cut short"):
            read(tmp_path / name)


IGES_FILES = {
    "remarks": b"\n".join(cube_lines(remark=b"a remark; 1, 2H")),
    "no start": b"\r\n".join(cube_lines(start=())),
    "many starts": b"\r".join(cube_lines(start=[b"", b"1H,,1H;", "Größe".encode()] * 400)),
    "free text first": b"Sent by mail\n\n" + b"\n".join(cube_lines()) + b"\n\n\x1a",
    "short start": b"\n".join([b"S      1", *cube_lines()[1:]]),
    "no line ends": b"".join(cube_lines()),
    "padded": b"   \n".join(cube_lines()),
}


@pytest.mark.parametrize("name", IGES_FILES)
def test_iges_as_writers_bend_it(tmp_path, name):
    (path := tmp_path / "cube.igs").write_bytes(IGES_FILES[name])
    (cube,), warnings = read(path)
    assert not warnings and cube.is_closed and cube.volume == pytest.approx(1000)


@pytest.mark.parametrize(
    "mangle, cause",
    [
        (lambda lines: lines[:1] + lines[3:], "no global section|belongs to no"),
        (lambda lines: lines[:4] + lines[5:], "odd number of lines"),
        (lambda lines: [*lines[:9], b"oops", *lines[9:]], "line 10 belongs to no section"),
        (lambda lines: lines[:-4] + lines[-1:], "line 11 has no parameters"),
        (lambda lines: [it.replace(b"128       1", b"128     one") for it in lines], "'one' where"),
        (lambda lines: [b"%-72bC      1" % b"", *lines], "compressed form"),
    ],
)
def test_malformed_iges_is_refused_for_its_true_cause(tmp_path, mangle, cause):
    (path := tmp_path / "cube.igs").write_bytes(b"\n".join(mangle(cube_lines())))
    with pytest.raises(InputError, match=cause):
        read(path)


def test_a_blanked_iges_surface_is_left_out_and_named(tmp_path):
    lines = cube_lines(hidden_top="Крышка".encode("cp1251"))
    (path := tmp_path / "cube.igs").write_bytes(b"\n".join(lines))
    (box,), (warning,) = read(path)
    assert len(box.corners) == 10 and "hidden" in warning and '"Крышка"' in warning


def test_loose_iges_surfaces_are_sewn(samples):
    (can,), warnings = read(samples / "can.igs")
    assert not warnings and can.is_closed
    assert can.volume == pytest.approx(np.pi * 5**2 * 20, rel=0.01)


def test_a_cone_that_occt_gives_up_on_is_meshed_with_no_crack():
    (part,), warnings = read(shared("assets/hard/cad/lost-cone.brep"))
    assert not warnings and part.is_closed


@pytest.mark.parametrize(
    "name",
    "board-liatris board-rp2040-matrix joystick mx-switch robot-arm sw-multibody xt60".split(),  # noqa: SIM905
)
def test_real_products_lose_nothing(name):
    path = shared(f"assets/products/{name}.step")
    shown, warnings = read(path, fineness="COARSE", separate_bodies=True, names_colors=True)
    assert not warnings
    text = path.read_bytes()
    bodies = text.count(b"MANIFOLD_SOLID_BREP") + text.count(b"SHELL_BASED_SURFACE_MODEL")
    assert len({it.part for it in shown}) == bodies
