"""Runs inside Blender: plays scenarios, each a generator that yields to let the window draw."""

import faulthandler
import json
import os
import runpy
import sys
import time
import traceback
from pathlib import Path

import bpy

sys.path.insert(0, str(Path(__file__).parent.parent))
from support import window
from support.metal.recorder import recording_if_asked

STUCK_SECONDS = 400
script, report, *wanted = sys.argv[sys.argv.index("--") + 1 :]
scenarios = {
    name.removeprefix("scenario_"): function
    for name, function in runpy.run_path(script).items()
    if name.startswith("scenario_")
}


def play_all():
    failures = {}
    for name in wanted or scenarios:
        print(f"{time.process_time():.0f} s: {name}", flush=True)
        faulthandler.dump_traceback_later(STUCK_SECONDS, exit=True)
        try:
            yield from window.start_afresh()
            yield from scenarios[name]()
            failures[name] = None
        except Exception:  # noqa: BLE001 (the test that asked for this scenario raises it)
            failures[name] = traceback.format_exc()
            print(failures[name].replace("Traceback", "Failed"), flush=True)
            window.save_screen(f"failures/{name}.png")
    Path(report).write_text(json.dumps(failures))
    sys.stdout.flush()
    os._exit(0)


def step():
    with window.in_viewport():
        return next(steps) or 0.01


recording = recording_if_asked()
recording.__enter__()  # until Blender ends
steps = play_all()
bpy.context.preferences.view.show_splash = False
bpy.context.preferences.view.smooth_view = 0
bpy.context.preferences.view.render_display_type = "NONE"
bpy.app.timers.register(step, first_interval=0.5, persistent=True)
