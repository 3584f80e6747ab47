"""Sections, against closed forms, and against a model that really is that shape."""

import bpy
import numpy as np
import pytest
from support import build, images

from pbr_occt_addon.render.counters import counters
from pbr_occt_addon.sync.scene_reader import SceneReader

RED, GREEN, BLUE = np.eye(3).tolist()


def cut(axis="Y", fraction=0.5):
    bpy.ops.pbr_occt.add_section(axis=axis, fraction=fraction)
    return bpy.context.object


def drawn():
    return SceneReader().update(bpy.context.evaluated_depsgraph_get())


def volume(scene, about=(0.3, 0.2, 0.1)):
    """It is the same about any point only if every mesh is closed."""
    total = 0.0
    for group in scene.groups:
        mesh = group.model.mesh
        corners = mesh.positions[np.concatenate(list(mesh.parts.values()))].astype(float)
        for rows in scene.instances[group.start : group.stop, :3]:
            placed = corners @ rows[:, :3].T + rows[:, 3] - about
            total += np.linalg.det(placed).sum() / 6 * (-1 if group.mirrored else 1)
    return total


def joined(*objects):
    for obj in bpy.context.scene.objects:
        obj.select_set(obj in objects)
    bpy.ops.object.join()


def test_three_planes_leave_an_eighth_of_a_ring_closed(scene):
    build.primitive("torus", smooth=True).scale.x = -1
    build.camera((4, -5, 3))
    whole = volume(drawn())
    for count, axis in enumerate("XYZ", 1):
        cut(axis)
        left = drawn()
        assert volume(left) == pytest.approx(whole / 2**count, rel=2e-3)
        assert volume(left, about=(5, -7, 3)) == pytest.approx(volume(left), rel=1e-4)
    assert not left.notices
    with pytest.raises(RuntimeError, match="can have 3 sections"):
        cut()


def test_the_side_toward_the_camera_goes_and_the_plane_can_be_animated(scene):
    cube = build.primitive("cube")
    camera, plane = build.camera((0, -5, 0)), cut(fraction=0.25)
    assert volume(drawn()) == pytest.approx(6, rel=1e-3)
    camera.location.y = 5
    assert volume(drawn()) == pytest.approx(2, rel=1e-3)
    scene.pbr_occt.sections[0].side = "FRONT"
    for frame, place in ((1, -2), (5, 2)):
        plane.location.y = place
        plane.keyframe_insert("location", frame=frame)
    for frame, left, said in ((1, 8, "cuts nothing"), (3, 4, ""), (5, 0, "takes all of it away")):
        scene.frame_set(frame)
        assert volume(content := drawn()) == pytest.approx(left, rel=1e-3)
        assert [said in str(it) for it in content.notices] == [True] * bool(said)
    bpy.ops.object.delete()  # the plane
    assert volume(drawn()) == pytest.approx(8) and len(cube.data.vertices) == 8


@pytest.mark.parametrize("is_one_mesh", [False, True])
def test_touching_nested_hollow_and_mirrored_solids_have_their_own_colours(scene, is_one_mesh):
    build.camera(type="ORTHO", ortho_scale=6)
    case = build.primitive("cube", build.glow(RED), location=(-1, 0, 0))
    void = build.primitive("cube", case.active_material, size=0.5, location=(-1.5, 0, 0.5))
    void.data.flip_normals()
    joined(case, void)
    core = build.primitive("uv_sphere", build.glow(GREEN), radius=0.4, location=(-0.6, 0, -0.4))
    beside = build.primitive("cube", build.glow(BLUE), location=(1, 0, 0))
    beside.scale.x = -1
    if is_one_mesh:
        joined(void, core, beside)
    cut()
    picture = images.render()[..., :3]
    expected = np.zeros_like(picture)
    x, z = np.meshgrid(*[(np.arange(96) - 47.5) / 16] * 2)
    expected[(abs(z) < 1) & (abs(x + 1) < 1)], expected[(abs(z) < 1) & (abs(x - 1) < 1)] = RED, BLUE
    expected[np.hypot(x + 0.6, z - 0.4) < 0.4] = GREEN
    assert (abs(picture - expected).max(axis=2) > 0.01).sum() <= 4
    meshes = [group.model.mesh for group in drawn().groups]
    caps = [it.positions[part] for it in meshes for part in it.parts.values()]
    caps = np.concatenate(caps)
    caps = caps[abs(caps[..., 1]).max(axis=1) < 0.01]
    area = (
        np.linalg.norm(np.cross(caps[:, 1] - caps[:, 0], caps[:, 2] - caps[:, 0]), axis=1).sum() / 2
    )
    assert area == pytest.approx(8 - 0.25 + (0 if is_one_mesh else np.pi * 0.16), abs=0.01)


def test_an_open_shell_is_named_and_an_exempt_part_stays_whole(scene):
    build.primitive("cylinder", end_fill_type="NOTHING").name = "Tube"
    build.primitive("cube", location=(4, 0, 0)).name = "Shaft"
    build.camera((0, 0, 9))
    cut("Z")
    bpy.ops.pbr_occt.leave_uncut(pattern="shaft")
    content = drawn()
    assert list(map(str, content.notices)) == [
        'Object "Tube": the cut of an open shell cannot be filled'
    ]
    meshes = sorted((group.model.mesh for group in content.groups), key=lambda it: it.bounds[1, 2])
    assert [it.bounds[1, 2] for it in meshes] == pytest.approx([0, 1], abs=1e-3)
    assert abs(meshes[0].normals[:, 2]).max() < 0.01


