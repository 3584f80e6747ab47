import pytest


@pytest.fixture
def scene(scene):
    """With sixteen paths for each of few pixels."""
    scene.pbr_occt.look, scene.pbr_occt.samples = "REALISTIC", 256
    scene.render.resolution_x = scene.render.resolution_y = 64
    return scene
