"""Babylon.js's .env: a magic number, a JSON manifest, then a PNG for each face of each level."""

import json
import math
from itertools import accumulate

import numpy as np

from ...common import Array
from ...ibl import cube
from ...progress import Steps, between, in_turn
from ..encodings import RGBD
from ..png import png_steps
from .job import Job, Output, bake_cubes, fit_diffuse, lost_energy, mip_chain

_MAGIC = bytes.fromhex("86168796f6d69636")
_VERSION = 2
# Left-handed: Babylon's glTF loader negates X.
_AXES = np.array([(-1, 0, 0), (0, 0, 1), (0, -1, 0)])
_LOD_SCALE, _LEAST_ALPHA = 0.8, 0.0005
_TERM_NAMES = ("x", "y", "z", "xx", "yy", "zz", "yz", "zx", "xy")


def write(job: Job) -> Steps[Output]:
    roughnesses = [_roughness(level, job.size) for level in range(job.size.bit_length())]
    baking = bake_cubes(job, cube.frames_for(*_AXES), mip_chain(job.size, roughnesses))
    levels = yield from between(0, 0.7, baking)
    weights = yield from between(0.7, 0.75, fit_diffuse(job, _AXES, _terms))
    texels = yield from between(0.75, 0.8, in_turn([RGBD.cube_steps(level) for level in levels]))
    # Its faces are stored bottom row first.
    encoding = [png_steps(face[::-1]) for level in texels for face in level]
    images = yield from between(0.8, 1, in_turn(encoding))
    manifest = {
        "version": _VERSION,
        "width": job.size,
        "imageType": "image/png",
        "irradiance": dict(zip(_TERM_NAMES, weights.tolist(), strict=True)),
        "specular": {
            "lodGenerationScale": _LOD_SCALE,
            "mipmaps": [
                {"length": len(image), "position": end - len(image)}
                for image, end in zip(images, accumulate(map(len, images)), strict=True)
            ],
        },
    }
    data = b"".join([_MAGIC, json.dumps(manifest).encode(), b"\0", *images])
    return Output({f"{job.name}.env": data}, (yield from between(1, 1, lost_energy(levels, RGBD))))


def _roughness(level: int, size: int) -> float:
    """Babylon reads r at level 0.8 log2(size (r^2 + 0.0005)), and every smoother r at level 0."""
    alpha = 2 ** (level / _LOD_SCALE) / size - _LEAST_ALPHA
    return math.sqrt(min(alpha, 1)) if level else 0.0


def _terms(x: Array, y: Array, z: Array) -> tuple[Array, ...]:
    """Babylon does not evaluate its polynomial as named. It turns it into harmonics first, in a
    way that divides bands 1 and 2 by the clamped cosine's 2/3 and 1/4."""
    squares = (4 * axis * axis - 1 for axis in (x, y, z))
    return 1.5 * x, 1.5 * y, 1.5 * z, *squares, 4 * y * z, 4 * z * x, 4 * x * y
