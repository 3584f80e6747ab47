"""Principled BSDF."""

from ..closure import Closure, Lobe
from ..features import BASE, EXTRAS
from ..node import Node, translates
from ..value import COLOR, FLOAT, ONE, VECTOR, ZERO, Value, complement, plus, saturate, times
from .lobes import Inputs, facets, grain, is_neutral, shows, unit_normal


def principled_closure(lobe: Lobe, emission: Value, alpha: Value) -> Closure:
    """The lobe's `specular` is Blender's Specular IOR Level, whose neutral value is a half."""
    lobe = lobe.replace(specular=Value(FLOAT, "2.0 * {}", lobe["specular"]))
    alpha = saturate(alpha)
    return Closure({lobe: alpha}, times(emission, alpha), complement(alpha))


@translates("BsdfPrincipled")
def principled(node: Node) -> Closure:
    if not is_neutral(node, "Transmission Dispersion Scale"):
        node.notice("dispersion is not shown")
    inputs = {it.name: node[it.socket] for it in BASE.inputs if it.kind != VECTOR}
    lobe = Lobe(**inputs, normal=unit_normal(node), **_extras(node), **facets(node))
    emission = times(node["Emission Color"], node["Emission Strength"])
    is_thin, has_glass = (
        not is_neutral(node, "Thin Wall"),
        not is_neutral(node, "Transmission Weight"),
    )
    if not node.is_traced:
        if has_glass and not is_thin:
            node.notice("light passes straight through, unbent", needs_rays=True)
        return principled_closure(lobe, emission, node["Alpha"])

    if is_thin:
        lobe = _thin_walled(node, lobe)
    closure = principled_closure(lobe, times(emission, _through_coat(lobe)), node["Alpha"])
    if is_thin and has_glass:
        clear = times(_through_sheet(lobe), saturate(node["Alpha"]))
        closure = closure._replace(transparency=plus(closure.transparency, clear))
    return closure


def _extras(node: Node) -> Inputs:
    inputs: Inputs = {}
    for feature in EXTRAS:
        switch = feature.inputs[0]
        if switch.socket and shows(node, feature.name, switch.socket, switch.neutral):
            sliders = (it for it in feature.inputs if it.socket and it.kind != VECTOR)
            inputs |= {it.name: node[it.socket] for it in sliders}
    if "coat" in inputs:
        inputs["coat_normal"] = unit_normal(node, "Coat Normal")
    if "anisotropy" in inputs:
        inputs |= grain(node, saturate(inputs["anisotropy"]), inputs["anisotropy_rotation"])
    if "subsurface" in inputs:
        scale = node["Subsurface Scale"]
        inputs |= below_surface(node, inputs["subsurface"], node["Subsurface Radius"], scale)
    return inputs


def below_surface(node: Node, weight: Value, radius: Value, scale: Value) -> Inputs:
    return {
        "subsurface": weight,
        "subsurface_radius": times(radius, scale),
        "entry_normal": unit_normal(node),
    }


def _thin_walled(node: Node, lobe: Lobe) -> Lobe:
    """A wall has no inside, so what would scatter there leaves at once, by either side."""
    thin = node["Thin Wall"]
    if "subsurface" in lobe.inputs:
        weight = saturate(lobe["subsurface"])
        forward = saturate(Value(FLOAT, "0.5 + 0.5 * {}", node["Subsurface Anisotropy"]))
        lobe = lobe.replace(
            subsurface=times(weight, complement(thin)),
            translucency=times(times(weight, thin), forward),
        )
    return lobe if is_neutral(node, "Transmission Weight") else lobe.replace(thin_wall=thin)


def _through_coat(lobe: Lobe) -> Value:
    if lobe["coat"] is ZERO:
        return ONE
    names = "coat_normal", "coat", "coat_ior", "coat_tint"
    template = "node_layers_coat(dot(point.view, {}), {}, {}, {})"
    return Value(COLOR, template, *(lobe[name] for name in names))


def _through_sheet(lobe: Lobe) -> Value:
    """A smooth thin wall is transparent, which lets lamps shine through a window."""
    names = "normal", "roughness", "ior", "color", "specular_tint", "film_thickness", "film_ior"
    template = "node_layers_sheet(dot(point.view, {}), {}, {}, {}, vec3({}), vec2({}, {}))"
    passed = Value(COLOR, template, *(lobe[name] for name in names))
    glass = times(complement(saturate(lobe["metallic"])), saturate(lobe["transmission"]))
    return times(times(passed, _through_coat(lobe)), times(glass, lobe["thin_wall"]))
