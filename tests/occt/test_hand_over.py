"""The export, as the real viewer and the Draw Harness show it."""

import json
import os
import shutil
import subprocess

import bpy
import numpy as np
import pytest
from support import build
from support.occt import judge
from support.occt.cases import Stage, byte_image, quarters
from support.occt.showcase import showcase
from support.occt.viewer import PYTHON, render_all, require_viewer
from support.shared import ROOT

pytestmark = [pytest.mark.once, pytest.mark.usefixtures("addon")]

ODD = 'a "[exit 7]" $x {\\ é 😀'


def test_the_still_life_matches_f12(tmp_path):
    from pbr_occt_addon.formats.png import encode_png

    require_viewer()
    showcase()
    ours = judge.frame()
    render_all([judge.export(tmp_path)])
    theirs = judge.read_bytes(tmp_path / "viewer.png")
    (ROOT / "build").mkdir(exist_ok=True)
    pair = np.hstack([ours.pixels, np.full((len(theirs), 8, 3), 255), theirs])
    (ROOT / "build" / "occt-pair.png").write_bytes(encode_png(pair.astype(np.uint8)))
    judge.assert_within(ours, theirs, judge.TEXTURED)


def awkward_geometry():
    """What the exporter would otherwise write in a form that OCCT gets wrong."""
    judge.reset((256, 320))
    build.camera((0, -9, 2), type="ORTHO", ortho_scale=8)
    build.world(build.smooth_sky(), 0.4)
    build.lamp("SUN", (2, -3, 4), 2, use_shadow=False)
    paint = build.pbr(roughness=0.4)
    parent = build.primitive("uv_sphere", paint, smooth=True, location=(-1.5, 0, 2.5))
    parent.scale = (1.4, 0.8, 0.4)
    sheared = build.primitive("monkey", paint, location=(0, 0, -4), rotation=(0, 0.7, 0))
    sheared.parent = parent
    keyed = build.primitive("cube", paint, size=1, location=(1.8, 0, 2.5))
    keyed.shape_key_add()
    key = keyed.shape_key_add()
    key.data[1].co.z, key.value = 1.5, 0.7
    smooth = build.primitive("cube", paint, size=1.6, location=(1.8, 0, 0.5))
    smooth.modifiers.new("Smooth", "SUBSURF").show_viewport = False
    smooth.hide_viewport = True
    build.primitive("cone", paint).hide_render = True
    grid = build.primitive("plane", location=(-1.5, 0, -1.5), rotation=(1.57, 0, 0), size=1.5)
    grid.instance_type, grid.show_instancer_for_render = "VERTS", False
    build.primitive("ico_sphere", paint, radius=0.4).parent = grid
    text = build.link("Text", bpy.data.curves.new("Text", "FONT"), (0.5, 0, -2))
    text.data.body, text.data.extrude, text.rotation_euler.x = "OCCT", 0.1, 1.57


def an_assembly():
    """Scaled and mirrored parents, a hidden one, and a collection that is placed twice."""
    judge.reset((256, 256))
    build.camera((0, -9, 2), type="ORTHO", ortho_scale=8)
    build.world(build.smooth_sky(), 0.4)
    build.lamp("SUN", (2, -3, 4), 2, use_shadow=False)

    def part(name, parent, location, kind=None, scale=1):
        made = build.primitive(kind, build.pbr()) if kind else build.link(name, None)
        made.name, made.parent, made.location, made.scale = name, parent, location, (scale,) * 3
        made.rotation_euler = 0.3, 0.4, 0.2
        return made

    machine = part("Machine", None, (0, 0, 1), scale=0.5)
    body = part("Body", machine, (-3, 0, 2), "cube", scale=-1.2)
    cover = part("Cover", body, (0, 0, 2.5), "cube")
    cover.hide_render = True
    part("Head", cover, (0, 0, 0), "monkey", scale=-1)
    axle, shaft = bpy.data.collections.new("Axle"), part("Shaft", None, (0, 0, 0), "cylinder")
    for member in (shaft, part("Wheel", shaft, (0, 0, 1), "torus", scale=1.5)):
        member.users_collection[0].objects.unlink(member)
        axle.objects.link(member)
    for name, height in (("Front", 2), ("Rear", -4)):
        placed = part(name, machine, (3, 0, height))
        placed.instance_type, placed.instance_collection = "COLLECTION", axle


LIST_PARTS = """
import json, sys
from OCP import Message, RWGltf, TCollection, TDataStd, TDocStd, XCAFPrs
document = TDocStd.TDocStd_Document(TCollection.TCollection_ExtendedString("BinXCAF"))
reader = RWGltf.RWGltf_CafReader()
reader.SetDocument(document)
reader.Perform(TCollection.TCollection_AsciiString(sys.argv[1]), Message.Message_ProgressRange())
parts, explorer = [], XCAFPrs.XCAFPrs_DocumentExplorer(document, 0)
while explorer.More():
    name = TDataStd.TDataStd_Name()
    explorer.Current().Label.FindAttribute(name.GetID_s(), name)
    parts.append("-" * explorer.CurrentDepth() + name.Get().ToExtString())
    explorer.Next()
print(json.dumps(parts))
"""


