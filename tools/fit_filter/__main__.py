import json
import os

import bpy  # noqa: F401 (makes `gpu` importable)
import numpy as np

from pbr_occt_addon.common import Array
from pbr_occt_addon.render.tracing.filter_network import LEVELS, WEIGHTS_FILE

from .descent import descend, first_guess
from .examples import examples
from .native import layers_of, level_of

STEPS = 12_000


def save(weights: Array) -> None:
    rounded = weights.round(4)
    levels = [level_of(rounded, index) for index in range(len(LEVELS))]
    text = json.dumps({"layers": layers_of(rounded), "levels": levels}, default=np.ndarray.tolist)
    WEIGHTS_FILE.write_text(text.replace("], ", "],\n") + "\n")


if __name__ == "__main__":
    weights, errors = first_guess(), []
    for error in descend(weights, list(examples()), STEPS):
        errors.append(error)
        if len(errors) % 500 == 0:
            print(f"Step {len(errors)}: {np.mean(errors[-500:]):.4f}", flush=True)
    save(weights)
    os._exit(0)  # the bpy wheel can hang at exit after it has used the GPU
