"""Reads a light object, as bright as Cycles makes it."""

import math
from typing import Any

import numpy as np

from ...scene.lamp import Lamp, LampKind
from ...scene.notice import Notice
from ...scene.scene import Ray
from ..compat import light_gain, light_tree
from .visibility import visible_rays

# Irradiance on the axis at 1 m, for each watt.
_PER_WATT = {"SUN": 1.0, "POINT": 0.25 / math.pi, "SPOT": 0.25 / math.pi, "AREA": 1 / math.pi}
_SEEN_BY_ALL = "its ray visibility is ignored, so it gives both light and highlights"
_AREA_AS_POINT = (
    "an area lamp shines from its centre, so faces that only its edges would reach stay dark; "
    "without World Shadows it has small highlights and no spread"
)
_NEED_RAYS = (_AREA_AS_POINT, _SEEN_BY_ALL)


def read_lamp(obj: Any, matrix: Any) -> tuple[Lamp | None, list[Notice]]:
    """None if it is scaled to nothing. A dark one stays, so that dimming changes no shader."""
    light = obj.data
    kind = LampKind[light.type]
    tint, problems = _node_tint(light)
    color = np.array(light.color) * tint * light_gain(light, matrix)
    color *= light.energy * _PER_WATT[light.type]
    frame = np.array(matrix.to_3x3())
    scale = np.linalg.norm(frame, axis=0)
    if not scale.all():
        return None, []
    axes = frame.T / scale[:, None]
    shape: dict[str, Any] = {}
    if kind is LampKind.SUN:
        shape = {"radius": math.sin(min(light.angle, 3.1) / 2)}
    elif kind is LampKind.AREA:
        depth = light.size_y if light.shape in ("RECTANGLE", "ELLIPSE") else light.size
        shape = {
            "half_sides": (light.size * scale[0] / 2, depth * scale[1] / 2),
            "is_round": light.shape in ("DISK", "ELLIPSE"),
            "half_angle": light.spread / 2,
        }
        problems.append(_AREA_AS_POINT)
    else:
        shape = {"radius": light.shadow_soft_size, "has_soft_falloff": light.use_soft_falloff}
    if kind is LampKind.SPOT:
        axes /= (scale / scale[2])[:, None]
        shape |= {"half_angle": light.spot_size / 2, "blend": light.spot_blend}
        if light.use_square:
            problems.append("its square cone is drawn round")
    if not (obj.visible_diffuse and obj.visible_glossy and obj.visible_transmission):
        problems.append(_SEEN_BY_ALL)
    if light.diffuse_factor != 1 or light.specular_factor != 1:
        problems.append("its diffuse and specular influence are ignored")
    links = obj.light_linking
    if links.receiver_collection or links.blocker_collection:
        problems.append("light linking is ignored")
    rows: Any = tuple(map(tuple, axes.tolist()))
    lamp = Lamp(
        kind,
        tuple(color.tolist()),
        matrix.translation[:],
        rows,
        casts_shadow=light.use_shadow,
        rays=visible_rays(obj) & ~Ray.SHADOW,
        **shape,
    )
    return lamp, [Notice.of("Lamp", obj.name, it, it in _NEED_RAYS) for it in problems]


def _node_tint(light: Any) -> tuple[Any, list[str]]:
    tree = light_tree(light)
    output = tree and tree.get_output_node("CYCLES")
    if not output or not output.inputs["Surface"].links:
        return 1.0, []
    shader = output.inputs["Surface"].links[0].from_node
    if shader.type != "EMISSION":
        return 1.0, ["its nodes are ignored, as they are not one Emission shader"]
    color, strength = shader.inputs["Color"], shader.inputs["Strength"]
    tint = np.ones(3) if color.is_linked else np.array(color.default_value[:3])
    problems = ["the nodes that feed its Emission are ignored"]
    return (
        tint * (1.0 if strength.is_linked else strength.default_value),
        problems if color.is_linked or strength.is_linked else [],
    )
