import argparse
import json
import os

import bpy  # noqa: F401 (makes `gpu` importable)
import jax
import numpy as np

import pbr_occt_addon
from pbr_occt_addon.render.tracing.denoiser import network

from . import digests
from .descent import Weights, descend, error
from .examples import examples


def save(weights: Weights) -> None:
    rounded = jax.tree.map(lambda it: np.array(it, float).round(4).tolist(), weights)
    text = json.dumps({"fitted_to": digests.of_what_the_weights_read(), **rounded})
    network.WEIGHTS_FILE.write_text(text.replace("], ", "],\n") + "\n")


def main() -> None:
    parser = argparse.ArgumentParser(description="It goes on from the weights that are there.")
    parser.add_argument("--scenes", type=int, default=99)
    parser.add_argument("--steps", type=int, default=12000)
    arguments = parser.parse_args()
    pbr_occt_addon.register()
    every = list(examples(arguments.scenes))
    held_out, fitted = every[-len(every) // 10 :], every[: -len(every) // 10]
    measure = jax.jit(error)
    weights, errors = network.weights(), []
    before = np.mean([measure(weights, it) for it in held_out])
    print(f"Held out, before: {before:.5f}", flush=True)
    for weights, size in descend(network.weights(), fitted, arguments.steps):  # noqa: B007
        errors.append(size)
        if len(errors) % 500 == 0:
            print(f"Step {len(errors)}: {np.mean(errors[-500:]):.5f}", flush=True)
    # Halfway between two fits does better than either (Wortsman and others 2022).
    weights = jax.tree.map(lambda old, new: (old + new) / 2, network.weights(), weights)
    after = np.mean([measure(weights, it) for it in held_out])
    print(f"Held out, after: {after:.5f}", flush=True)
    save(weights if after < before else network.weights())


main()
os._exit(0)  # the bpy wheel can hang at exit after it has used the GPU