@pytest.mark.parametrize("look", ["STANDARD", "REALISTIC"])
def test_light_and_shadows_see_the_cut_model(scene, look):
    scene.pbr_occt.look = look
    build.primitive("plane", build.matte(), size=9)["pbr_occt_uncut"] = True
    cube = build.primitive("cube", build.matte(RED), location=(0, 0, 1))
    build.camera((3, -6, 7)), build.lamp("SUN", (-3, -1, 3), 3)
    plane = cut("Z")
    picture = images.render()
    plane.hide_render, cube.scale.z, cube.location.z = True, 0.5, 0.5
    images.assert_agree(picture, images.render(), share=0.99)


@pytest.mark.parametrize("look", ["STANDARD", "REALISTIC"])
def test_a_cut_through_metal_or_glass_is_matte_and_of_its_colour(scene, look):
    scene.pbr_occt.look = look
    clear = build.pbr((0, 0.6, 0), roughness=0, **{"Transmission Weight": 1})
    for x, material in ((-1.5, build.pbr((0.6, 0, 0), metallic=1, roughness=0)), (1.5, clear)):
        build.primitive("cube", material, location=(x, 0, 0))
    build.camera(type="ORTHO", ortho_scale=6), build.lamp("SUN", (0, -1, 1), np.pi * 2**0.5)
    cut()
    seen = images.render()[48, [24, 72], :3]
    np.testing.assert_allclose(seen, [(0.6, 0, 0), (0, 0.6, 0)], atol=0.04)


def test_hatching_lies_on_the_cut_alone(scene):
    scene.render.resolution_x = scene.render.resolution_y = 300
    (
        build.primitive("cube", build.glow((1, 1, 1))),
        build.camera((0, -5, 3), type="ORTHO", ortho_scale=3),
    )
    cut()
    plain = images.render()[..., 0]
    scene.pbr_occt.use_hatching, scene.pbr_occt.edge_width = True, 6
    is_inked = plain - images.render()[..., 0] > 0.3
    rows = np.flatnonzero(is_inked.any(axis=1))
    assert np.ptp(rows) == pytest.approx(200 * 5 / np.hypot(5, 3), abs=3)
    assert 0.2 < is_inked[rows[0] : rows[-1], 52:248].mean() < 0.7


def test_dragging_reads_no_mesh_and_uses_that_are_cut_alike_share_one(scene):
    mesh = build.primitive("cube", size=1).data
    for index in range(1, 6):
        build.link("Copy", mesh, (2 * index, 0, 0))
    build.camera()
    plane, reader = cut(), SceneReader()
    reader.update(bpy.context.evaluated_depsgraph_get())
    bpy.app.handlers.depsgraph_update_post.append(lambda _, graph: reader.update(graph))
    try:
        reads, plane.location.y = counters["mesh_reads"], 0.25
        bpy.context.view_layer.update()
    finally:
        bpy.app.handlers.depsgraph_update_post.pop()
    assert counters["mesh_reads"] == reads and len(reader.scene.groups) == 1
    assert volume(reader.scene) == pytest.approx(6 * 0.25, rel=2e-3)


def test_drafts_cut_parts_in_turns_and_the_next_update_cuts_all(scene):
    for index in range(40):
        build.primitive("cube", size=2 if index == 7 else 1, location=(3 * index, index / 200, 0))
    build.camera((60, -50, 0))
    plane, reader = cut(), SceneReader()

    def faces(place, may_draft):
        """Where each part ends toward the camera, from the smallest to the largest."""
        plane.location.y = place
        left = reader.update(bpy.context.evaluated_depsgraph_get(), may_draft=may_draft)
        found = [(it.model.mesh.bounds, left.instances[it.start, 1, 3]) for it in left.groups]
        return np.array([box[0, 1] + y for box, y in sorted(found, key=lambda it: it[0][1, 0])])

    assert faces(0, False) == pytest.approx([0] * 40, abs=0.01)
    first = faces(0.1, True)
    assert reader.is_draft and first[-1] == pytest.approx(0.1, abs=0.01) and first.min() < 0.01
    faces(0.11, True)
    assert faces(0.12, True).min() > 0.09
    assert faces(0.3, False) == pytest.approx([0.3] * 40, abs=0.01) and not reader.is_draft


def test_a_part_that_is_cut_away_takes_no_room_in_the_picture(scene):
    build.primitive("cube", build.glow(RED), location=(0, 2, 0))
    build.primitive("cube", location=(0, -2, 9))
    cut()
    scene.pbr_occt_studio.use_floor, scene.pbr_occt_studio.view = False, "FRONT"
    bpy.ops.pbr_occt.set_up_studio()
    scene.pbr_occt.use_world_shadows = False
    picture = images.render()
    is_red = picture[..., 0] > 2 * picture[..., 1]
    assert is_red.any(axis=1).sum() == pytest.approx(0.9 * min(is_red.shape), abs=2)
