"""`python f3d_peer.py FOLDER MODEL...` has F3D save a picture of each, as its command would."""

import sys
from pathlib import Path

import f3d

OPTIONS = {
    "render.hdri.ambient": True,
    "render.effect.tone_mapping": True,
    "render.effect.ambient_occlusion": True,
}

folder, *models = map(Path, sys.argv[1:])
f3d.Engine.autoload_plugins()
engine = f3d.Engine.create_egl()
engine.window.size = 1280, 720
engine.options.update(OPTIONS)
for model in models:
    engine.scene.clear()
    engine.scene.add(model)
    engine.window.render_to_image().save(folder / f"{model.stem}.png")
