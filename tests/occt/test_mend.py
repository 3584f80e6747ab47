"""Each mend in the real viewer, beside the Standard look and the export that is not mended."""

import bpy
import numpy as np
import pytest
from support import build
from support.build import node
from support.occt import judge
from support.occt.cases import CASES, Stage, quarters
from support.occt.viewer import render_all, require_viewer

from pbr_occt_addon.progress import finish

QUICK = {"PbrEnvPow2Size": 5}


def ripples():
    """A normal map that leans differently along both axes."""
    x, y = np.meshgrid(*[np.linspace(0, 2 * np.pi, 32, endpoint=False)] * 2)
    normals = np.dstack([0.7 * np.sin(x), 0.3 + 0.5 * np.cos(y), np.ones_like(x)])
    return 0.5 + 0.5 * normals / np.linalg.norm(normals, axis=2, keepdims=True)


def rippled(stage, inputs=None):
    stage.sun.location = (3, 3, 3)
    build.aim(stage.sun)
    image = stage.image(ripples(), "Non-Color", inputs)
    stage.set("Normal", node(stage.tree, "NormalMap", {"Color": image.outputs[0]}).outputs[0])


def a_turned_and_repeated_normal_map(stage):
    uv = node(stage.tree, "TexCoord").outputs["UV"]
    moves = {"Vector": uv, "Rotation": (0, 0, 2), "Scale": (-2, 2, 1), "Location": (0.3, 0.1, 0)}
    rippled(stage, {0: node(stage.tree, "Mapping", moves).outputs[0]})


def a_normal_map_under_a_negative_scale(stage):
    rippled(stage)
    stage.card.scale, stage.material.use_backface_culling = (-1, 1.2, 1), True


def a_solid_texture_on_a_mesh_without_uvs(stage):
    stage.card.hide_render, stage.sun.data.use_shadow = True, False
    made = build.primitive("monkey", stage.material, smooth=True, size=1.5, calc_uvs=False)
    made.scale = 1, 1.2, 0.8
    build.world((0.3, 0.3, 0.3))
    place = node(stage.tree, "TexCoord").outputs["Object"]
    noise = node(stage.tree, "TexNoise", {"Vector": place, "Scale": 2, "Detail": 0})
    stage.set("Base Color", noise.outputs["Color"])


def a_bump_on_a_mirrored_mesh_with_its_own_normals(stage):
    stage.card.hide_render, stage.sun.data.use_shadow, stage.sun.data.energy = True, False, 2
    made = build.primitive("uv_sphere", stage.material, smooth=True, radius=1.2)
    made.scale.x = -1
    leaning = [np.add(it.co, (0.2, 0, 0)) for it in made.data.vertices]
    made.data.normals_split_custom_set_from_vertices([it / np.linalg.norm(it) for it in leaning])
    noise = node(stage.tree, "TexNoise", {"Scale": 3, "Detail": 0})
    bump = node(stage.tree, "Bump", {"Height": noise.outputs[0], "Distance": 1})
    stage.set("Normal", bump.outputs[0])


def copies_that_differ_by_their_place(stage):
    stage.card.scale, stage.card.location.x = (0.5,) * 3, -0.5
    build.link("Copy", stage.card.data, (0.5, 0.3, 0)).scale = (0.5,) * 3
    stage.set("Base Color", node(stage.tree, "NewGeometry").outputs["Position"])


def one_faulty_material_beside_a_sound_one(stage):
    stage.card.hide_render = True
    grid = build.primitive("grid", stage.material, x_subdivisions=2, y_subdivisions=2)
    stage.set("Base Color", stage.image(quarters()).outputs[0])
    grid.data.materials.append(other := build.pbr(roughness=0.8))
    grid.data.polygons[1].material_index = 1
    gradient = node(other.node_tree, "TexGradient").outputs[0]
    other.node_tree.links.new(gradient, other.node_tree.nodes["Shader"].inputs["Base Color"])


def glass_before_a_card(stage):
    stage.sun.data.use_shadow = False
    pane = build.pbr((1, 1, 1), roughness=0.1, **{"Transmission Weight": 1})
    build.primitive("plane", pane, location=(0, 0, 0.2))


def a_veil(stage):
    stage.set("Base Color", (0.4, 0.3, 0.2, 1))
    stage.set("Alpha", 0.4)


def a_large_area_lamp_to_one_side(stage):
    stage.lamp("AREA", (1, 0, 2), 40, size=2, target=(1.5, 0, 0))


def of_the_check(name):
    return lambda stage: CASES[name][1](stage, True)


