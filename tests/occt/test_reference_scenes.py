"""The OCCT Viewer look against the real viewer, on the reference script's own scenes."""

import json

import pytest
from support.occt import judge
from support.occt.scenes import build_reference
from support.occt.viewer import render_all
from support.shared import ROOT

pytestmark = pytest.mark.once

FOLDER = ROOT / "tools" / "occt_reference" / "scenes"
SCENES = {path.stem: json.loads(path.read_text()) for path in sorted(FOLDER.glob("*.json"))}


def assets(scene):
    return {key: (FOLDER / scene[key]).resolve() for key in scene.keys() & {"gltf", "environment"}}


@pytest.fixture(scope="module")
def pictures(tmp_path_factory):
    folder = tmp_path_factory.mktemp("viewer")
    for name, scene in SCENES.items():
        if all(path.exists() for path in assets(scene).values()):
            (folder / f"{name}.json").write_text(json.dumps(scene | assets(scene), default=str))
    render_all(sorted(folder.iterdir()))
    return folder


@pytest.mark.parametrize("name", SCENES)
def test_f12_matches_the_viewer(addon, pictures, name):
    scene = SCENES[name]
    if not (pictures / f"{name}.json").exists():
        pytest.skip("../shared/assets is absent")
    build_reference(scene, FOLDER)
    limits = judge.HDRI if "environment" in scene else judge.LAMPS
    theirs = judge.read_bytes(pictures / f"{name}.png")
    judge.assert_within(judge.frame(), theirs, judge.TEXTURED if "gltf" in scene else limits)
