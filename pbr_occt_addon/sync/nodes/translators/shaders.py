"""The simple shader nodes, mapped onto lobes, and the nodes that join shaders."""

from ..closure import (
    CLEAR,
    MAX_LOBES,
    Closure,
    Lobe,
    add_closures,
    merge_last_lobes,
    mix_closures,
)
from ..node import Node, translates
from ..value import COLOR, FLOAT, ONE, ZERO, Value, complement, saturate, times
from .lobes import facets, film, grain, shows, unit_normal
from .principled import below_surface


def _surface(node: Node, **inputs: Value) -> Closure:
    return Closure({Lobe(**inputs, normal=unit_normal(node)): ONE})


def _matte_or(node: Node, **traced: Value) -> Closure:
    if node.is_traced:
        return _surface(node, **traced)
    node.notice("a matte surface stands in for it", needs_rays=True)
    return _surface(node, color=node["Color"])


@translates("BsdfDiffuse")
def diffuse(node: Node) -> Closure:
    if shows(node, "diffuse roughness", "Roughness"):
        return _surface(node, color=node["Color"], diffuse_roughness=node["Roughness"])
    return _surface(node, color=node["Color"])


@translates("BsdfTranslucent")
def translucent(node: Node) -> Closure:
    return _matte_or(node, color=node["Color"], translucency=ONE)


@translates("SubsurfaceScattering")
def subsurface(node: Node) -> Closure:
    below = below_surface(node, ONE, node["Radius"], node["Scale"])
    return _matte_or(node, color=node["Color"], **below)


@translates("BsdfSheen")
def sheen(node: Node) -> Closure:
    color, roughness = node["Color"], node["Roughness"]
    if node.source.distribution == "ASHIKHMIN":
        return _matte_or(node, color=color, velvet=Value(FLOAT, "clamp({}, 0.01, 1.0)", roughness))
    return _matte_or(node, sheen=ONE, sheen_tint=color, sheen_roughness=roughness)


def _faceted(node: Node, **inputs: Value) -> Closure:
    return _surface(node, roughness=node["Roughness"], **inputs, **facets(node), **film(node))


@translates("BsdfAnisotropic", "BsdfGlossy")
def glossy(node: Node) -> Closure:
    extras = {"even_color": ONE} if node.is_traced else {}
    if shows(node, "anisotropy", "Anisotropy"):
        # Here 1 - |anisotropy| is the aspect itself, and a positive one lies across the tangent.
        signed = node["Anisotropy"]
        amount = Value(FLOAT, "(1.0 - pow(max(1.0 - abs({}), 0.01), 2.0)) / 0.9", signed)
        rotation = Value(FLOAT, "{} + 0.25 * step(0.0, {})", node["Rotation"], signed)
        extras |= grain(node, amount, rotation)
    return _faceted(node, color=node["Color"], metallic=ONE, specular=ONE, **extras)


@translates("BsdfMetallic")
def metallic(node: Node) -> Closure:
    extras = {}
    if node.source.fresnel_type == "F82":
        color = node["Base Color"]
        if shows(node, "its edge tint", "Edge Tint", 1):
            extras["specular_tint"] = node["Edge Tint"]
    else:
        index = node["IOR"], node["Extinction"]
        color = Value(COLOR, "node_fresnel_conductor({}, {})", *index)
        if node.is_traced:
            extras["specular_tint"] = Value(COLOR, "node_fresnel_edge_tint({}, {})", *index)
    if shows(node, "anisotropy", "Anisotropy"):
        extras |= grain(node, saturate(node["Anisotropy"]), node["Rotation"])
    return _faceted(node, color=color, metallic=ONE, specular=ONE, **extras)


@translates("BsdfGlass", "BsdfRefraction")
def glass(node: Node) -> Closure:
    inputs = {"color": node["Color"], "ior": node["IOR"], "transmission": ONE}
    if node.is_traced:
        inputs["even_color"] = ONE
    else:
        node.notice("light passes straight through, unbent", needs_rays=True)
    reflects = node.source.bl_idname == "ShaderNodeBsdfGlass"
    return _faceted(node, **inputs, specular=ONE if reflects else ZERO)


@translates("VolumeAbsorption")
def volume_absorption(node: Node) -> Closure:
    return Closure({}, absorption=times(complement(node["Color"]), node["Density"]))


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
