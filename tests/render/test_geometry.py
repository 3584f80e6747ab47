"""Whatever the dependency graph evaluates to a mesh. Cycles is the judge."""

import bpy
import numpy as np
import pytest
from support import build
from support.images import assert_agree, assert_as_cycles, render, render_cycles

from pbr_occt_addon.render.counters import counters


def showing(node, output):
    """A material that emits a node's output, moved into the positive range."""
    made = build.glow()
    tree = made.node_tree
    inputs = {0: build.node(tree, node).outputs[output], 1: (0.4,) * 3, 2: (0.5,) * 3}
    shifted = build.node(tree, "VectorMath", inputs, operation="MULTIPLY_ADD")
    tree.links.new(shifted.outputs[0], tree.nodes["Shader"].inputs[0])
    return made


@pytest.fixture
def normals(scene):
    build.camera((2, -7, 3))
    return showing("NewGeometry", "Normal")


def scatter(emitter, material):
    tree = bpy.data.node_groups.new("Scatter", "GeometryNodeTree")
    for side in ("INPUT", "OUTPUT"):
        tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    grid, cube, paint, copies = (
        tree.nodes.new(f"GeometryNode{kind}")
        for kind in ("MeshGrid", "MeshCube", "SetMaterial", "InstanceOnPoints")
    )
    for socket, value in zip(grid.inputs, (4, 4, 20, 10), strict=True):
        socket.default_value = value
    cube.inputs[0].default_value = (0.13, 0.2, 0.3)
    paint.inputs["Material"].default_value = material
    tree.links.new(cube.outputs[0], paint.inputs[0])
    tree.links.new(grid.outputs[0], copies.inputs["Points"])
    tree.links.new(paint.outputs[0], copies.inputs["Instance"])
    tree.links.new(copies.outputs[0], tree.nodes.new("NodeGroupOutput").inputs[0])
    emitter.modifiers.new("Scatter", "NODES").node_group = tree


def instance_of(collection, location):
    empty = build.link("Instance", None, location)
    empty.instance_type, empty.instance_collection = "COLLECTION", collection
    return empty


def collect(*objects):
    collection = bpy.data.collections.new("Collected")
    for obj in objects:
        obj.users_collection[0].objects.unlink(obj)
        collection.objects.link(obj)
    return collection


def uploads_to_match_cycles():
    before = counters["mesh_uploads"]
    assert_as_cycles()
    return counters["mesh_uploads"] - before


def test_geometry_nodes_scatter_shares_one_upload(normals):
    build.primitive("cone", normals, location=(0, 0, 1.5))  # pushes the cubes over a page's end
    scatter(build.primitive("plane"), showing("ObjectInfo", "Random"))
    assert uploads_to_match_cycles() == 2


def test_nested_collections_share_one_upload(normals):
    inner = collect(build.primitive("monkey", normals, smooth=True, size=1))
    outer = collect(instance_of(inner, (-1, 0, 0)), instance_of(inner, (1, 0, 0)))
    instance_of(outer, (0, 0, 1))
    instance_of(outer, (0, 0, -1)).scale = (-1, 1, 1.4)
    assert uploads_to_match_cycles() == 1


@pytest.mark.parametrize("kind", ["VERTS", "FACES", "PARTICLES"])
@pytest.mark.parametrize("show_emitter", [False, True])
def test_older_kinds_of_instancing(normals, kind, show_emitter):
    emitter = build.primitive("ico_sphere", build.glow(), subdivisions=1, radius=1.5)
    child = build.primitive("cone", normals, radius1=0.4, depth=0.8)
    emitter.show_instancer_for_render = show_emitter
    if kind == "PARTICLES":
        settings = emitter.modifiers.new("Particles", "PARTICLE_SYSTEM").particle_system.settings
        settings.count, settings.frame_end, settings.particle_size = 30, 1, 1
        settings.render_type, settings.instance_object = "OBJECT", child
        settings.use_rotations, settings.rotation_mode = True, "NOR"
        bpy.context.scene.frame_set(1)
    else:
        emitter.instance_type, child.parent = kind, emitter
    assert_as_cycles()


