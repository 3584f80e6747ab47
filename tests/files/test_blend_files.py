""".blend files, from the command line."""

import bpy
import numpy as np
import pytest
from PIL import Image
from support import build
from support.images import render
from support.model_files import share_of

from pbr_occt_addon.blender.engine import notices
from pbr_occt_addon.scene.notice import Notice, merged


def saved(desk, name="shot.blend"):
    path = desk.folder / name
    bpy.ops.wm.save_as_mainfile(filepath=str(path), relative_remap=False, compress=False)
    return path


def shot(desk):
    return desk.picture(saved(desk), own_light=True)


def green_cube(**placement):
    return build.primitive("cube", build.matte((0, 0.8, 0)), **placement)


def move(obj, collection):
    obj.users_collection[0].objects.unlink(obj)
    collection.objects.link(obj)


def compositor(scene):
    """Returns the tree, its Render Layers node and the socket of its result."""
    if bpy.app.version >= (5, 0):
        tree = scene.compositing_node_group = bpy.data.node_groups.new("Post", "CompositorNodeTree")
        tree.interface.new_socket("Image", in_out="OUTPUT", socket_type="NodeSocketColor")
        result = tree.nodes.new("NodeGroupOutput")
    else:
        scene.use_nodes = True
        tree = scene.node_tree
        tree.nodes.clear()
        result = tree.nodes.new("CompositorNodeComposite")
    return tree, tree.nodes.new("CompositorNodeRLayers"), result.inputs[0]


@pytest.fixture
def lit(scene):
    build.world()
    build.camera()
    green_cube()
    return scene


def test_a_missing_library_is_named(lit, desk):
    library = desk.folder / "props.blend"
    bpy.data.libraries.write(str(library), {bpy.data.objects.new("Prop", None)})
    with bpy.data.libraries.load(str(library), link=True) as (_, linked):
        linked.objects = ["Prop"]
    lit.collection.objects.link(linked.objects[0])
    library.unlink()
    assert share_of(shot(desk), 1) > 0.2
    assert any("Warning" in line and "props.blend" in line for line in desk.said), desk.said


def title_strip(scene, desk):
    editor = scene.sequence_editor_create()
    strips = editor.strips if hasattr(editor, "strips") else editor.sequences
    return strips.new_image("Title", str(desk.folder / "title.png"), 1, 1)


def test_a_strip_whose_file_is_missing_is_named(lit, desk):
    title_strip(lit, desk)
    shot(desk)
    assert desk.warned("Warning", "title.png"), desk.said


def test_a_file_with_a_strip_that_blender_cannot_read_is_rendered(lit, desk):
    strip, versions = title_strip(lit, desk), []
    for strip.channel in (101, 102):
        versions.append(np.fromfile(saved(desk), np.uint8))
    first, second = versions
    first[(first == 101) & (second == 102)] = 200  # a channel beyond the last
    assert share_of(desk.render("broken.blend", first.tobytes()), 1) > 0.2
    assert desk.warned("Warning", "strips were not read"), desk.said


def test_framing_and_light_follow_the_render_and_not_the_viewport(scene, desk):
    green_cube().hide_viewport = True
    off = bpy.data.collections.new("Off")
    scene.collection.children.link(off)
    off.hide_render = True
    move(build.primitive("cube", location=(500, 0, 0)), off)
    move(build.lamp("SUN", (0, 0, 5), 3), off)
    assert share_of(shot(desk), 1) > 0.2
    assert desk.warned("no lamp", "studio")


@pytest.mark.parametrize("way", ["background scene", "instance"])
def test_a_lamp_that_arrives_indirectly_is_the_light(scene, desk, way):
    holder = bpy.data.collections.new("Set")
    move(build.lamp("SUN", (1, -4, 2), 3), holder)
    move(green_cube(location=(40, 0, 0)), holder)
    if way == "instance":
        empty = build.link("Set", None)
        empty.instance_type, empty.instance_collection = "COLLECTION", holder
    else:
        scene.background_set = bpy.data.scenes.new("Stage")
        scene.background_set.collection.children.link(holder)
    picture = shot(desk)
    assert share_of(picture, 1) > 0.2 and not picture[0, 0].any() and not desk.said


def test_paths_with_backslashes_are_found_in_linked_data_too(scene, desk):
    for folder in ("library", "library/maps"):
        (desk.folder / folder).mkdir()
    for name, color in (("sky", (255, 255, 255)), ("paint", (0, 255, 0))):
        Image.new("RGB", (4, 2), color).save(desk.folder / f"library/maps/{name}.png")
    sky, paint = (
        bpy.data.images.load(str(desk.folder / f"library/maps/{name}.png"))
        for name in ("sky", "paint")
    )
    sky.filepath_raw, paint.filepath_raw = "//maps\\sky.png", "//maps\\paint.png"
    material = build.matte()
    texture = build.node(material.node_tree, "TexImage", image=paint)
    material.node_tree.links.new(texture.outputs[0], material.node_tree.nodes["Shader"].inputs[0])
    library = str(desk.folder / "library/set.blend")
    bpy.data.libraries.write(library, {build.world(sky), material})
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    with bpy.data.libraries.load(library, link=True) as (stored, linked):
        linked.worlds, linked.materials = stored.worlds, stored.materials
    bpy.context.scene.world = linked.worlds[0]
    build.primitive("cube", linked.materials[0])
    bpy.data.libraries[0].filepath = "//library\\set.blend"
    picture = shot(desk)
    assert share_of(picture, 1) > 0.2 and not desk.said
    np.testing.assert_allclose(picture[0, 0], 1, atol=0.01)

    bpy.ops.wm.open_mainfile(filepath=bpy.data.filepath)  # and F12, without the command
    scene = bpy.context.scene
    scene.render.engine, scene.pbr_occt.samples = "PBR_OCCT", 1
    scene.render.resolution_x = scene.render.resolution_y = 16
    build.camera((0, -20, 0))
    np.testing.assert_allclose(render()[0, 0], 1, atol=0.01)


