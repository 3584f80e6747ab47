"""What to bake, as plain values that can name a result."""

import json
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common import Array

LABELS = {"lut": "LUT", "specular": "specular map", "sh": "harmonics"}
# What is baked for a world of one colour, which the renderer multiplies in.
WHITE: Array = np.ones((1, 1, 3), np.float32)


@dataclass(frozen=True)
class Recipe:
    kind: str  # a key of LABELS
    options: dict[str, Any]  # the keyword arguments of `ibl.bake_<kind>` that affect its result

    def key(self, environment: str | None) -> str:
        """Names the result for the environment with this key."""
        source = None if self.kind == "lut" else environment
        return json.dumps([self.kind, source, self.options], sort_keys=True)


def read_recipes(settings: Any) -> dict[str, Recipe]:
    specular = {"size": settings.bake_size, "levels": settings.bake_levels}
    if settings.bake_method == "SAMPLED":
        u = round(settings.bake_u, 6)  # as typed, not as float32 holds it
        specular |= {"method": "sampled", "samples": settings.bake_samples, "u": u}
    sampled_sh = {"method": "sampled", "samples": settings.sh_samples}
    options = {
        "lut": {"size": settings.lut_size, "samples": settings.lut_samples},
        "specular": specular,
        "sh": sampled_sh if settings.sh_method == "SAMPLED" else {},
    }
    return {kind: Recipe(kind, each) for kind, each in options.items()}
