"""For scenarios that run inside a Blender window, with the extension installed."""

import importlib
import os
import tempfile
import time
from contextlib import nullcontext
from pathlib import Path

import bpy
import numpy as np
from bpy_extras.view3d_utils import location_3d_to_region_2d
from mathutils import Vector

EXTENSION = "bl_ext.user_default.pbr_occt"
ROOT = Path(__file__).resolve().parents[2]


def module(name):
    return importlib.import_module(f"{EXTENSION}.pbr_occt_addon.{name}")


def main_window():
    return bpy.context.window_manager.windows[0]


def areas(kind="VIEW_3D"):
    return [area for area in main_window().screen.areas if area.type == kind]


def regions(area):
    return [region for region in area.regions if region.type == "WINDOW"]


def space():
    return areas()[0].spaces.active


def in_viewport():
    if not areas():
        return nullcontext()
    area = areas()[0]
    return bpy.context.temp_override(window=main_window(), area=area, region=regions(area)[0])


def start_afresh():
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    yield 0.1
    scene = bpy.context.scene
    scene.render.engine = "PBR_OCCT"
    scene.render.dither_intensity = 0
    scene.view_settings.view_transform = "Standard"
    scene.pbr_occt.samples = scene.pbr_occt.viewport_samples = 2
    yield from bare(space())
    yield 0.1


def bare(space):
    space.overlay.show_overlays = space.show_gizmo = False
    space.show_region_toolbar = space.show_region_tool_header = False
    yield 0.3  # they slide away, and hiding the header first would strand them
    space.show_region_header = False


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        yield 0.01


def redraw():
    """Until the window has drawn once more."""
    drawn = []
    handle = bpy.types.SpaceView3D.draw_handler_add(drawn.append, (1,), "WINDOW", "POST_PIXEL")
    for area in areas():
        area.tag_redraw()
    yield from wait_until(lambda: drawn)
    bpy.types.SpaceView3D.draw_handler_remove(handle, "WINDOW")


def settle():
    """Switch to Rendered, and wait for the last sample to reach the screen."""
    for area in areas():
        if area.spaces.active.shading.type not in ("MATERIAL", "RENDERED"):
            area.spaces.active.shading.type = "RENDERED"
    yield from redraw()
    viewports = module("blender.engine.viewport").viewports
    yield from wait_until(lambda: viewports and all(each.is_settled for each in viewports))
    yield from redraw()
    yield 0.05


def look(eye, target=(0, 0, 0), view=None):
    view = view or space().region_3d
    back = Vector(eye) - Vector(target)
    view.view_perspective = "PERSP"
    view.view_location, view.view_distance = target, back.length
    view.view_rotation = back.to_track_quat("Z", "Y")


def screen():
    """What the X server shows, from its XWD file: (height, width, 3) bytes, top row first."""
    data = Path(os.environ["PBR_OCCT_SCREEN"]).read_bytes()
    header = np.frombuffer(data, ">u4", 25)
    width, height, start = header[4], header[5], header[0] + 12 * header[19]
    pixels = np.frombuffer(data, np.uint8, width * height * 4, start)
    return pixels.reshape(height, width, 4)[..., 2::-1]


def screenshot(region=None):
    region = region or regions(areas()[0])[0]
    x, y = main_window().x + region.x, main_window().y + region.y
    return screen()[::-1][y : y + region.height, x : x + region.width][::-1].astype(int)


def save_screen(name, pixels=None):
    pixels = screen() if pixels is None else pixels
    image = bpy.data.images.new("Screen", pixels.shape[1], pixels.shape[0])
    rgba = np.dstack([pixels[::-1] / 255, np.ones(pixels.shape[:2])])
    image.pixels.foreach_set(rgba.astype(np.float32).ravel())
    path = ROOT / "build" / name
    path.parent.mkdir(parents=True, exist_ok=True)
    image.save(filepath=str(path))
    bpy.data.images.remove(image)


def match_camera(region=None):
    """Give the scene a camera that sees, pixel for pixel, what the region does."""
    region = region or regions(areas()[0])[0]
    scene, view = bpy.context.scene, region.data
    camera = bpy.data.objects.new("Matched", bpy.data.cameras.new("Matched"))
    scene.collection.objects.link(camera)
    camera.matrix_world = view.view_matrix.inverted()
    camera.data.sensor_fit = "HORIZONTAL"
    camera.data.lens = 18 * view.window_matrix[0][0]
    if not view.is_perspective:
        camera.data.type, camera.data.ortho_scale = "ORTHO", 2 / view.window_matrix[0][0]
        camera.location += view.view_matrix[2].xyz * 50
    scene.camera = camera
    scene.render.resolution_x, scene.render.resolution_y = region.width, region.height


def press(key):
    with Path(os.environ["BLENDER_USER_RESOURCES"], "keys").open("a") as keys:
        print(key, file=keys)


def confirm_file_browser(folder, name=""):
    def browsers():
        return [
            (each, area)
            for each in bpy.context.window_manager.windows
            for area in each.screen.areas
            if area.type == "FILE_BROWSER" and area.spaces.active.params
        ]

    yield from wait_until(browsers)
    yield 0.3
    ((holder, area),) = browsers()
    area.spaces.active.params.directory = bytes(folder)
    if name:
        area.spaces.active.params.filename = name
    with bpy.context.temp_override(window=holder, area=area, region=regions(area)[0]):
        bpy.ops.file.execute()
    yield 0.3


def press_f12():
    """Render as the F12 key does, on Blender's render thread. Returns the displayed bytes."""
    done = []
    bpy.app.handlers.render_complete.append(lambda *_: done.append(1))
    with tempfile.TemporaryDirectory() as folder:
        path = bpy.context.scene.render.filepath = str(Path(folder, "f12.png"))
        bpy.ops.render.render("INVOKE_DEFAULT", write_still=True)
        yield from wait_until(lambda: done and not bpy.app.is_job_running("RENDER"))
        bpy.app.handlers.render_complete.pop()
        image = bpy.data.images.load(path)
        pixels = np.empty((image.size[1], image.size[0], 4), np.float32)
        image.pixels.foreach_get(pixels.ravel())
        bpy.data.images.remove(image)
    return np.round(pixels[::-1, :, :3] * 255).astype(int)


def assert_same_picture(one, other, share=0.995, levels=2):
    """Leaves out the rim, where Blender draws an area's rounded corners."""
    assert one.shape == other.shape, (one.shape, other.shape)
    assert np.ptp(one[12:-12, 12:-12]) > 40, "the picture is blank"
    agreed = (abs(one - other)[12:-12, 12:-12].max(axis=-1) <= levels).mean()
    if agreed < share:
        save_screen("failures/pair.png", np.hstack([one, other]))
    assert agreed >= share, f"only {agreed:.2%} of the pixels agree"


def assert_as_f12(region=None):
    yield from settle()
    shown = screenshot(region)
    match_camera(region)
    assert_same_picture(shown, (yield from press_f12()))


def pixel_at(picture, point, reach=0):
    """The pixel, or the square of them, at which the first viewport shows a world point."""
    region = regions(areas()[0])[0]
    x, y = location_3d_to_region_2d(region, region.data, point)
    row, column = region.height - 1 - int(y), int(x)
    if not reach:
        return picture[row, column]
    return picture[row - reach : row + reach + 1, column - reach : column + reach + 1]
