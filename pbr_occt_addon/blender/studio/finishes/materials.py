"""A finish as an ordinary Principled material."""

from typing import Any, NamedTuple

import bpy
import numpy as np

from ....common import Color
from ....formats.srgb import to_hex
from ....sync.compat import ensure_nodes, material_tree
from ....sync.environment.color import rec709_to_scene, scene_to_rec709
from .catalogue import FINISHES, Finish, Grain

_TAG = "_pbr_occt_finish"


class Choice(NamedTuple):
    finish: Finish
    color: Color | None = None  # linear Rec. 709. It comes before the part's and the finish's


class FinishMaterials:
    """Makes each only once, and takes those that the file has already."""

    def __init__(self, scene: Any) -> None:
        self._unit = scene.unit_settings.scale_length
        self._made: dict[tuple[Choice, Color | None], Any] = {}

    def get(self, choice: Choice, own: Color | None) -> Any:
        finish = choice.finish
        own = own if finish.keeps_color and not choice.color else None
        if (choice, own) not in self._made:
            color = choice.color or own
            name = finish.label + (f" #{to_hex(color)}" if color else "")
            tag = {"name": finish.name, "color": list(choice.color or ()), "unit": self._unit}
            alike = (it for it in bpy.data.materials if it.name.partition(".")[0] == name)
            material = next((it for it in alike if not it.library and _tag(it) == tag), None)
            if material is None:
                material = new_material(name, finish, color or finish.color, self._unit)
                material[_TAG] = tag
            self._made[choice, own] = material
        return self._made[choice, own]


def choice_of(material: Any) -> Choice | None:
    """If the material was made for a rule or a selection."""
    tag = _tag(material)
    finish = FINISHES.get(tag.get("name", ""))
    return Choice(finish, tuple(tag["color"]) or None) if finish else None


def base_color(material: Any) -> Color:
    """In Rec. 709."""
    shader = principled(material)
    color = shader.inputs["Base Color"].default_value if shader else material.diffuse_color
    return tuple((color[:3] @ scene_to_rec709()).tolist())


def principled(material: Any) -> Any:
    nodes = tree.nodes if (tree := material_tree(material)) else ()
    return next((node for node in nodes if node.type == "BSDF_PRINCIPLED"), None)


def new_material(name: str, finish: Finish, color: Any, unit: float, opacity: float = 1) -> Any:
    """`unit` is the scene's, in metres."""
    material: Any = bpy.data.materials.new(name)
    tree, rgb = ensure_nodes(material), np.array(color)
    if finish.transmission:
        rgb *= min(max(finish.color) / max(rgb.max(), 1e-6), 1)
    rgb = rgb @ rec709_to_scene()
    inputs = principled(material).inputs
    inputs["Base Color"].default_value = (*rgb, 1)
    inputs["Alpha"].default_value = opacity
    inputs["Roughness"].default_value = material.roughness = finish.roughness
    inputs["Metallic"].default_value = material.metallic = finish.metallic
    inputs["IOR"].default_value = finish.ior
    inputs["Transmission Weight"].default_value = finish.transmission
    material.diffuse_color = (*rgb, 0.3 if finish.transmission else opacity)
    if opacity < 1:
        material.surface_render_method = "BLENDED"
    if finish.grain:
        _add_grain(tree, inputs, finish.grain, unit)
    return material


def _tag(material: Any) -> dict[str, Any]:
    return material[_TAG].to_dict() if material and _TAG in material else {}


def _add_grain(tree: Any, inputs: Any, grain: Grain, unit: float) -> None:
    """Solid noise in the part's own space, so it needs no UVs and moves with the part."""

    def node(kind: str, column: int, row: int, *values: Any, **named: Any) -> Any:
        made = tree.nodes.new(f"ShaderNode{kind}")
        made.location = 220 * column - 1100, 300 - 280 * row
        for key, value in (*enumerate(values), *named.items()):
            if isinstance(value, bpy.types.NodeSocket):
                tree.links.new(value, made.inputs[key])
            else:
                made.inputs[key].default_value = value
        return made

    size = grain.size / unit
    place = node("TexCoord", 0, 0).outputs["Object"]
    scale = 1 / (size * grain.length), 1 / size, 1 / size
    stretched = node("Mapping", 1, 0, place, Scale=scale).outputs[0]
    noise = node("TexNoise", 2, 0, stretched, Scale=1, Detail=1).outputs[0]

    def swing(row: int, middle: float, reach: float) -> Any:
        return node("MapRange", 3, row, noise, 0.2, 0.8, middle - reach, middle + reach).outputs[0]

    if grain.shading:
        color = inputs["Base Color"]
        shaded = node(
            "HueSaturation", 4, 0, Value=swing(0, 1 - grain.shading / 2, grain.shading / 2)
        )
        shaded.inputs["Color"].default_value = color.default_value
        tree.links.new(shaded.outputs[0], color)
    if grain.roughening:
        roughness = inputs["Roughness"]
        tree.links.new(swing(1, roughness.default_value, grain.roughening), roughness)
    if grain.depth:
        relief = node("Bump", 3, 2, Distance=grain.depth * size, Height=noise)
        tree.links.new(relief.outputs[0], inputs["Normal"])