OWN = [
    a_turned_and_repeated_normal_map,
    a_normal_map_under_a_negative_scale,
    a_solid_texture_on_a_mesh_without_uvs,
    a_bump_on_a_mirrored_mesh_with_its_own_normals,
    copies_that_differ_by_their_place,
    one_faulty_material_beside_a_sound_one,
    glass_before_a_card,
    a_veil,
    a_large_area_lamp_to_one_side,
]
OF_THE_CHECK = [
    "a_mix_is_its_first_principled",
    "an_unlit_colour_is_lit",
    "a_white_rough_metal_is_plastic",
    "vertex_colours_are_white",
    "a_mapping_is_dropped",
    "an_image_repeats",
    "a_colour_is_srgb",
    "a_normal_map_has_full_strength",
    "an_occlusion_map_has_full_strength",
    "emission_stops_at_one",
    "unlinked_alpha_darkens",
    "a_metal_is_not_cut_out",
    "no_material_is_white",
    "the_first_uv_map_is_used",
    "mirrored_uvs_invert_green",
    "a_normal_map_without_uvs_is_black",
    "a_mirrored_face_is_lit_from_behind",
]
SCENES = {it.__name__: it for it in OWN} | {name: of_the_check(name) for name in OF_THE_CHECK}


@pytest.fixture(scope="module")
def pictures(addon, tmp_path_factory):
    require_viewer()
    folder, made = tmp_path_factory.mktemp("mends"), {}
    for name, make in SCENES.items():
        stage = Stage()
        make(stage)
        paths = [judge.export(folder / f"{name}{it}", it, params=QUICK) for it in (False, True)]
        stage.scene.pbr_occt.look = "STANDARD"
        made[name] = paths, judge.f12()
    render_all([path for paths, _ in made.values() for path in paths])
    return {
        name: (*(judge.read_bytes(it.with_suffix(".png")) for it in paths), standard)
        for name, (paths, standard) in made.items()
    }


@pytest.mark.once
@pytest.mark.parametrize("name", SCENES)
def test_the_viewer_comes_nearer_to_the_standard_look(pictures, name):
    plain, mended, standard = pictures[name]
    before, after = abs(plain - standard).mean(), abs(mended - standard).mean()
    print(f"{name}: {before:.1f} -> {after:.1f}")
    assert before > 5 and after < before / 3


def mend_steps(folder):
    from pbr_occt_addon.blender.occt.export import export_steps

    return export_steps(bpy.context, folder, mend=True)


def mend(folder):
    return [str(it) for it in finish(mend_steps(folder))]


def test_it_reports_and_leaves_the_users_file_as_it_was(addon, tmp_path):
    def state():
        kinds = ("objects", "meshes", "materials", "images", "scenes", "collections", "lights")
        names = [set(getattr(bpy.data, kind).keys()) - {"Render Result"} for kind in kinds]
        context = bpy.context
        mesh = (
            len(made.data.uv_layers),
            made.data.materials[:],
            made.scale[:],
            len(stage.tree.nodes),
        )
        return names, mesh, context.scene, context.mode, context.object, context.selected_objects

    stage = Stage()
    a_solid_texture_on_a_mesh_without_uvs(stage)
    made = bpy.context.object
    made.scale.x, stage.camera.data.shift_x = -1, 0.1
    build.lamp("AREA", (0, 0, 3), 10)
    bpy.ops.object.mode_set(mode="EDIT")
    before = state()
    report = mend(tmp_path)
    assert state() == before
    assert sorted(line.split('"')[0] for line in report) == [
        "Mended: Lamp ",
        "Mended: Material ",
        "Mended: Object ",
        "Not mended: Camera ",
    ]
    assert "maps of 1024 x 1024 on new UVs (nodes)" in "".join(report)

    steps = mend_steps(tmp_path / "cancelled")
    next(steps)
    steps.close()
    assert state() == before and not (tmp_path / "cancelled").exists()


def test_what_no_texture_can_hold_is_named(addon, tmp_path):
    stage = Stage()
    stage.set("Base Color", node(stage.tree, "TexCoord").outputs["Window"])
    assert [line[:20] for line in mend(tmp_path)] == ["Not mended: Material"]
    stage.set("Base Color", node(stage.tree, "LayerWeight").outputs["Facing"])
    assert "head on" in mend(tmp_path)[-1]


def test_the_command_prints_its_report(addon, tmp_path, capfd):
    from pbr_occt_addon.blender.cli import run

    a_large_area_lamp_to_one_side(Stage())
    bpy.ops.wm.save_as_mainfile(filepath=(scene := str(tmp_path / "scene.blend")), copy=True)
    capfd.readouterr()
    assert run(["export", scene, "-o", str(tmp_path / "out"), "--mend"]) == 0
    first, second, *_ = capfd.readouterr().out.splitlines()
    assert first.startswith('Mended: Lamp "AREA": a wide spot') and second == "1 mended"
