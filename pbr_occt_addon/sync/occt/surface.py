"""The material that the OCCT Viewer look draws."""

from typing import Any

import numpy as np

from ...scene.material import Attribute, Blend, Material
from .. import images
from ..nodes.closure import Closure, Lobe
from ..nodes.emit import Emitter
from ..nodes.value import (
    COLOR,
    FLOAT,
    ONE,
    VECTOR,
    Sample,
    Uniform,
    Value,
    Varying,
    complement,
    times,
    uniform,
)
from .channels import LUMA, Channel, is_srgb
from .gltf_material import read_gltf_material

_BLENDS = {"OPAQUE": Blend.OPAQUE, "MASK": Blend.CUTOUT, "BLEND": Blend.ALPHA}
_UV = Varying(Attribute("FIRST_UV"))


def read_viewer_material(material: Any) -> Material:
    found = read_gltf_material(material)
    color, emission = (_value(it, COLOR) for it in (found.color, found.emission))
    alpha, metallic, roughness, occlusion = (
        _value(it, FLOAT) for it in (found.alpha, found.metallic, found.roughness, found.occlusion)
    )
    normal = Value(VECTOR, "node_gltf_outward(point)")
    if found.normal.image:
        mapped = _texels(found.normal, VECTOR)
        normal = Value(VECTOR, "node_gltf_mapped(point, {}, {}, {})", normal, _UV, mapped)
        occlusion = Value(FLOAT, "{0} * step(0.5, dot({1}, {1}))", occlusion, normal)

    template = "node_gltf_refracted(point, {}, {}, {}, {})"
    refracted = Value(FLOAT, template, normal, color, metallic, roughness)
    cutoff = found.cutoff if found.alpha_mode == "MASK" else 0
    mode = Uniform(VECTOR, (found.alpha_mode == "BLEND", cutoff, 0))
    transparency = Value(FLOAT, "node_gltf_transparency({}, {}, {})", refracted, alpha, mode)

    seen = Value(VECTOR, "node_gltf_seen({})", normal)
    lobe = Lobe(color=color, metallic=metallic, roughness=roughness, specular=ONE, normal=seen)
    # OCCT multiplies the diffuse term by alpha, even in an opaque material.
    lobe = lobe.replace(transmission=complement(alpha))
    emitted = Emitter(Closure({lobe: ONE}, emission, transparency), occlusion)
    return Material(
        emitted.shape,
        emitted.values,
        tuple(emitted.textures),
        tuple(emitted.attributes),
        _BLENDS[found.alpha_mode],
        cull_back=not found.double_sided,
    )


def _value(channel: Channel, kind: str) -> Value:
    numbers = np.broadcast_to(channel.factor, 3).clip(0, 1).tolist()
    factor = Uniform(COLOR, numbers) if kind == COLOR else uniform(numbers[0])
    return times(factor, _texels(channel, kind)) if channel.image else factor


def _texels(channel: Channel, kind: str) -> Value:
    """OCCT decodes the file's numbers as sRGB for a colour, and not otherwise, however tagged."""
    image = channel.image
    has_coverage = images.has_alpha(image) and images.alpha_is_coverage(image)
    wanted = {
        "NODE_GLTF_STRAIGHTEN": has_coverage and images.is_premultiplied(image),
        "NODE_GLTF_DECODE": kind == COLOR and not is_srgb(image),
        "NODE_GLTF_ENCODE": kind != COLOR and is_srgb(image),
    }
    steps = " | ".join(name for name, needed in wanted.items() if needed) or "0"
    rgba = Sample(images.texture_of(image), f"node_gltf_sample({{image}}, {{0}}, {steps})", _UV)
    if channel.swizzle == LUMA:
        return Value(kind, "dot({0}.rgb, vec3(0.2989, 0.587, 0.114)) * {0}.a", rgba)
    return Value(kind, "{}." + channel.swizzle, rgba)
