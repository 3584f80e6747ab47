"""Edges and silhouettes, against where geometry puts them."""

import bpy
import numpy as np
import pytest
from bpy_extras.object_utils import world_to_camera_view
from mathutils import Vector
from support import build, images

from pbr_occt_addon.render import final_frame

SIDE = 200


@pytest.fixture
def paper(scene):
    """Lines are 2 pixels wide, and the orthographic camera has 50 pixels to a metre."""
    scene.render.resolution_x = scene.render.resolution_y = SIDE
    scene.pbr_occt.use_line_drawing, scene.pbr_occt.edge_width = True, 10
    build.camera(type="ORTHO", ortho_scale=4)
    return scene


def ink():
    """Coverage, as a display shows it."""
    return 1 - np.sqrt(images.render()[..., 0].clip(0))


def near(picture, point):
    bpy.context.view_layer.update()
    x, y, _ = world_to_camera_view(bpy.context.scene, bpy.context.scene.camera, Vector(point))
    row, column = int((1 - y) * len(picture)), int(x * len(picture))
    return picture[row - 1 : row + 2, column - 1 : column + 2].max()


@pytest.mark.parametrize("kind", ["ORTHO", "PERSP"])
@pytest.mark.parametrize("scale", [1, -1])
def test_a_cube_shows_its_nine_edges_and_no_others(paper, kind, scale):
    build.primitive("cube").scale.x = scale
    build.camera((4, -5, 1.8), type=kind, ortho_scale=4)
    picture = ink()
    for axis in range(3):
        for one, other in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
            point = np.insert([one, other], axis, 0.0)
            is_hidden = (point * (1, -1, 1) <= 0).all()
            assert near(picture, point) == pytest.approx(0 if is_hidden else 1, abs=0.02)
    assert [near(picture, it) for it in ((1, 0, 0), (0, -1, 0), (0, 0, 1))] == [0] * 3


def test_a_line_has_its_width_at_any_size_and_across_tiles(paper, monkeypatch):
    build.primitive("cube").rotation_euler.y = 0.3
    whole = ink()
    assert whole.sum() == pytest.approx(4 * 100 * 2, rel=0.2)  # the far edges lie under the near
    assert ((whole > 0.1) & (whole < 0.9)).sum() > 300  # anti-aliased
    monkeypatch.setattr(final_frame, "TILE", 112)
    np.testing.assert_allclose(ink(), whole, atol=0.02)
    paper.render.resolution_percentage = 200
    assert ink().sum() / whole.sum() == pytest.approx(4, rel=0.1)


@pytest.mark.parametrize("smooth", [False, True])
def test_curved_faces_have_silhouettes_and_no_facets(paper, smooth):
    build.primitive("uv_sphere", smooth=smooth, radius=1.5)
    build.camera((3, -5, 2), type="ORTHO", ortho_scale=4)
    picture = ink()
    radii = np.hypot(*(np.indices(picture.shape) - (SIDE - 1) / 2))
    assert picture[abs(radii - 75) > 2.5].max() == 0
    turns = np.linspace(0, 2 * np.pi, 200)
    rows, columns = (SIDE / 2 + 74.8 * np.array([np.sin(turns), np.cos(turns)])).astype(int)
    assert picture[rows, columns].min() > 0.5


def test_a_thin_wall_hides_what_is_close_behind_it_and_has_a_border(paper):
    build.primitive("plane", size=3, rotation=(np.pi / 2, 0, 0))
    build.primitive("cube", size=1, location=(0, 0.54, 0))  # two pixels behind
    picture = ink()
    assert picture[30:170, 30:170].max() == 0 and near(picture, (1.5, 0, 0)) == 1


def test_a_line_that_passes_the_eye_is_drawn_as_far_as_it_is_seen(paper):
    build.primitive("cube", scale=(0.2, 20, 0.2), location=(0.6, 0, -0.6))
    build.camera()
    assert near(ink(), (0.4, -3.5, -0.4)) == 1


@pytest.mark.parametrize("look", ["STANDARD", "OCCT_VIEWER", "REALISTIC"])
def test_every_look_gets_them_in_their_colour(paper, look):
    settings = paper.pbr_occt
    settings.use_line_drawing, settings.look, paper.render.film_transparent = False, look, True
    paper.render.resolution_percentage, settings.edge_width = 50, 20
    build.primitive("cube", build.glow((0, 0, 1)))
    plain = images.render()
    settings.use_edges, settings.edge_color = True, (1, 0.5, 0)
    lined = images.render()
    np.testing.assert_allclose(lined[50, [24, 25, 74, 75]], [(1, 0.5, 0, 1)] * 4, atol=0.07)
    np.testing.assert_allclose(lined[28:72, 28:72], plain[28:72, 28:72], atol=1e-4)
    assert lined[:22].max() == 0


def test_of_a_mesh_that_is_partly_see_through_only_those_lines_are_faint(paper):
    paper.pbr_occt.use_line_drawing, paper.pbr_occt.use_edges = False, True
    clear = build.pbr()
    clear.node_tree.nodes["Shader"].inputs["Alpha"].default_value = 0.01
    cube = build.primitive("cube", clear)
    cube.data.materials.append(build.glow((1, 1, 1)))
    max(cube.data.polygons, key=lambda face: face.center.z).material_index = 1
    build.world((1, 1, 1)), build.camera((4, -5, 1.8), type="ORTHO", ortho_scale=4)
    picture = ink()
    assert near(picture, (0, -1, 1)) > 0.95 and 0.1 < near(picture, (0, -1, -1)) < 0.5
