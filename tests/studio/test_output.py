"""Views, zoom, the floor, films, .blend files and `picture`."""

import io
import shutil

import bpy
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image, ImageSequence
from support import build
from support.images import read_image
from support.model_files import POINTS, Desk, gltf, obj

import pbr_occt_addon
from pbr_occt_addon.formats.gif import gif_steps
from pbr_occt_addon.progress import finish


@pytest.fixture
def desk(scene, tmp_path, capfd):
    return Desk(tmp_path, capfd)


def render(desk, name, *flags, size="96x64", status=0):
    model = desk.write("box.gltf", gltf([{"mesh": 1, "scale": [1, 3, 2]}]))  # glTF's Y is up
    words = "render", model, "-o", desk.folder / name, "--size", size, "--samples", 1, *flags
    assert desk.run(*words) == status, desk.said
    return desk.folder / name


def span(picture):
    rows, columns = np.nonzero(picture[..., 0] > picture[..., 1] + 0.15)
    return np.ptp(columns) + 1, np.ptp(rows) + 1


def test_views_are_stills_at_one_scale_and_a_sheet_of_them(desk):
    sheet = read_image(render(desk, "a.png", "--views", "front,top,right"))
    stills = [read_image(desk.folder / f"a_{name}.png") for name in ("front", "top", "right")]
    np.testing.assert_allclose(
        [*map(span, stills)], 19.2 * np.array([(1, 3), (1, 2), (2, 3)]), atol=1.3
    )
    np.testing.assert_array_equal(sheet, np.hstack(stills))


@pytest.mark.once
@pytest.mark.parametrize("view", ["front", "30,20"])
def test_zoom_magnifies(desk, view):
    spans = [
        span(read_image(render(desk, "a.png", "--view", view, "--zoom", it))) for it in (1, 0.5)
    ]
    np.testing.assert_allclose(spans[0], 2 * np.array(spans[1]), atol=2)


@pytest.mark.once
@pytest.mark.parametrize(
    ("name", "flags", "status"),
    [
        ("a.png", "--views front,side", 2),
        ("a.png", "--views top --view top", 2),
        ("a.png", "--views top --turntable", 2),
        ("a.png", "--zoom 0", 2),
        ("a.png", "--light candle", 2),
        ("a.mp4", "", 1),
        ("a.gif", "--turntable --background transparent", 1),
        ("a.blend", "--turntable", 1),
    ],
)
def test_what_cannot_be_made_is_refused(desk, name, flags, status):
    assert not render(desk, name, *flags.split(), status=status).exists()


@pytest.mark.once
@pytest.mark.parametrize("light", ["studio", "env"])
def test_the_floor_has_a_switch_and_the_frame_does_not_cut_its_shadow(desk, light):
    flags = ("--background", "white", *(("--env", desk.white) * (light == "env")))

    def greys(*more):
        picture = read_image(render(desk, "a.png", *flags, *more))[..., :3]
        assert not desk.said
        rim = np.concatenate([picture[0], picture[-1], picture[:, 0], picture[:, -1]])
        assert rim.min() >= 254 / 255
        return ((np.ptp(picture, axis=-1) < 0.01) & (picture[..., 0] < 0.96)).sum()

    assert greys("--floor") > 100 and greys("--no-floor") == 0
    assert (greys() > 100) == (light == "studio")


def frames_of(film):
    """As Blender's own decoder shows them."""
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    scene, editor = bpy.context.scene, bpy.context.scene.sequence_editor_create()
    strips = editor.strips if hasattr(editor, "strips") else editor.sequences
    strips.new_movie("film", str(film), 1, 1)
    clip = bpy.data.movieclips.load(str(film))
    scene.render.resolution_x, scene.render.resolution_y = clip.size
    scene.view_settings.view_transform, scene.frame_end = "Standard", clip.frame_duration
    scene.render.filepath = str(film.with_name("decoded"))
    bpy.ops.render.render(animation=True)
    return [read_image(path)[..., :3] for path in sorted(film.parent.glob("decoded*"))]


