"""Shader nodes, mapped onto lobes of the metallic-roughness model."""

from typing import Any

import numpy as np

from .closure import (
    CLEAR,
    MAX_LOBES,
    Closure,
    Lobe,
    add_closures,
    merge_last_lobes,
    mix_closures,
)
from .features import BASE, EXTRAS
from .node import Node, translates
from .value import (
    COLOR,
    FLOAT,
    NORMAL,
    ONE,
    VECTOR,
    ZERO,
    Value,
    complement,
    saturate,
    times,
)

_METAL_EXTRAS = {"Anisotropy": "anisotropy", "Thin Film Thickness": "thin film"}


def _is_neutral(node: Node, key: str, neutral: Any = 0) -> bool:
    socket = node.inputs.get(key)
    if socket is None:  # older versions lack some
        return True
    if socket.is_linked or socket.type != "VALUE":
        return node[key].levels == frozenset(np.ravel(neutral).tolist())
    return socket.default_value == neutral


def _report_extras(node: Node, extras: dict[str, str]) -> None:
    """`extras` has the sockets that turn on what the model lacks, and its name for the user."""
    for key, feature in extras.items():
        if not _is_neutral(node, key):
            node.notice(f"{feature} is not shown")


def _normal(node: Node) -> Value:
    normal = node.linked_or("Normal", NORMAL)
    if normal is NORMAL:
        return normal
    return Value(VECTOR, "node_vector_unit({}, point.normal)", normal)


def principled_closure(lobe: Lobe, emission: Value, alpha: Value) -> Closure:
    """The lobe's `specular` is Blender's Specular IOR Level, whose neutral value is a half."""
    lobe = lobe.replace(specular=Value(FLOAT, "2.0 * {}", lobe["specular"]))
    alpha = saturate(alpha)
    return Closure({lobe: alpha}, times(emission, alpha), complement(alpha))


@translates("BsdfPrincipled")
def principled(node: Node) -> Closure:
    _report_extras(node, {"Transmission Dispersion Scale": "dispersion"})
    for feature in EXTRAS:
        switch = feature.inputs[0]
        if not _is_neutral(node, switch.socket, switch.neutral):
            node.notice(f"{feature.name} is not shown")
    inputs = {it.name: node[it.socket] for it in BASE.inputs if it.kind != VECTOR}
    lobe = Lobe(**inputs, normal=_normal(node))
    emission = times(node["Emission Color"], node["Emission Strength"])
    return principled_closure(lobe, emission, node["Alpha"])


@translates("BsdfDiffuse")
def diffuse(node: Node) -> Closure:
    _report_extras(node, {"Roughness": "diffuse roughness"})
    return Closure({Lobe(color=node["Color"], normal=_normal(node)): ONE})


def _metal(node: Node, color: Value) -> Closure:
    _report_extras(node, _METAL_EXTRAS)
    lobe = Lobe(color=color, metallic=ONE, roughness=node["Roughness"], specular=ONE)
    return Closure({lobe.replace(normal=_normal(node)): ONE})


@translates("BsdfAnisotropic", "BsdfGlossy")
def glossy(node: Node) -> Closure:
    return _metal(node, node["Color"])


@translates("BsdfMetallic")
def metallic(node: Node) -> Closure:
    if node.source.fresnel_type == "F82":
        return _metal(node, node["Base Color"])
    head_on = Value(COLOR, "node_fresnel_conductor({}, {})", node["IOR"], node["Extinction"])
    return _metal(node, head_on)


def _thin_glass(node: Node, specular: Value) -> Closure:
    _report_extras(node, _METAL_EXTRAS)
    lobe = Lobe(color=node["Color"], roughness=node["Roughness"], ior=node["IOR"])
    return Closure({lobe.replace(specular=specular, transmission=ONE, normal=_normal(node)): ONE})


@translates("BsdfGlass")
def glass(node: Node) -> Closure:
    return _thin_glass(node, specular=ONE)


@translates("BsdfRefraction")
def refraction(node: Node) -> Closure:
    node.notice("light passes straight through, unbent")
    return _thin_glass(node, specular=ZERO)


@translates("Emission", "Background")
def emission(node: Node) -> Closure:
    return Closure({}, emission=times(node["Color"], node["Strength"]))


@translates("BsdfTransparent")
def transparent(node: Node) -> Closure:
    return CLEAR._replace(transparency=node["Color"])


def _within_limit(node: Node, closure: Closure) -> Closure:
    while len(closure.lobes) > MAX_LOBES:
        node.notice(f"it joins more than {MAX_LOBES} shaders, so the last ones are averaged")
        closure = merge_last_lobes(closure)
    return closure


@translates("MixShader")
def mix_shader(node: Node) -> Closure:
    return _within_limit(node, mix_closures(node.closure(1), node.closure(2), saturate(node[0])))


@translates("AddShader")
def add_shader(node: Node) -> Closure:
    return _within_limit(node, add_closures(node.closure(0), node.closure(1)))
