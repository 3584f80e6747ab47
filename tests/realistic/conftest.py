import pytest


@pytest.fixture
def scene(scene):
    """With four paths for each of few pixels."""
    scene.pbr_occt.look, scene.pbr_occt.samples = "REALISTIC", 64
    scene.render.resolution_x = scene.render.resolution_y = 64
    return scene
