"""One reading of a material, from which both the look's surface and the check's findings come."""

from typing import Any, Literal, NamedTuple

from .. import compat, images
from ..nodes.features import INPUTS
from .channels import Channel, ChannelReader, Loss
from .sockets import Feed, Inlet, cutoff

_GLTF_GROUPS = ("gltf material output", "gltf settings")
# Principled BSDF's inputs that OCCT has no place for, at the values where they do nothing.
_NEUTRAL = {it.socket: it.neutral for it in INPUTS.values() if it.neutral is not None}


class GltfMaterial(NamedTuple):
    """The defaults are glTF's: a white, rough metal."""

    color: Channel = Channel()
    alpha: Channel = Channel()
    metallic: Channel = Channel()
    roughness: Channel = Channel()
    emission: Channel = Channel(0.0)
    normal: Channel = Channel()
    occlusion: Channel = Channel()
    alpha_mode: Literal["OPAQUE", "MASK", "BLEND"] = "OPAQUE"
    cutoff: float = 0.5
    double_sided: bool = True
    losses: tuple[Loss, ...] = ()

    @property
    def channels(self) -> list[Channel]:
        return [value for value in self if isinstance(value, Channel)]


_DEFAULT = GltfMaterial(metallic=Channel(0.0), roughness=Channel(0.5))  # OCCT's own


def read_gltf_material(material: Any) -> GltfMaterial:
    """None gives what OCCT shows on a mesh that has no material."""
    if material is None:
        return _DEFAULT
    reader, tree = ChannelReader(), compat.material_tree(material)
    if tree is None:
        values = material.diffuse_color[:3], 1.0, material.metallic, material.roughness
        color, alpha, metallic, roughness = map(Channel, values)
        found = GltfMaterial(color, alpha, metallic, roughness)
    else:
        occlusion = occlusion_inlet(tree)
        with compat.exported_tree(material, as_it_is=occlusion is not None) as exported:
            found = _read_tree(exported, reader)
        if occlusion:
            found = found._replace(occlusion=reader.read_occlusion(occlusion))
    color = found.color.image
    if color and not found.alpha.image and images.has_alpha(color):
        # The image is written whole, so its alpha reaches OCCT, linked or not.
        found = found._replace(alpha=found.color._replace(factor=found.alpha.factor, swizzle="a"))
        reader.losses.append(("unused-alpha", color.name))
    if _has_no_pbr_values(found):
        # The exporter then leaves out the PBR block, and for that OCCT drops the whole material.
        lost = [loss for loss in reader.losses if loss[0] in ("nodes", "vertex-colors", "shader")]
        is_explained = any(rule == "shader" for rule, _ in lost)
        return _DEFAULT._replace(
            losses=(*lost, *([] if is_explained else [("default-material", "")]))
        )
    losses = tuple(dict.fromkeys(reader.losses))
    return found._replace(double_sided=not material.use_backface_culling, losses=losses)


def _has_no_pbr_values(found: GltfMaterial) -> bool:
    channels = found.color, found.alpha, found.metallic, found.roughness
    return all(it.image is None and it.factor in (1, (1, 1, 1)) for it in channels)


def _read_tree(tree: Any, reader: ChannelReader) -> GltfMaterial:
    outputs = [it for it in tree.nodes if it.type == "OUTPUT_MATERIAL" and it.is_active_output]
    if not outputs:
        reader.losses.append(("shader", "plain white plastic"))
        return GltfMaterial()
    surface, *others = map(Inlet, outputs[0].inputs[:3])
    reader.losses += [("input", inlet.socket.name) for inlet in others if inlet.feed()]
    paths = [path for path in surface.upstream() if not path[-1].node.mute]
    shaders = {path[-1].node.type: path[-1] for path in reversed(paths)}
    if unlit := _unlit(surface, shaders):
        reader.losses.append(("shader", "a lit, matte surface of its colour"))
        found = GltfMaterial(_color(unlit[0], reader), Channel(), Channel(0.0), Channel(0.9))
        return _with_alpha(found, unlit[1], reader) if unlit[1] else found

    principled, glow = shaders.get("BSDF_PRINCIPLED"), shaders.get("EMISSION")
    found, shown = GltfMaterial(), "a black metal" if glow else "plain white plastic"
    if principled:
        found, shown = _read_principled(principled, reader), "its first Principled BSDF alone"
    if glow:
        found = found._replace(emission=_emission(glow, "Color", "Strength", reader))
        if not principled and any(found.emission.factor):
            found = found._replace(color=Channel(0.0))
    elif principled:
        emission = _emission(principled, "Emission Color", "Emission Strength", reader)
        found = found._replace(emission=emission)
    if surface.feed() is None or surface.feed() not in (principled, glow):
        reader.losses.append(("shader", f"{shown}, with its Emission" if glow else shown))
    return found


