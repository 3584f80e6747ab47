"""`capture_environment`, against Cycles' own panorama."""

import bpy
import numpy as np
import pytest
from support import build, images
from support import environments as skies

from pbr_occt_addon.sync.environment.image import read_environment

CURSOR = (1, 2, 0.5)


@pytest.fixture
def room(scene):
    build.world(skies.marked_sky()).cycles.sampling_method = "NONE"  # which is slow to prepare
    build.primitive("cube", build.glow((5, 2, 0)), location=(5, 5, 3))
    build.primitive("uv_sphere", build.glow((0, 3, 1)), location=(-1, 0, -2))
    scene.cursor.location = CURSOR
    scene.pbr_occt.bake_size = scene.pbr_occt.lut_size = 16
    return scene


def captured():
    return read_environment(bpy.data.images["Captured Environment"]).pixels


def values(struct):
    plain = (p.identifier for p in struct.bl_rna.properties if p.type != "COLLECTION")
    return {name: repr(getattr(struct, name)) for name in plain}


def state(scene):
    structs = (scene, scene.render, scene.render.image_settings, scene.cycles, scene.pbr_occt)
    owners = (bpy.data.scenes, bpy.data.objects, bpy.data.cameras, bpy.data.worlds)
    hidden = [obj.hide_render for obj in scene.objects]
    return [*map(values, structs), *(each.keys() for each in owners), hidden]


@pytest.mark.filterwarnings("ignore::DeprecationWarning")  # `state` reads every property
@pytest.mark.parametrize("engine", ["PBR_OCCT", "CYCLES"])
def test_the_capture_is_what_the_cursor_sees_and_changes_no_setting(room, engine):
    # All of these would spoil a face.
    render, camera = room.render, build.camera()
    room.timeline_markers.new("Cut", frame=1).camera = camera
    render.film_transparent = render.use_border = True
    render.border_max_x, render.resolution_percentage, render.pixel_aspect_x = 0.5, 50, 2
    room.view_settings.exposure, room.cycles.use_denoising = 2, False
    build.primitive("cube", build.glow(), location=CURSOR)  # selected, and in the way
    before = state(room)
    bpy.ops.pbr_occt.capture_environment(engine=engine, size=64, samples=2, hide_selected=True)
    assert state(room) == before

    bpy.data.objects.remove(bpy.context.object)
    room.timeline_markers.clear()
    render.film_transparent = render.use_border = False
    render.resolution_percentage, render.pixel_aspect_x = 100, 1
    render.resolution_x, render.resolution_y = 256, 128
    build.camera(CURSOR, np.add(CURSOR, (1, 0, 0)), type="PANO", panorama_type="EQUIRECTANGULAR")
    expected = images.render_cycles()[..., :3]
    images.assert_agree(captured(), expected)
    np.testing.assert_allclose(skies.energy(captured()), skies.energy(expected), rtol=0.02)


def test_a_mirror_reflects_the_capture(room):
    earlier = room.world
    bpy.ops.pbr_occt.capture_environment(size=16, samples=1, set_world=True)
    assert earlier.use_fake_user
    build.primitive(
        "uv_sphere", build.pbr((1, 1, 1), 1, 0), smooth=True, location=CURSOR, radius=0.2
    )
    build.camera((1.8, 2.6, 1), CURSOR)  # on the line from the cursor to the cube
    assert images.render()[48, 48, :3] == pytest.approx((5, 2, 0), abs=0.1)
