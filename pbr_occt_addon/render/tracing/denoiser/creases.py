"""Evens out the specks that the denoiser's levels leave in creases."""

from typing import Any

from ...gpu.textures import new_texture
from ..blur import box_blurred
from ..kernel import Buffer, Kernel, new_image
from ..layouts import FEATURES, SIGNALS

CREASE_REACH = 3  # pixels
_RATIOS = SIGNALS.only("ratios")
_TENSOR = Kernel(
    "denoiser/creases.frag", reads={"features": FEATURES.only("normal")}, constants=["ivec2 size"]
)
_ALONG = Kernel(
    "denoiser/along_creases.frag",
    [_RATIOS],
    {"signals": _RATIOS, "features": FEATURES.only("per_path")},
    tables="creases",
    constants=["ivec2 size"],
    CREASE_REACH=CREASE_REACH,
)


def along_creases(signals: Buffer, features: Buffer) -> Buffer:
    size = signals[0].width, signals[0].height
    inputs: dict[str, Any] = {"signals": signals, "features": features, "size": size}
    _TENSOR.draw([tensors := [new_texture(*size)]], inputs)
    (inputs["creases"],) = box_blurred(tensors, CREASE_REACH - 1)
    _ALONG.draw([result := new_image(_RATIOS, *size)], inputs)
    return result
