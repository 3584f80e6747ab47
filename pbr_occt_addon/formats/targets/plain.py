"""The bakes as this engine uses them: equirectangular levels, harmonics and the LUT."""

import json

import numpy as np

from ...ibl import limits
from ...ibl.panorama import turn_steps
from ...ibl.specular import level_roughnesses
from ...progress import Steps, between, in_turn
from ..contact_sheet import contact_sheet
from ..exr import encode_exr, exr_steps
from ..png import png_steps
from .job import Job, Output

FORMAT_VERSION = 1


def write(job: Job) -> Steps[Output]:
    equirect = yield from between(0, 0.1, turn_steps(job.equirect, job.rotation))
    roughnesses = level_roughnesses(job.levels or limits.LEVELS.default)
    levels = yield from between(0.1, 0.6, job.baker.prefilter(equirect, roughnesses, job.size))
    harmonics = yield from between(0.6, 0.65, job.baker.harmonics(equirect))
    lut = yield from between(0.65, 0.7, job.baker.lut())
    encoded = yield from between(0.7, 0.9, in_turn([exr_steps(level) for level in levels]))
    files = {f"specular_{index}.exr": data for index, data in enumerate(encoded)}
    description = {
        "format": "pbr-occt bake",
        "version": FORMAT_VERSION,
        "basis": "1, -y, z, -x, xy, -yz, 3z^2 - 1, -xz, x^2 - y^2, each normalised; +Z is up",
        "coefficients": harmonics.coefficients.tolist(),
        "irradiance_coefficients": harmonics.irradiance_coefficients.tolist(),
        "levels": [
            {"file": name, "roughness": roughness}
            for name, roughness in zip(files, roughnesses, strict=True)
        ],
    }
    files["lut.exr"] = encode_exr(np.pad(lut, ((0, 0), (0, 0), (0, 1))))
    files["harmonics.json"] = json.dumps(description, indent=2).encode() + b"\n"
    sheet = yield from between(0.9, 0.95, contact_sheet(levels, harmonics, lut))
    files["contact_sheet.png"] = yield from between(0.95, 1, png_steps(sheet))
    return Output(files)
