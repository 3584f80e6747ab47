"""The levels of detail of a moving view, beside the meshes that they stand in for."""

import bpy
import numpy as np
import pytest
from support import build

pytestmark = pytest.mark.once

SIZE = 160


def whole_and_draft(scene):
    """Both pictures, and the share of the triangles that the draft draws."""
    from pbr_occt_addon.blender.gpu.context import ensure_gpu
    from pbr_occt_addon.blender.lighting.final import final_world
    from pbr_occt_addon.blender.properties import read_options
    from pbr_occt_addon.render.film import Film
    from pbr_occt_addon.render.geometry.drafts import Drafts
    from pbr_occt_addon.render.pipelines.standard import StandardPipeline
    from pbr_occt_addon.sync.images import gpu_texture
    from pbr_occt_addon.sync.objects.cameras import camera_view
    from pbr_occt_addon.sync.scene_reader import SceneReader

    ensure_gpu()
    scene.render.film_transparent = True
    depsgraph, pipeline = bpy.context.evaluated_depsgraph_get(), StandardPipeline(gpu_texture)
    view = camera_view(scene.camera, depsgraph, SIZE, SIZE)
    world = final_world(scene, scene.world)
    pipeline.prepare(SceneReader().update(depsgraph), world, read_options(scene), view)
    drafts = Drafts(pipeline.geometry)
    assert pipeline.prepare_drafts(np.inf) and drafts.work(np.inf)
    pictures, film = [], Film(SIZE, SIZE)
    for draw in (pipeline.draw, pipeline.draw_draft):
        film.add_sample(draw, view, 0)
        pictures.append(film.read().copy())
    return *pictures, drafts.choose(view).triangles.sum() / pipeline.geometry.triangles.sum()


def beyond_neighbours(draft, whole):
    """How far each pixel lies outside the range of the 3 x 3 around it in the whole picture."""
    padded = np.pad(whole, ((1, 1), (1, 1), (0, 0)), mode="edge")
    around = np.lib.stride_tricks.sliding_window_view(padded, (3, 3), axis=(0, 1))
    return abs(draft - draft.clip(around.min(axis=(3, 4)), around.max(axis=(3, 4))))


def fine_ball(material, smooth=True):
    return build.primitive("uv_sphere", material, smooth, segments=240, ring_count=120)


@pytest.mark.parametrize("kind", ["PERSP", "ORTHO"])
def test_a_ball_keeps_its_outline_and_does_not_shadow_itself(scene, kind):
    fine_ball(build.matte()).scale = 30, 20, 10
    build.lamp("SUN", (1, -2, 2), 3)
    build.camera((20, -100, 30), type=kind, ortho_scale=70)
    whole, draft, share = whole_and_draft(scene)
    errors = beyond_neighbours(draft, whole)
    assert share < 0.1 and whole[..., 0].max() > 0.7
    assert not errors[..., 3].any() and errors.max() < 0.08


def test_borders_between_materials_seams_and_open_edges_stay(scene):
    ball = fine_ball(build.glow())
    tree = ball.active_material.node_tree
    tree.links.new(build.node(tree, "UVMap").outputs[0], tree.nodes["Shader"].inputs["Color"])
    sheet = build.primitive("grid", build.glow((0, 0, 1)), x_subdivisions=99, y_subdivisions=99)
    sheet.scale = 1.5, 1.5, 1.5
    for color, faces in (((1, 1, 1), np.s_[3000:3300]), ((1, 0, 0), np.s_[0:1])):
        sheet.data.materials.append(build.glow(color))
        for face in sheet.data.polygons[faces]:
            face.material_index = len(sheet.data.materials) - 1
    build.camera((-6, -1, 4))
    whole, draft, share = whole_and_draft(scene)
    assert share < 0.5
    # The UVs meet in a point at the pole.
    assert np.count_nonzero(beyond_neighbours(draft, whole).max(axis=2) > 0.05) <= 4


def test_a_faceted_mesh_opens_no_cracks_and_survives_a_vertex_that_is_not_a_number(scene):
    ball = fine_ball(build.glow(), smooth=False)
    ball.active_material.use_backface_culling = True
    max(ball.data.vertices, key=lambda it: it.co.y).co.x = np.nan
    build.camera((0, -24, 0))
    whole, draft, share = whole_and_draft(scene)
    assert share < 0.5 and whole.any() and not beyond_neighbours(draft, whole).any()


def test_no_face_of_an_open_mesh_turns_its_back(scene):
    monkey = build.primitive("monkey", build.glow(), smooth=True)
    monkey.modifiers.new("Fine", "SUBSURF").levels = 3
    tree = monkey.active_material.node_tree
    back = build.node(tree, "NewGeometry").outputs["Backfacing"]
    tree.links.new(back, tree.nodes["Shader"].inputs["Color"])
    build.camera((1, -5, 1))
    whole, draft, share = whole_and_draft(scene)
    assert share < 0.5 and not beyond_neighbours(draft, whole)[..., 0].any()
