"""A material of glTF's core, from baked maps. A map that is one value becomes a factor."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..common import Array
from ..progress import Steps
from .png import png_steps

_UNSEEN = 0.5 / 255


class BakedMap(NamedTuple):
    """Each channel's extremes, and its file, unless a factor will do."""

    lowest: Array
    highest: Array
    png: bytes | None

    def varies(self, channels: slice) -> bool:
        return bool(((self.highest - self.lowest)[channels] > _UNSEEN).any())


def baked_map_steps(pixels: Array, as_image: bool = False) -> Steps[BakedMap]:
    """`pixels` is RGBA, bottom row first, and negative where no face lies."""
    covered = pixels[..., 3] >= 0
    if not covered.any():
        return BakedMap(np.ones(4), np.ones(4), None)
    channels = [pixels[..., index][covered] for index in range(4)]
    lowest, highest = np.array([(it.min(), it.max()) for it in channels]).T
    found = BakedMap(lowest, highest, None)
    if not (as_image or found.varies(slice(4))):
        return found
    codes = _filled((pixels * 255 + 0.5).clip(0, 255).astype(np.uint8), covered)[::-1]
    is_opaque = found.lowest[3] > 1 - _UNSEEN
    return found._replace(png=(yield from png_steps(codes[..., :3] if is_opaque else codes)))


def _filled(codes: Array, covered: Array) -> Array:
    """Empty texels take the mean of the nearest covered ones, so that mip maps show no seams."""
    if covered.all():
        return codes
    height, width = covered.shape
    padded = np.zeros((height + height % 2, width + width % 2, 5), np.uint16)
    padded[:height, :width, :4] = codes * covered[..., None]
    padded[:height, :width, 4] = covered
    sums = padded[::2, ::2] + padded[1::2, ::2] + padded[::2, 1::2] + padded[1::2, 1::2]
    means = (sums[..., :4] + sums[..., 4:] // 2) // np.maximum(sums[..., 4:], 1)
    coarse = _filled(means.astype(np.uint8), sums[..., 4] > 0)
    return np.where(covered[..., None], codes, coarse.repeat(2, 0).repeat(2, 1)[:height, :width])


@dataclass(frozen=True)
class PlainMaterial:
    name: str
    color: BakedMap  # sRGB, and alpha
    surface: BakedMap  # occlusion, roughness, metallic
    normal: BakedMap | None
    emission: BakedMap  # sRGB
    is_cut_out: bool
    is_double_sided: bool

    def as_gltf(self, add_texture: Callable[[bytes], int]) -> dict[str, Any]:
        def texture(png: bytes) -> dict[str, int]:
            return {"index": add_texture(png)}

        color, surface, emission = self.color, self.surface, self.emission
        pbr: dict[str, Any] = {}
        material = {"name": self.name, "pbrMetallicRoughness": pbr}
        more: dict[str, Any] = {"doubleSided": self.is_double_sided}
        if color.png:
            pbr["baseColorTexture"] = texture(color.png)
        else:
            pbr["baseColorFactor"] = [*_linear(color.lowest), float(color.lowest[3])]
        if color.lowest[3] < 1 - _UNSEEN:
            more["alphaMode"] = "MASK" if self.is_cut_out else "BLEND"
        if surface.png and surface.varies(slice(1, 3)):
            pbr["metallicRoughnessTexture"] = texture(surface.png)
        else:
            pbr["roughnessFactor"], pbr["metallicFactor"] = surface.lowest[1:3].tolist()
        if surface.png and surface.lowest[0] < 1 - _UNSEEN:
            more["occlusionTexture"] = texture(surface.png)
        if self.normal and self.normal.png:
            more["normalTexture"] = texture(self.normal.png)
        if emission.png:
            more |= {"emissiveTexture": texture(emission.png), "emissiveFactor": [1, 1, 1]}
        else:
            more["emissiveFactor"] = _linear(emission.lowest)
        return material | more


def _linear(rgba: Array) -> list[float]:
    code = rgba[:3].astype(float)
    return (
        np.where(code < 0.04045, code / 12.92, ((code + 0.055) / 1.055) ** 2.4).clip(0, 1).tolist()
    )
