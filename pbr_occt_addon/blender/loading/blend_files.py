"""Opens a .blend file."""

from pathlib import Path
from typing import Any

import bpy

from ...common import InputError
from ...formats.models.text import listed
from ...sync.compat import all_strips
from ..chatter import captured, complaints, last_line
from .job import Job


def read_blend(job: Job) -> list[str]:
    """The open file must be an unsaved one. Embedded scripts never run."""
    raised = ""
    with captured() as chatter:
        try:
            bpy.ops.wm.open_mainfile(filepath=str(job.path), load_ui=False, use_scripts=False)
        except RuntimeError as error:
            raised = str(error)
            if not bpy.data.filepath:  # Blender raises as well for one bad part of a good file
                raise InputError(f"cannot be read: {last_line(raised)}") from error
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
