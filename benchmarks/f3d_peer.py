"""`python f3d_peer.py FOLDER MODEL...` has F3D save a picture of each, as its command would."""

import math
import sys
from pathlib import Path

import f3d

OPTIONS = {
    "render.hdri.ambient": True,
    "render.effect.tone_mapping": True,
    "render.effect.ambient_occlusion": True,
}
# F3D's command has a configuration for CAD files, which its Python module lacks.
FOR_CAD = {"scene.up_direction": [0.0, 0.0, 1.0], "model.coloring": "direct"}
AZIMUTH, ELEVATION = map(math.radians, (35, 24))  # as our studio's default view

folder, *models = map(Path, sys.argv[1:])
f3d.Engine.autoload_plugins()
engine = f3d.Engine.create_egl()
engine.window.size = 1280, 720
engine.options.update(OPTIONS)
for model in models:
    is_cad = model.suffix.lower() in (".step", ".stp")
    if is_cad:
        engine.options.update(FOR_CAD)
    engine.scene.clear()
    engine.scene.add(model)
    if is_cad:
        camera = engine.window.camera
        camera.focal_point, camera.view_up = (0, 0, 0), (0, 0, 1)
        camera.position = math.sin(AZIMUTH), -math.cos(AZIMUTH), math.tan(ELEVATION)
        camera.reset_to_bounds()
    engine.window.render_to_image().save(folder / f"{model.stem}.png")