@pytest.mark.parametrize("setting", ["stereo", "preview", "layers"])
def test_settings_that_make_several_files_write_them_all(lit, desk, setting):
    output = lit.render.image_settings
    if setting == "stereo":
        lit.render.use_multiview = True
    elif setting == "preview":
        output.file_format, output.use_preview = "OPEN_EXR", True
    else:
        lit.view_layers.new("Second")
        if hasattr(output, "media_type"):
            output.media_type = "MULTI_LAYER_IMAGE"
        output.file_format = "OPEN_EXR_MULTILAYER"
    folder = desk.folder / "out"
    assert desk.run("render", saved(desk), "-o", folder / "a.exr") == 0, desk.said
    names = {"stereo": ["a_L.exr", "a_R.exr"], "preview": ["a.exr", "a.jpg"], "layers": ["a.exr"]}
    assert sorted(path.name for path in folder.iterdir()) == names[setting]
    assert desk.printed.splitlines() == [f"Wrote {folder / name}" for name in names[setting]]
    if setting == "layers":
        assert b"Second.Combined.R" in (folder / "a.exr").read_bytes()


def test_a_file_output_node_writes_its_file(lit, desk):
    tree, layers, result = compositor(lit)
    node = tree.nodes.new("CompositorNodeOutputFile")
    if bpy.app.version >= (5, 0):
        node.directory = "//passes"
        node.file_output_items.new("RGBA", "Image")
    else:
        node.base_path = "//passes"
    for socket in (result, node.inputs[0]):
        tree.links.new(layers.outputs["Image"], socket)
    shot(desk)
    (written,) = (desk.folder / "passes").iterdir()
    assert f"Wrote {written}" in desk.printed and not desk.said


IGNORED = {
    "Lamp|ray visibility": lambda scene: (
        build.lamp("SUN", (0, 0, 5), 1),
        "visible_diffuse",
        False,
    ),
    "Lamp|specular": lambda scene: (build.lamp("SUN", (0, 0, 5), 1).data, "specular_factor", 0),
    "World|camera rays": lambda scene: (scene.world.cycles_visibility, "camera", False),
    "Environment filter": lambda scene: (scene.view_layers[0], "use_sky", False),
    "Surfaces filter": lambda scene: (scene.view_layers[0], "use_solid", False),
    "film exposure": lambda scene: (scene.cycles, "film_exposure", 2),
    "Lamp|edges|dark": lambda scene: (build.lamp("AREA", (0, 0, 3), 100).data, "size", 7),
}


@pytest.mark.parametrize("words", IGNORED)
def test_a_setting_that_cycles_obeys_is_named(lit, desk, words):
    setattr(*IGNORED[words](lit))
    shot(desk)
    assert desk.warned(*words.split("|")) and len(desk.said) == 1, desk.said


@pytest.mark.parametrize("name", ["Mist", "Noisy Image"])
def test_a_pass_that_the_compositor_waits_for_is_named(lit, desk, name):
    lit.render.engine = "CYCLES"
    lit.view_layers[0].use_pass_mist = name == "Mist"
    tree, layers, result = compositor(lit)
    tree.links.new(layers.outputs[name], result)
    shot(desk)
    assert desk.warned(f'"{name}"', "compositor"), desk.said


@pytest.mark.parametrize(("strength", "sky", "named"), [(1, 0, True), (20, 1, True), (1, 1, False)])
def test_a_glowing_plane_that_serves_as_a_lamp_is_named(lit, desk, strength, sky, named):
    build.world(strength=sky)
    glow = build.material("Emission", {"Strength": strength}, "Softbox")
    build.primitive("plane", glow, location=(0, 0, 3))
    shot(desk)
    assert desk.warned('"Softbox"', "lights no other surface") == named


@pytest.mark.once
@pytest.mark.parametrize(("sun", "floor"), [(3000, True), (1, True), (3000, False), ("sky", True)])
def test_a_sun_in_the_world_above_a_floor_is_named(lit, desk, sun, floor):
    if sun == "sky":
        tree = lit.world.node_tree
        tree.links.new(build.node(tree, "TexSky").outputs[0], tree.nodes["Background"].inputs[0])
    else:
        sky = np.ones((32, 64, 3), np.float32)
        sky[8, 20] = sun
        image = build.float_image(sky)
        image.pack()
        build.world(image)
    if floor:
        build.primitive("plane", size=10, location=(0, 0, -1))
    shot(desk)
    assert desk.warned("World", "casts no shadow") == (floor and sun != 1)


def test_forty_lamps_in_two_layers_make_one_notice(lit, capfd):
    lamps = [build.lamp("AREA", (n, 0, 3), 1, use_shadow=False) for n in range(40)]
    lit.view_layers.new("Second")
    lit.camera.data.dof.use_dof = True
    bpy.ops.render.render()
    camera, listed = notices.of_render(lit)
    assert listed.subject == "Lamps " + ", ".join(sorted(f'"{lamp.name}"' for lamp in lamps))
    assert camera.subject == 'Camera "Camera"'


@pytest.mark.once
def test_one_trouble_in_nodes_of_different_names_is_one_notice():
    kind = "Wave node: is grey"
    found = [Notice.of("Material", n, f'Wave node "Wave.00{n}": is grey', kind=kind) for n in "12"]
    other = Notice.of("Material", "1", "displacement is not shown")
    assert list(map(str, merged([*found, other]))) == [str(other), f'Materials "1", "2": {kind}']
