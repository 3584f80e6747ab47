"""Reads a Blender material."""

from dataclasses import replace
from typing import Any

import bpy

from ..scene.material import MAX_VALUES, Material
from ..scene.notice import Notice
from . import compat
from .nodes.closure import BLACK, CLEAR, Closure, Lobe
from .nodes.emit import Emitter
from .nodes.estimate import estimate_albedo, estimate_glow, even_color
from .nodes.graph import Scope
from .nodes.node import Walk
from .nodes.translators.principled import principled_closure
from .nodes.value import COLOR, ONE, ONLY_ZERO, ZERO, Uniform, Value, times, uniform

# Principled BSDF has no occlusion, so the glTF importer links it to a group of one of these names.
_GLTF_GROUPS = ("gltf material output", "gltf settings")


def read_material(material: bpy.types.Material | None) -> Material:
    """`material` is evaluated. None gives the surface of a mesh that has no material."""
    return _read(material, is_traced=False)


def read_traced_material(material: bpy.types.Material | None) -> Material:
    """The Standard look's material, which a moving viewport shows, with its form for rays."""
    traced = _read(material, is_traced=True)
    plain = read_material(material)
    unshown = (it for it in plain.notices if it.needs_rays)  # for when Standard is drawn instead
    return replace(plain, traced=traced, notices=(*traced.notices, *unshown))


def matte_material(color: tuple[float, ...]) -> Material:
    closure = _plain((*color, 1), 0, 0.7, 0.5)
    emitted = Emitter(closure, ONE)
    return Material(emitted.shape, emitted.values, albedo=estimate_albedo(closure))


def _read(material: Any, is_traced: bool) -> Material:
    if material is None:
        default = Emitter(_plain((0.8, 0.8, 0.8, 1), 0, 0.5, 0.5), ONE)
        return Material(default.shape, default.values)

    walk = Walk(material, is_traced)
    tree = compat.material_tree(material)
    closure, occlusion = _read_tree(Scope(walk, tree)) if tree else (_viewport(material), ONE)
    emitted = Emitter(closure, occlusion, is_traced)
    if emitted.shape.value_count > MAX_VALUES:
        walk.messages["it has too many values for one shader; its viewport colour is shown"] = False
        closure = _viewport(material)
        emitted = Emitter(closure, ONE)
    messages = walk.messages | dict.fromkeys(emitted.messages, False)
    return Material(
        emitted.shape,
        emitted.values,
        tuple(emitted.textures),
        tuple(emitted.attributes),
        closure.blend,
        material.use_backface_culling,
        tuple(
            Notice.of(
                "Material", material.name_full, text, needs_rays, kind=walk.kinds.get(text, "")
            )
            for text, needs_rays in messages.items()
        ),
        albedo=estimate_albedo(closure),
        has_sequence=walk.has_sequence,
        glow=estimate_glow(closure.emission) if is_traced else None,
        has_glass=closure.has_glass,
        transparency=even_color(closure.transparency),
    )


def _plain(rgba: Any, metallic: float, roughness: float, specular: float) -> Closure:
    numbers = {"metallic": metallic, "roughness": roughness, "specular": specular}
    numbers |= {"ior": 1.5, "transmission": 0}  # as values, to share Principled BSDF's shader
    lobe = Lobe(
        color=Uniform(COLOR, rgba[:3]), **{name: uniform(it) for name, it in numbers.items()}
    )
    unlit = times(Uniform(COLOR, (0, 0, 0)), uniform(0))
    return principled_closure(lobe, unlit, uniform(rgba[3]))


def _viewport(material: Any) -> Closure:
    color = material.diffuse_color[:]
    return _plain(color, material.metallic, material.roughness, material.specular_intensity)


def _read_tree(scope: Scope) -> tuple[Closure, Value]:
    output = scope.tree.get_output_node("CYCLES") or scope.tree.get_output_node("EEVEE")
    if output is None:
        scope.walk.messages["it has no Material Output node, so it is black"] = False
        return BLACK, ONE
    surface, volume, displacement = output.inputs[:3]
    if displacement in scope.sources:
        scope.walk.messages["displacement is not shown"] = False
    is_only_volume = volume in scope.sources and surface not in scope.sources
    closure = CLEAR if is_only_volume else scope.resolve(surface)
    assert isinstance(closure, Closure)
    if volume in scope.sources:
        closure = _filled(closure, scope, volume)
    # Rays find the occlusion that a map only remembers.
    return closure, _occlusion(scope) if closure.lobes and not scope.walk.is_traced else ONE


def _filled(surface: Closure, scope: Scope, socket: Any) -> Closure:
    """Of all volumes, rays show one that only absorbs, inside glass."""
    walk, said = scope.walk, dict(scope.walk.messages)
    volume = scope.resolve(socket)
    assert isinstance(volume, Closure)
    only_absorbs = not volume.lobes and volume.emission is ZERO and volume.transparency is ZERO
    is_sealed = surface.transparency.levels == ONLY_ZERO
    can_show = only_absorbs and is_sealed
    if only_absorbs and (
        volume.absorption.levels == ONLY_ZERO or (is_sealed and not surface.has_glass)
    ):
        walk.messages = said  # no light is absorbed, or none gets in
    elif can_show and walk.is_traced:
        inside = {"absorption": volume.absorption}
        return surface._replace(lobes={it.replace(**inside): w for it, w in surface.lobes.items()})
    else:
        walk.messages = said | {"its volume is not shown": can_show}
    return surface


def _occlusion(scope: Scope) -> Value:
    for socket in scope.sources:
        if socket.name == "Occlusion" and socket.type == "VALUE":
            group = getattr(socket.node, "node_tree", None)
            if group and group.name.lower().startswith(_GLTF_GROUPS) and not socket.node.mute:
                occlusion = scope.resolve(socket)
                assert isinstance(occlusion, Value)
                return occlusion
    return ONE