@pytest.mark.parametrize("output", ["Random", "Color", "Location", "Object Index"])
def test_object_info(scene, normals, output):
    material = showing("ObjectInfo", output)
    for index, name in enumerate(("One", "Zwölf", "三")):
        obj = build.primitive("cube", material, size=1, location=(1.2 * index - 1, 0, 0))
        obj.name, obj.color, obj.pass_index = name, (index / 3, 0.5, 1, 1), index
    assert_as_cycles()


def test_text_curve_surface_and_metaball(normals):
    bpy.ops.object.text_add(location=(-2, 0, 1), rotation=(1.5, 0, 0))
    bpy.context.object.data.extrude = 0.1
    bpy.ops.curve.primitive_bezier_circle_add(location=(1, 0, 1))
    bpy.context.object.data.bevel_depth = 0.15
    bpy.ops.surface.primitive_nurbs_surface_sphere_add(location=(1, 0, -1))
    bpy.ops.object.metaball_add(location=(-1, 0, -1), radius=1.2)
    for obj in bpy.data.objects:
        if obj.type != "CAMERA":
            obj.data.materials.append(normals)
    assert uploads_to_match_cycles() == 4


def test_render_settings_of_modifiers_shape_keys_and_armatures(normals):
    cube = build.primitive("cube", normals)
    cube.shape_key_add()
    key = cube.shape_key_add()
    key.data[0].co, key.value = (-3, -2, -2), 0.7
    cube.modifiers.new("Subdivision", "SUBSURF").render_levels = 3
    cube.modifiers.new("Viewport only", "ARRAY").show_render = False
    bpy.ops.object.armature_add()
    rig = bpy.context.object
    rig.pose.bones[0].scale = (1.5, 1, 0.6)
    cube.vertex_groups.new(name="Bone").add(range(4), 1, "REPLACE")
    cube.modifiers.new("Armature", "ARMATURE").object = rig
    assert_as_cycles()


def test_edit_mode_with_a_boolean(normals):
    cutter = build.primitive("ico_sphere", normals, location=(1, -1, 1))
    cutter.hide_render = True
    cube = build.primitive("cube", normals)
    cube.modifiers.new("Cut", "BOOLEAN").object = cutter
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.transform.resize(value=(1.3, 1, 1))
    assert_as_cycles()


@pytest.mark.parametrize("scale", [(-1, 1, 1), (1, 5, 0.2), (-1, -1, -1)])
def test_scaled_objects_are_lit_from_outside(scene, normals, scale):
    material = build.matte()
    material.use_backface_culling = True
    build.primitive("ico_sphere", material, subdivisions=3, radius=1.5).scale = scale
    build.lamp("SUN", (1, -2, 3), 3)
    assert_as_cycles()


@pytest.mark.parametrize("scale", [(-1, 1, 1), (1, 5, 0.2)])
def test_a_normal_map_on_a_scaled_object_with_culling(normals, scale):
    material = showing("NormalMap", "Normal")
    material.use_backface_culling = True
    material.node_tree.nodes["Normal Map"].inputs["Color"].default_value = (0.75, 0.35, 0.9, 1)
    build.primitive("uv_sphere", material, smooth=True, radius=1.5).scale = scale
    assert_as_cycles()


def test_an_image_on_a_mesh_without_uvs(normals):
    material = showing("TexImage", "Color")
    material.node_tree.nodes["Image Texture"].image = build.float_image(build.smooth_sky(4))
    build.primitive("cube", material, calc_uvs=False)
    assert_as_cycles()


@pytest.mark.parametrize("kind", ["smooth", "custom", "by angle", "sharp edges"])
def test_normals(normals, kind):
    mesh = build.primitive("monkey", normals, smooth=True, size=3).data
    if kind == "custom":
        tilted = [(v.normal + v.co * 0.3).normalized() for v in mesh.vertices]
        mesh.normals_split_custom_set_from_vertices(tilted)
    elif kind == "by angle":
        bpy.ops.object.shade_smooth_by_angle(angle=0.6)
    elif kind == "sharp edges":
        mesh.edges.foreach_set("use_edge_sharp", np.arange(len(mesh.edges)) % 3 == 0)
    assert_as_cycles()


