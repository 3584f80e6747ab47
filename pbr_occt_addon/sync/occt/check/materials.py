"""What OCCT will drop or change of a material."""

from collections.abc import Iterator

import numpy as np

from ..channels import Channel, Loss
from ..gltf_material import GltfMaterial

_UNSEEN = 2 / 255


def material_losses(material: GltfMaterial, has_lamps: bool) -> Iterator[Loss]:
    for rule, detail in material.losses:
        if rule != "unused-alpha" or _extremes(material.alpha)[0] < 1 - _UNSEEN:
            yield rule, detail
    if material.alpha_mode == "BLEND":
        yield "blending", ""
    if material.alpha_mode != "OPAQUE" and _is_metallic(material.metallic):
        yield "metal-alpha", ""
    is_dimmed = has_lamps or np.any(material.emission.factor)
    if is_dimmed and _extremes(material.occlusion)[0] < 1 - _UNSEEN:
        yield "occlusion", ""


def _is_metallic(metallic: Channel) -> bool:
    return metallic.factor * _extremes(metallic)[1] > _UNSEEN


def _extremes(channel: Channel) -> tuple[float, float]:
    """Of the image's texels, before the factor."""
    if channel.image is None:
        return 1.0, 1.0
    image = channel.image.original
    pixels = np.empty(len(image.pixels), np.float32)
    image.pixels.foreach_get(pixels)
    values = pixels[min("rgba".index(channel.swizzle), image.channels - 1) :: image.channels]
    return float(values.min()), float(values.max())