@pytest.mark.parametrize(
    ("name", "size"), [("a.mp4", "66x50"), ("a.webm", "65x49"), ("a.gif", "65x49")]
)
def test_a_film_of_odd_sides_holds_the_turntable(desk, name, size):
    size = "66x50" if name == "a.webm" and bpy.app.version < (5, 2) else size
    film = render(desk, name, "--turntable", 3, size="65x49")
    assert desk.printed == f"Wrote {film}\n" and len(desk.said) == (size == "66x50")
    render(desk, "still.png", "--turntable", 3, size=size)
    stills = [read_image(path)[..., :3] for path in sorted(desk.folder.glob("still_*"))]
    if name == "a.gif":
        frames = [
            np.array(it.convert("RGB")) / 255 for it in ImageSequence.Iterator(Image.open(film))
        ]
    else:
        frames = frames_of(film)
    assert abs(np.array(frames) - stills).mean() < 0.012 < abs(stills[0] - stills[1]).mean()
    assert abs(np.array(frames) - stills)[:, :, -1].mean() < 0.012


@pytest.mark.once
@settings(max_examples=5)
@given(st.integers(1, 130), st.integers(1, 130), st.sampled_from([1, 2, 6]), st.integers(0, 9))
def test_a_gif_of_few_colours_is_exact(height, width, levels, seed):
    frames = np.random.default_rng(seed).integers(0, levels, (2, height, width, 3), np.uint8) * 40
    film = Image.open(io.BytesIO(finish(gif_steps(frames.__getitem__, 2, 10))))
    np.testing.assert_array_equal(
        [it.convert("RGB") for it in ImageSequence.Iterator(film)], frames
    )


@pytest.mark.parametrize("kind", ["studio", "white", "env"])
def test_a_blend_file_renders_the_same_picture_anywhere(desk, kind):
    Image.new("RGB", (2, 2), (255, 0, 0)).save(desk.write("in/red.png", ""))
    desk.write("in/a.mtl", "newmtl red\nmap_Kd red.png\n")
    model = desk.write("in/a.obj", obj(POINTS, head="usemtl red\n"))
    sky = shutil.copy(desk.white, model.parent)
    flags = {"studio": (), "white": ("--background=white",), "env": ("--env", sky)}[kind]
    for name in ("a.png", "a.blend"):
        assert (
            desk.run(
                "render", model, "-o", desk.folder / name, "--size=48x32", "--samples=1", *flags
            )
            == 0
        )
    shutil.rmtree(model.parent)
    assert desk.run("render", desk.folder / "a.blend", "-o", desk.folder / "again.png") == 0
    bpy.ops.wm.open_mainfile(filepath=str(desk.folder / "a.blend"))
    bpy.context.scene.render.filepath = str(desk.folder / "f12.png")
    bpy.ops.render.render(write_still=True)
    first, again, f12 = (read_image(desk.folder / f"{it}.png") for it in ("a", "again", "f12"))
    assert span(first)[1] > 15 and np.array_equal(first, again) and np.array_equal(first, f12)


@pytest.mark.once
def test_a_picture_of_a_file_is_the_commands_and_leaves_the_open_file(desk):
    expected = read_image(render(desk, "a.png", "--view=-30,20", "--no-world-shadows"))
    build.primitive("monkey")
    before = bpy.data.objects.keys()
    options = {"size": (96, 64), "samples": 1, "view": (-30, 20), "world_shadows": False}
    made = pbr_occt_addon.picture(desk.folder / "box.gltf", **options)
    assert bpy.data.objects.keys() == before
    np.testing.assert_array_equal(made.pixels, np.rint(255 * expected))
    np.testing.assert_array_equal(Image.open(io.BytesIO(made._repr_png_())), made.pixels)
    np.testing.assert_array_equal(Image.open(made.save(desk.folder / "new/b.png")), made.pixels)
    with pytest.raises(ValueError, match=r"gone\.stl: no such file"):
        pbr_occt_addon.picture("gone.stl")
    with pytest.raises(TypeError, match="give a path"):
        pbr_occt_addon.picture(7)


@pytest.mark.once
def test_a_picture_of_a_shape():
    solids = pytest.importorskip("OCP.BRepPrimAPI", reason="no `cad` extra")
    box = solids.BRepPrimAPI_MakeBox(10, 5, 20).Shape()
    made = pbr_occt_addon.picture(
        box, size="40x40", view="front", background="transparent", world_shadows=False
    )
    covered = made.pixels[..., 3] > 127
    assert (covered.any(axis=0).sum(), covered.any(axis=1).sum()) == (18, 36)