@pytest.mark.parametrize("kind", ["inside out", "one shell inside out", "cut by the near plane"])
def test_closed_meshes_show_their_back_faces_where_they_can_be_seen(scene, normals, kind):
    ball = build.primitive("uv_sphere", normals, radius=1.5)
    if kind == "cut by the near plane":
        scene.camera.data.clip_start = 7
    else:
        ball.data.flip_normals()
    if kind == "one shell inside out":
        build.primitive("uv_sphere", normals, radius=2, location=(0, 5, 0))
        ball.select_set(True)
        bpy.ops.object.join()
    tree = normals.node_tree
    tree.links.new(tree.nodes["Geometry"].outputs["Position"], tree.nodes["Vector Math"].inputs[0])
    assert_as_cycles()


def test_what_is_hidden_from_renders(scene, normals):
    objects = [build.primitive("cube", normals, size=0.8, location=(x, 0, 0)) for x in range(-2, 3)]
    objects[0].hide_viewport = objects[1].hide_render = objects[4].is_holdout = True
    for obj, switch in ((objects[2], "exclude"), (objects[3], "holdout")):
        collection = collect(obj)
        scene.collection.children.link(collection)
        setattr(bpy.context.view_layer.layer_collection.children[collection.name], switch, True)
    build.world((0.2, 0.2, 0.2))
    ours, expected = render(), render_cycles()
    assert_agree(ours, expected, share=0.995)
    assert (ours[..., 3] == expected[..., 3]).mean() > 0.995


def test_each_view_layer_has_its_own_objects_and_override(scene, normals):
    build.primitive("cube", normals, location=(-1, 0, 0))
    collection = collect(build.primitive("cone", normals, location=(1, 0, 0)))
    scene.collection.children.link(collection)
    second = scene.view_layers.new("Second")
    second.layer_collection.children[0].exclude = True
    second.material_override = build.glow()
    first = assert_as_cycles()
    scene.view_layers[0].use = False
    assert abs(assert_as_cycles() - first).mean() > 0.01


def test_odd_meshes_and_slots(normals):
    build.link("Empty", bpy.data.meshes.new("Empty"))
    wire = bpy.data.meshes.new("Wire")
    wire.from_pydata([(0, 0, 0), (1, 1, 1)], [(0, 1)], [])
    build.link("Wire", wire)
    build.primitive("cube", normals).scale = (0, 0, 0)
    build.primitive("cube", showing("TexCoord", "UV"), size=1, calc_uvs=False, location=(-2, 0, 0))
    slotted = build.primitive("uv_sphere", normals)
    for material in (build.glow((0, 1, 0)), None):
        slotted.data.materials.append(material)
    for face in slotted.data.polygons:  # the empty slot on top, where no glow reaches in Cycles
        face.material_index = 2 if face.center.z > 0.85 else int(face.center.z > 0)
    twin = build.link("Twin", slotted.data, (2, 0, 0))
    twin.material_slots[1].link = "OBJECT"
    twin.material_slots[1].material = build.glow((0, 0, 1))
    assert_as_cycles()


@pytest.mark.parametrize("slots", [0, 1])
def test_no_material_is_light_grey(normals, slots):
    cube = build.primitive("cube")
    for _ in range(slots):
        cube.data.materials.append(None)
    build.lamp("SUN", (-1, -1, 2), 3)
    ours, expected = render(), render_cycles()
    assert ours[..., :3].sum() == pytest.approx(expected[..., :3].sum(), rel=0.05)


def test_namesakes_from_a_library(scene, normals, tmp_path):
    path = str(tmp_path / "library.blend")
    linked = build.primitive("cone", build.glow((0, 1, 0), "Paint"), location=(-1.2, 0, 0))
    linked.name = linked.data.name = "Part"
    bpy.data.libraries.write(path, {linked})
    bpy.data.batch_remove([linked, linked.data, linked.active_material])
    local = build.primitive("cube", build.glow((1, 0, 0), "Paint"), location=(1.2, 0, 0))
    local.name = local.data.name = "Part"
    with bpy.data.libraries.load(path, link=True) as (_, loaded):
        loaded.objects = ["Part"]
    scene.collection.objects.link(loaded.objects[0])
    assert_as_cycles()


def test_what_cannot_be_drawn_is_named(scene, normals):
    from pbr_occt_addon.blender.engine import notices

    bpy.ops.object.volume_add()
    build.lamp("AREA", (0, 0, 3), 10)
    scene.camera.data.dof.use_dof = True
    render()
    subjects = [notice.subject for notice in notices.of_render(scene)]
    assert subjects == ['Camera "Camera"', 'Lamp "AREA"', 'Object "Volume"']
