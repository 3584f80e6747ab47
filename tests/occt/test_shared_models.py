"""F12 against the real viewer's picture of the export, for every shared model."""

import bpy
import pytest
from support import build
from support.occt import judge
from support.occt.viewer import render_all, require_viewer
from support.shared import SHARED, shared

pytestmark = pytest.mark.once

MODELS = {path.stem: path for path in sorted(SHARED.glob("assets/models/**/*.gl*"))}


@pytest.fixture(scope="module")
def pairs(addon, tmp_path_factory):
    from pbr_occt_addon.blender.studio.stage import StudioOptions, complete

    require_viewer()
    folder, frames, descriptions = tmp_path_factory.mktemp("models"), {}, []
    for name, path in MODELS.items():
        scene = judge.reset()
        bpy.ops.import_scene.gltf(filepath=str(path))
        sky = bpy.data.images.load(str(shared("assets/environments/venice_sunset_1k.hdr")))
        build.world(sky, 0.8, rotation=(0, 0, 2))
        build.lamp("SUN", (-2, -4, 3), 1.5, use_shadow=False)
        complete(scene, StudioOptions())
        frames[name] = judge.frame()
        descriptions.append(judge.export(folder / name))
    render_all(descriptions)
    return {name: (frames[name], judge.read_bytes(folder / name / "viewer.png")) for name in MODELS}


@pytest.mark.parametrize("name", MODELS)
def test_f12_matches_the_viewer(pairs, name):
    judge.assert_within(*pairs[name], judge.HDRI if "NoTextures" in name else judge.TEXTURED)
