"""Opens a .blend file."""

from pathlib import Path
from typing import Any

import bpy

from ....common import InputError
from ....formats.models.text import listed
from ....sync.compat import all_strips
from ..console import blender_silenced
from .reports import complaints, last_line


def open_blend(path: Path) -> list[str]:
    """Returns warnings. The open file must be an unsaved one. Embedded scripts never run."""
    raised = ""
    with blender_silenced() as chatter:
        try:
            bpy.ops.wm.open_mainfile(
                filepath=str(path.absolute()), load_ui=False, use_scripts=False
            )
        except RuntimeError as error:
            raised = str(error)
            if not bpy.data.filepath:  # Blender raises as well for one bad part of a good file
                raise InputError(f"{path}: cannot be read: {last_line(raised)}") from error
        return complaints(f"{chatter()}\n{raised}") + _missing_footage(bpy.context.scene)


def _missing_footage(scene: Any) -> list[str]:
    """Blender renders such a strip as blank, without a word."""
    names = []
    for strip in all_strips(scene) if scene.render.use_sequencer else ():
        if strip.type == "IMAGE" and not strip.mute:
            names += [strip.directory + element.filename for element in strip.elements[:1]]
        elif strip.type == "MOVIE" and not strip.mute:
            names.append(strip.filepath)
    missing = [name for name in names if not Path(bpy.path.abspath(name)).exists()]
    return [f"its sequencer's strips need {listed(missing)}, which is missing"] if missing else []