def _read_principled(shader: Feed, reader: ChannelReader) -> GltfMaterial:
    for name, neutral in _NEUTRAL.items():
        if name in shader.node.inputs and shader.inlet(name).constant() != neutral:
            reader.losses.append(("input", name))
    found = GltfMaterial(
        color=_color(shader.inlet("Base Color"), reader),
        metallic=reader.read(shader.inlet("Metallic"), "b", "Metallic"),
        roughness=reader.read(shader.inlet("Roughness"), "g", "Roughness"),
        normal=reader.read_normal(shader.inlet("Normal")),
    )
    return _with_alpha(found, shader.inlet("Alpha"), reader)


def _color(inlet: Inlet, reader: ChannelReader) -> Channel:
    return reader.read(inlet, "rgb", "Base Color")


def _with_alpha(found: GltfMaterial, inlet: Inlet, reader: ChannelReader) -> GltfMaterial:
    if cut := cutoff(inlet):
        alpha = reader.read(cut[1], "a", "Alpha")
        return found._replace(alpha=alpha, alpha_mode="MASK", cutoff=cut[0])
    alpha = reader.read(inlet, "a", "Alpha")
    if inlet.constant() == 1:
        return found
    return found._replace(alpha=alpha, alpha_mode="BLEND" if alpha.factor else "MASK")


def _emission(shader: Feed, color: str, strength: str, reader: ChannelReader) -> Channel:
    scale = reader.read(shader.inlet(strength), "r", "Emission Strength")
    if scale.image:
        reader.losses.append(("input", "image on Emission Strength"))
    if scale.factor == 0:
        return Channel((0.0, 0.0, 0.0))
    channel = reader.read(shader.inlet(color), "rgb", "Emission")
    parts = channel.factor if isinstance(channel.factor, tuple) else (channel.factor,) * 3
    brightest = max(parts) * scale.factor
    if brightest > 1:
        reader.losses.append(("emission-strength", f"{brightest:.3g}"))
    return channel._replace(factor=tuple(it * scale.factor / max(brightest, 1) for it in parts))


def _unlit(surface: Inlet, shaders: dict[str, Feed]) -> tuple[Inlet, Inlet | None] | None:
    """The colour and alpha of the set-ups that are exported as unlit, which OCCT lights anyway."""
    if "BACKGROUND" in shaders:
        return shaders["BACKGROUND"].inlet("Color"), None
    inlet, alpha = surface, None
    while (mix := inlet.feed()) and mix.node.type == "MIX_SHADER":
        share, first, second = (mix.inlet(index).feed() for index in range(3))
        if share and share.output.identifier == "Is Camera Ray":
            inlet = second.inlet(0) if second and second.node.type == "EMISSION" else mix.inlet(2)
            break
        if alpha or not first or first.node.type != "BSDF_TRANSPARENT":
            break
        inlet, alpha = mix.inlet(2), mix.inlet(0)
    feed = inlet.feed()
    is_color = inlet.socket.type == "RGBA" or (feed and feed.output.type == "RGBA")
    return (inlet, alpha) if is_color else None


def occlusion_inlet(tree: Any) -> Inlet | None:
    for node in tree.nodes:
        group = node.node_tree if node.type == "GROUP" and not node.mute else None
        if group and group.name.lower().startswith(_GLTF_GROUPS) and "Occlusion" in node.inputs:
            return Inlet(node.inputs["Occlusion"])
    return None
