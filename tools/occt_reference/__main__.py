"""Renders each JSON scene with OCCT's viewer, to a PNG of the same name."""

import argparse
import json
import statistics
import time
from pathlib import Path

import numpy as np
from OCP import Message

from .scene import load_scene
from .viewer import Viewer


def main() -> None:
    parser = argparse.ArgumentParser("occt_reference", description=__doc__)
    parser.add_argument("scenes", nargs="+", type=Path, metavar="SCENE")
    parser.add_argument("-o", "--output", type=Path, metavar="FOLDER", help="default: the scene's")
    parser.add_argument("--linear", action="store_true", help="also write the floats, as .npy")
    parser.add_argument("--time", type=int, default=0, metavar="N", help="also time N redraws")
    asked = parser.parse_args()
    _send_messages_to_stderr()
    viewers = []  # OCCT may crash if one is freed while another's context is current
    for path in asked.scenes:
        viewer = Viewer(load_scene(path))
        viewers.append(viewer)
        picture = (asked.output or path.parent) / f"{path.stem}.png"
        picture.parent.mkdir(parents=True, exist_ok=True)
        viewer.save_png(picture)
        if asked.linear:
            np.save(picture.with_suffix(".npy"), viewer.linear_pixels())
        if asked.time > 0:
            start = time.process_time()
            median = statistics.median(viewer.redraw() for _ in range(asked.time))
            times = {"bake_seconds": viewer.bake_seconds, "redraw_seconds": median}
            print(json.dumps(times | {"redraw_cpu": (time.process_time() - start) / asked.time}))


def _send_messages_to_stderr() -> None:
    """Standard output is for the timings."""
    messenger = Message.Message.DefaultMessenger_s()
    messenger.RemovePrinters(Message.Message_PrinterOStream.get_type_descriptor_s())
    messenger.AddPrinter(Message.Message_PrinterOStream("cerr", False, Message.Message_Warning))


if __name__ == "__main__":
    main()
