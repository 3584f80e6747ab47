"""Edges and sections of CAD files, from the command."""

import bpy
import numpy as np
import pytest
from support import build
from support.cad.blender import imported, write_kit
from support.images import read_image, render
from support.occt import judge
from support.occt.viewer import render_occt

import pbr_occt_addon

pytestmark = pytest.mark.once


def test_a_fillet_has_faint_borders_and_a_cylinder_no_seam(desk, samples):
    def row_of(name, view, *flags):
        words = "--line-drawing", "--view", view, "--size", "200x200", "--edge-width", 10, *flags
        assert desk.run("render", samples / name, "-o", desk.folder / "a.png", *words) == 0
        assert not desk.said
        return 1 - read_image(desk.folder / "a.png")[100, :, 0]

    ink = row_of("rounded.brep", "front")  # 9 pixels to a millimetre, from column 10
    assert np.flatnonzero(ink > 0.5).tolist() == [9, 10, 189, 190]
    assert np.flatnonzero((ink > 0.1) & (ink < 0.5)).tolist() == [117, 118]
    assert not row_of("rounded.brep", "front", "--no-tangent-edges")[15:185].any()
    assert not row_of("meshed.brep", "right")[60:140].any()  # where its seam is


def test_a_scripts_import_has_the_same_edges(scene, samples):
    from pbr_occt_addon.scene.outlines import outlines_of
    from pbr_occt_addon.sync.mesh.reader import read_mesh

    (part,) = imported(samples / "rounded.brep")
    mesh = read_mesh(part, (), 1)
    length = np.linalg.norm(np.diff(outlines_of(mesh).sharp, axis=1), axis=2).sum()
    assert 1000 * length == pytest.approx(11 * 20 - 2 * (16 - 4 * np.pi), rel=1e-3)
    assert np.unique(
        (1000 * mesh.tangent_edges[..., :2]).round().reshape(-1, 2), axis=0
    ).tolist() == [[12, 0], [20, 8]]


def test_sections_on_the_command_line(desk):
    path, out = write_kit(desk.folder / "kit.step"), desk.folder / "a.png"
    small = "--size", "40x40", "--samples", 1, "--no-world-shadows"
    flags = "--section", "Z=0.2", "--uncut", "back", "--uncut", "nut", "--view", "top"
    assert desk.run("render", path, "-o", out, *flags, *small) == 0
    assert desk.warned('"nut"', "matches no part")
    assert bpy.data.objects["Section Z"].location.z == pytest.approx(0.01)
    red, _, blue = read_image(out)[24, 30, :3]
    assert blue > 2 * red  # the tray's inside, and no longer the lid
    assert (
        desk.run("render", path, "-o", out, "--section", "x", "--look", "occt-viewer", *small) == 0
    )
    assert desk.warned("sections are not exported")
    for bad in ("w", "x=1.5", "x=", "x=nan", "xy"):
        assert desk.run("render", path, "-o", out, "--section", bad) == 2
    assert desk.run("render", path, "-o", out, *["--section=x"] * 4) == 2
    assert desk.run("render", path, "-o", out, "--edge-width", 0) == 2


def test_the_occt_viewer_look_has_the_real_viewers_lines(addon, samples, tmp_path):
    """With its seams and its tangent edges, and without silhouettes."""
    path, eye, target = samples / "still_life.brep", (0.09, -0.08, 0.07), (0.008, 0.01, 0.01)
    camera = {"eye": eye, "target": target, "ortho_height": 0.065}
    described = {"size": (256, 256), "camera": camera, "cad": path, "edges": {"color": (1, 0, 0)}}
    viewers = render_occt(described, tmp_path)
    settings = judge.reset((256, 256)).pbr_occt
    settings.use_edges, settings.edge_color, settings.edge_width = True, (1, 0, 0), 1000 / 256
    imported(path), build.world((1, 1, 1))
    build.camera(eye, target, type="ORTHO", ortho_scale=0.065, clip_start=0.01)
    ours, theirs = (it[..., 0] - it[..., 2] > 0.4 for it in (render(), viewers))

    def within_a_pixel(lines):
        return np.any([np.roll(lines, np.subtract(it, 1), (0, 1)) for it in np.ndindex(3, 3)], 0)

    assert theirs.sum() > 800
    assert within_a_pixel(ours)[theirs].mean() > 0.99 and within_a_pixel(theirs)[ours].mean() > 0.99


def test_picture_takes_the_commands_options_for_a_manual(desk):
    path, out = write_kit(desk.folder / "kit.step"), desk.folder / "a.png"
    small = "--size=64x48", "--samples=1", "--no-world-shadows"
    flags = "--explode=0.5", "--explode-levels=1", "--section=y", "--section=z=0.9", "--hatching"
    more = "--uncut=back", "--hide=lid", "--edge-color=ff0000", "--edge-width=20"
    assert desk.run("render", path, "-o", out, *small, *flags, *more) == 0
    options = {"size": (64, 48), "samples": 1, "world_shadows": False, "hide": "lid"}
    options |= {"explode": 0.5, "explode_levels": 1, "section": ["y", "z=0.9"], "uncut": "back"}
    made = pbr_occt_addon.picture(
        path, **options, hatching=True, edges=True, edge_color="ff0000", edge_width=20
    )
    np.testing.assert_array_equal(made.pixels, np.rint(255 * read_image(out)))
    assert (made.pixels[..., 0] / 2 > made.pixels[..., 1]).sum() > 20
