import os
import sys

import pytest
from hypothesis import settings

from pbr_occt_addon.__main__ import exit_at_once

pytest_plugins = ["support.plugins.plain_root", "support.plugins.skips", "support.plugins.shaders"]

os.environ["PBR_OCCT_CACHE"] = "off"  # or a test would read what an earlier run left
settings.register_profile("seeded", derandomize=True, max_examples=30, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def addon():
    import bpy  # noqa: F401 (makes `gpu` and `mathutils` importable)

    import pbr_occt_addon

    pbr_occt_addon.register()


@pytest.fixture
def scene(addon):
    """An empty file whose scene renders with the engine, at one sample."""
    import bpy

    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True, load_ui=False)
    scene = bpy.context.scene
    scene.render.engine = "PBR_OCCT"
    scene.render.resolution_x = scene.render.resolution_y = 96
    scene.view_settings.view_transform = "Standard"
    scene.pbr_occt.samples = 1
    return scene


def pytest_sessionfinish(session, exitstatus):
    session.config.exit_status = int(exitstatus)


@pytest.hookimpl(trylast=True)
def pytest_unconfigure(config):
    if "bpy" in sys.modules and hasattr(config, "exit_status"):
        exit_at_once(config.exit_status)