def test_occt_reads_the_hierarchy_and_the_names(tmp_path):
    require_viewer()
    an_assembly()
    judge.export(tmp_path, mend=True)
    command = [os.environ[PYTHON], "-c", LIST_PARTS, tmp_path / "model.glb"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True)
    # In OCCT an assembly has no faces, so a parent's own mesh becomes its last part.
    axle = "--Shaft ---Wheel ---Cylinder"
    expected = f"Machine -Body --Cover ---Head --Cube -Front {axle} -Rear {axle}"
    assert json.loads(done.stdout.splitlines()[-1]) == expected.split()


def awkward_images(folder):
    """Formats that OCCT cannot read."""
    stage = Stage()
    settings = stage.scene.render.image_settings
    for index, (kind, depth) in enumerate([("WEBP", "8"), ("PNG", "16"), ("OPEN_EXR", "16")]):
        settings.file_format, settings.color_depth = kind, depth
        path = str(folder / f"image.{kind.lower()}")
        byte_image(quarters()).save_render(path)
        material = build.pbr()
        tree = material.node_tree
        texture = build.node(tree, "TexImage", image=bpy.data.images.load(path))
        tree.links.new(texture.outputs[0], tree.nodes["Shader"].inputs["Base Color"])
        build.primitive("plane", material, size=0.6, location=(0.62 * index - 0.62, 0, 0.001))


def shadows_of_every_kind():
    judge.reset((256, 256))
    build.camera((0, -7, 6))
    build.lamp("POINT", (0, -2, 1), 30, use_shadow=False)
    build.lamp("SPOT", (3, -2, 5), 600, spot_size=1.2, spot_blend=0.3)
    build.lamp("SUN", (-2, 0, 3), 1.2)
    build.primitive("plane", build.pbr((0.7, 0.7, 0.7)), size=7, rotation=(0, 0, 0.3))
    build.primitive("torus", build.pbr(), smooth=True, location=(0, 0, 1), rotation=(0.5, 0.4, 0))
    card = build.primitive("plane", build.pbr(), size=1, location=(-2, 1, 1), rotation=(3, 0, 0))
    card.active_material.use_backface_culling = True


def test_awkward_scenes_match_f12(tmp_path):
    require_viewer()
    cases = []
    for make, limits in (
        (awkward_geometry, judge.HDRI),
        (an_assembly, judge.HDRI),
        (lambda: awkward_images(tmp_path), judge.TEXTURED),
        (shadows_of_every_kind, judge.LAMPS),
    ):
        make()
        cases.append((judge.export(tmp_path / str(len(cases))), judge.frame(), limits))
    render_all([path for path, *_ in cases])
    for path, ours, limits in cases:
        judge.assert_within(ours, judge.read_bytes(path.with_suffix(".png")), limits)


def draw(folder):
    """Run the exported script as it is, from another folder. Returns its picture and its output."""
    if not shutil.which("occt-draw") or not shutil.which("xvfb-run"):
        pytest.skip("`occt-draw` or `xvfb-run` is not installed")
    home = folder.parent
    script = home / "run.tcl"
    script.write_text(
        "source [lindex [glob */view.tcl] 0]\nputs [vlight]\nvdump draw.png\nputs FINISHED\nexit\n"
    )
    command = ["xvfb-run", "-a", "-s", "-screen 0 1280x1024x24", "occt-draw", "-i", "-f", script]
    done = subprocess.run(
        command, cwd=home, stdin=subprocess.DEVNULL, capture_output=True, timeout=120, check=False
    )
    output = (done.stdout + done.stderr).decode(errors="replace")
    assert done.returncode == 0 and "FINISHED" in output, output
    return judge.read_bytes(home / "draw.png"), output


def test_the_draw_script_shows_the_still_life(tmp_path):
    showcase((320, 240)).render.film_transparent = True  # OCCT 7.6 smooths the background
    bpy.data.lights["SPOT"].use_shadow = False  # OCCT 7.6 has none
    for name in ("SUN", "Suzanne"):
        bpy.data.objects[name].name = f"{ODD} {name}"
    quote = "'" if os.name == "nt" else '"'  # Windows allows no " in a name
    folder = tmp_path / f"a [folder] $with {{odd{quote}signs"
    judge.export(folder)
    picture, output = draw(folder)
    assert 'a "[exit 7]" $x {\\ é' in output
    judge.assert_within(judge.frame(), picture, judge.TEXTURED)


def test_the_draw_script_shows_an_orthographic_portrait(tmp_path):
    awkward_geometry()
    judge.export(tmp_path / "out")
    judge.assert_within(judge.frame(), draw(tmp_path / "out")[0], judge.HDRI)
