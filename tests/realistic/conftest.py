import pytest


@pytest.fixture
def scene(scene):
    """With sixteen paths for each of few pixels."""
    scene.pbr_occt.look, scene.pbr_occt.samples = "REALISTIC", 256
    scene.render.resolution_x = scene.render.resolution_y = 64
    return scene


@pytest.fixture
def unfiltered(monkeypatch):
    """In so small a picture the filter's blur would hide, or pass for, an error in the light."""
    denoise = "pbr_occt_addon.render.tracing.denoise"
    monkeypatch.setattr(f"{denoise}.LEVELS", ())
    monkeypatch.setattr(f"{denoise}.weights", lambda: {"levels": []})
