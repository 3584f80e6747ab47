"""Any bytes give a result or a clear refusal. None of this starts OCCT."""

import gzip
import io
import random
import re
import zipfile
from contextlib import suppress

import pytest
from support.cad.iges_writer import cube_lines
from support.cad.step_writer import Step

from pbr_occt_addon.common import InputError
from pbr_occt_addon.formats.cad.code_pages import decoded
from pbr_occt_addon.formats.cad.iges import plain_iges
from pbr_occt_addon.formats.cad.packing import contents, unzipped
from pbr_occt_addon.formats.cad.signatures import check_file
from pbr_occt_addon.formats.cad.step.exchange import Exchange
from pbr_occt_addon.formats.cad.step.files import StepFiles

pytestmark = [pytest.mark.once, pytest.mark.filterwarnings("error")]
ODD = (
    *(b"", b"$", b"*", b"()", b"(())", b"(" * 50, b")", b"'", b"''", b"/*", b";", b",", b"\0"),
    *(b"#0", b"#9", b"#" + b"9" * 5000, b"-1", b"0", b"1E999", b"nan", b"9" * 5000, b"99999999H"),
    *(b"\xff\xfe", b"'\\X2\\D800\\X0\\'", b"'\\PI\\\\S\\a'", b"'..'", b"'" + b"a" * 300 + b"'"),
)


def mutations(data, count, seed=0):
    generator = random.Random(seed)
    tokens = re.findall(rb"#\d+|'[^']*'|[-\d.E+]+|\w+|.", data, re.S)
    for _ in range(count):
        mangled = tokens.copy()
        for _ in range(generator.choice((1, 3, 20))):
            other = generator.choice((ODD, tokens, [generator.randbytes(2)]))
            mangled[generator.randrange(len(mangled))] = generator.choice(other)
        yield b"".join(mangled)


def step_with_all_that_we_read():
    step = Step(raw_names=True)
    points = step.add("COORDINATES_LIST('',4,((0.,0.,0.),(1.,0.,0.),(0.,1.,0.),(1.,1.,1.)))")
    faces = (
        step.add(f"COMPLEX_TRIANGULATED_FACE('',{points},4,(),$,(),((1,2,3,4)),((4,1,2)))"),
        step.add(f"TRIANGULATED_FACE('',{points},3,((0.,0.,1.)),$,(1,2,3),((1,2,3)))"),
    )
    solid = step.add(f"TESSELLATED_SOLID('Вал',({','.join(faces)}),$)")
    top, part = step.product("top"), step.product("part", [solid])
    use = step.place(top, part, turn=[[-1, 0, 0], [0, 1, 0], [0, 0, 1]])
    styled = step.paint(solid, (1, 0, 0), "Gold", [use], 0.5)
    layer = step.add(f"PRESENTATION_LAYER_ASSIGNMENT('','',({part.representation},{solid}))")
    step.add(f"INVISIBILITY(({layer},{styled}))")
    step.paint(faces[0], (0, 1, 0), uses=[step.place(top, step.elsewhere("far", "FAR.stp"))])
    return step.text().encode("cp1251")


def test_mangled_step(tmp_path):
    (tmp_path / "far.stp").write_text(Step().text())
    for data in mutations(step_with_all_that_we_read(), 500):
        with suppress(InputError):
            StepFiles(tmp_path, keeps_names=True).copy(tmp_path / "top.stp", data)


def test_mangled_iges():
    for data in mutations(b"\n".join(cube_lines(remark=b"a; b", hidden_top=b"Top")), 1000):
        with suppress(InputError):
            assert {len(line) for line in plain_iges(data).copy.splitlines()} == {80}


def test_mangled_archives(tmp_path):
    text = Step().text().encode()
    with zipfile.ZipFile(zipped := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name in ("a.stp", "../in/b.stp"):
            archive.writestr(zipfile.ZipInfo(name), text + b"'b.stp'", zipfile.ZIP_DEFLATED)
    path = tmp_path / "deep" / "a.stpz"
    path.parent.mkdir()
    for packed in (gzip.compress(text, mtime=0), zipped.getvalue(), text.decode().encode("utf-16")):
        for data in mutations(packed, 200):
            path.write_bytes(data)
            with suppress(InputError):
                check_file(path)
                contents(unzipped(path, path.parent / "unzipped"))
    assert sorted(it.name for it in path.parent.iterdir()) == ["a.stpz", "unzipped"]


def test_any_bytes_are_some_name():
    generator = random.Random(0)
    for _ in range(300):
        names = [generator.randbytes(generator.randrange(1, 9)) for _ in range(3)]
        assert set(decoded(names)[0]) == set(names)


def test_strings_and_remarks_hide_what_looks_like_an_entity():
    file = Exchange(
        b"FILE_NAME('#1=A();');/* #2=A(); */#3 = /**/ a('it''s; \\X\\E4\\S\\d\\X2\\0416\\X0\\',\r\n"
        b"#4,(1.,-2.5E\n1),B(.T.));#4=(C(1)D((#3,#3)));"
    )
    (entity,) = file.all("A")
    assert len(file) == 2 and entity.text(0) == "it's; ääЖ"
    assert entity.numbers(2).tolist() == [1, -25]
    assert entity.entity(1).types == ["C", "D"] and entity.entity(1).entities(1) == [entity] * 2


def test_a_copy_differs_only_where_it_was_edited():
    file = Exchange(b"DATA;#20 = AB('/*');/* ' */#7=A(1.);#=A();#9=ABC(#8=A();ENDSEC;")
    (long,), (short,) = file.all("AB"), file.all("A")
    assert (file.rank(long), file.rank(short), len(file)) == (1, 2, 3) and not file.has("ABCD")
    file.replace(short, [file.add("C", [])])
    file.replace(long, ["b"], "B")
    expected = b"DATA;#20 = B('b');/* ' */#7=A(#21);#=A();#9=ABC(#8=A();#21=C();ENDSEC;"
    assert b"".join(file.copy()) == expected
