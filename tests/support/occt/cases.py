"""Scenes that break the check's rules.

A case builds, on `stage()`, the faulty scene, or else the scene that the finding says OCCT will
show in its place.
"""

import tempfile

import bpy
import numpy as np

from .. import build
from ..build import node
from .judge import reset

CASES = {}
_frames = tempfile.TemporaryDirectory()  # a sequence cannot be packed
ORANGE = (0.8, 0.4, 0.2, 1)


class Stage:
    """A card that fills the picture, under a slanted sun."""

    def __init__(self):
        self.scene = reset((64, 64))
        self.camera = build.camera((0, 0, 4), angle=2 * np.arctan(0.24))
        self.sun = build.lamp("SUN", (0, 3, 4), 2.5)
        self.material = build.pbr(roughness=0.8)
        self.card = build.primitive("plane", self.material)
        self.tree = self.material.node_tree
        self.shader = self.tree.nodes["Shader"]

    def set(self, name, value):
        if isinstance(value, bpy.types.NodeSocket):
            self.tree.links.new(value, self.shader.inputs[name])
        else:
            self.shader.inputs[name].default_value = value

    def surface(self, shader):
        self.tree.links.new(shader.outputs[0], self.tree.nodes["Output"].inputs["Surface"])

    def image(self, pixels, space="sRGB", inputs=None, **settings):
        return node(self.tree, "TexImage", inputs, image=byte_image(pixels, space), **settings)

    def normal_map(self, color, strength=1.0):
        inputs = {"Color": self.image(plain(color), "Non-Color").outputs[0], "Strength": strength}
        self.set("Normal", node(self.tree, "NormalMap", inputs).outputs[0])

    def occlusion(self, socket):
        group = bpy.data.node_groups.new("glTF Material Output", "ShaderNodeTree")
        group.interface.new_socket("Occlusion", socket_type="NodeSocketFloat")
        self.tree.links.new(socket, node(self.tree, "Group", node_tree=group).inputs[0])

    def blocker(self, location=(0, 1.5, 2), size=1):
        """Out of the camera's sight."""
        return build.primitive("plane", build.pbr(), size=size, location=location)

    def lamp(self, kind, location, energy, **settings):
        self.sun.data.energy = 0
        return build.lamp(kind, location, energy, **settings)

    def move_uvs(self, scale, layer=0):
        for corner in self.card.data.uv_layers[layer].uv:
            corner.vector = np.multiply(corner.vector, scale)


def byte_image(pixels, space="sRGB"):
    height, width, channels = pixels.shape
    image = bpy.data.images.new("Image", width, height, alpha=channels == 4)
    image.colorspace_settings.name = space
    rgba = np.ones((height, width, 4), np.float32)
    rgba[..., :channels] = pixels[::-1]
    image.pixels.foreach_set(rgba.ravel())
    image.pack()
    return image


def plain(color):
    return np.tile(color, (4, 4, 1))


def quarters():
    colors = np.array([[(0.9, 0.2, 0.2), (0.2, 0.9, 0.2)], [(0.2, 0.2, 0.9), (0.9, 0.9, 0.2)]])
    return colors.repeat(16, axis=0).repeat(16, axis=1)


def case(*rules):
    """The faulty scene must break these rules and no other."""

    def register(make):
        CASES[make.__name__] = set(rules), make
        return make

    return register


@case("nodes")
def a_procedural_colour_is_white(stage, faulty):
    checker = node(stage.tree, "TexChecker", {"Color1": ORANGE})
    stage.set("Base Color", checker.outputs[0] if faulty else (1, 1, 1, 1))


@case("nodes")
def nodes_after_an_image_are_skipped(stage, faulty):
    color = stage.image(quarters()).outputs[0]
    stage.set("Base Color", node(stage.tree, "Invert", {1: color}).outputs[0] if faulty else color)


@case("shader")
def another_shader_is_white(stage, faulty):
    if faulty:
        stage.surface(node(stage.tree, "BsdfDiffuse", {"Color": (0.1, 0.6, 0.1, 1)}))
    stage.set("Base Color", (1, 1, 1, 1))


@case("default-material")
def a_white_rough_metal_is_plastic(stage, faulty):
    stage.set("Base Color", (1, 1, 1, 1))
    stage.set("Metallic", float(faulty))
    stage.set("Roughness", 1 if faulty else 0.5)


@case("shader")
def a_mix_is_its_first_principled(stage, faulty):
    blue = node(stage.tree, "BsdfDiffuse", {"Color": (0, 0, 1, 1)})
    if faulty:
        stage.surface(
            node(stage.tree, "MixShader", {1: stage.shader.outputs[0], 2: blue.outputs[0]})
        )


@case("shader")
def an_unlit_colour_is_lit(stage, faulty):
    stage.sun.data.energy = 1
    if faulty:
        stage.surface(node(stage.tree, "Background", {"Color": ORANGE}))


@case("input")
def glass_is_opaque(stage, faulty):
    stage.set("Transmission Weight", float(faulty))


@case("input")
def the_ior_is_one_and_a_half(stage, faulty):
    stage.set("Base Color", (0, 0, 0, 1))
    stage.set("IOR", 3 if faulty else 1.5)


@case("vertex-colors")
def vertex_colours_are_white(stage, faulty):
    layer = stage.card.data.color_attributes.new("Paint", "FLOAT_COLOR", "POINT")
    layer.data.foreach_set("color", ORANGE * 4)
    paint = node(stage.tree, "VertexColor", layer_name="Paint")
    stage.set("Base Color", paint.outputs[0] if faulty else (1, 1, 1, 1))


@case("texture-transform")
def a_mapping_is_dropped(stage, faulty):
    uv = node(stage.tree, "TexCoord").outputs["UV"]
    mapping = node(stage.tree, "Mapping", {"Vector": uv, "Location": (0.5 * faulty, 0, 0)})
    stage.set("Base Color", stage.image(quarters(), inputs={0: mapping.outputs[0]}).outputs[0])


@case("sampler")
def an_image_repeats(stage, faulty):
    stage.move_uvs(2)
    image = stage.image(quarters(), extension="EXTEND" if faulty else "REPEAT")
    stage.set("Base Color", image.outputs[0])


@case("color-space")
def a_colour_is_srgb(stage, faulty):
    stage.set("Base Color", stage.image(quarters(), "Non-Color" if faulty else "sRGB").outputs[0])


@case("color-space")
def data_is_not_srgb(stage, faulty):
    stage.normal_map((0.5, 0.6, 0.98))
    bpy.data.images["Image"].colorspace_settings.name = "sRGB" if faulty else "Non-Color"


@case("missing-image")
def a_missing_image_is_white(stage, faulty):
    image = bpy.data.images.new("Gone", 4, 4)
    image.source, image.filepath = "FILE", "//gone.png"
    texture = node(stage.tree, "TexImage", image=image)
    stage.set("Base Color", texture.outputs[0] if faulty else (1, 1, 1, 1))


@case("map-strength")
def a_normal_map_has_full_strength(stage, faulty):
    stage.normal_map((0.5, 0.25, 0.93), 0.1 if faulty else 1)


@case("emission-strength")
def emission_stops_at_one(stage, faulty):
    stage.sun.data.energy = 0.5
    stage.set("Emission Color", (0.5, 0.1, 0.05, 1))
    stage.set("Emission Strength", 8 if faulty else 2)


@case("unused-alpha")
def unlinked_alpha_darkens(stage, faulty):
    image = stage.image(plain((1, 1, 1, 0.2) if faulty else (0.485, 0.485, 0.485)))
    image.image.alpha_mode = "CHANNEL_PACKED"
    stage.set("Base Color", image.outputs[0])


@case("metal-alpha")
def a_metal_is_not_cut_out(stage, faulty):
    stage.set("Metallic", 1)
    stage.set("Alpha", 0 if faulty else 1)


@case("blending")
def alpha_fades_twice(stage, faulty):
    stage.set("Alpha", 0.4 if faulty else 1)
    stage.set("Base Color", (1, 1, 1, 1) if faulty else (0.16, 0.16, 0.16, 1))


@case("blending")
def blending_casts_no_shadow(stage, faulty):
    if faulty:
        stage.blocker().data.materials[0] = build.pbr(Alpha=0.9)


@case("blending")
def blending_is_not_sorted(stage, faulty):
    stage.sun.data.energy = 0
    for height, color in ((1 if faulty else 0.2, (1, 0, 0, 1)), (0.5, (0, 0, 1, 1))):
        glow = {"Alpha": 0.8, "Emission Color": color, "Emission Strength": 1}
        build.primitive("plane", build.pbr(**glow), location=(0, 0, height))


@case("occlusion")
def occlusion_dims_lamps(stage, faulty):
    if faulty:
        stage.occlusion(stage.image(plain([0.4] * 3), "Non-Color").outputs[0])
    else:
        stage.sun.data.energy *= 0.4


@case("occlusion", "map-strength")
def an_occlusion_map_has_full_strength(stage, faulty):
    if faulty:
        grey = stage.image(plain([0.4] * 3), "Non-Color").outputs[0]
        mix = node(stage.tree, "Mix", {0: 0.01, 6: (1, 1, 1, 1), 7: grey}, data_type="RGBA")
        stage.occlusion(mix.outputs[2])
    else:
        stage.sun.data.energy *= 0.4


@case("image-source")
def a_sequence_is_white(stage, faulty):
    for number, color in ((1, (0.9, 0.2, 0.2)), (2, (0.2, 0.2, 0.9))):
        byte_image(plain(color)).save_render(f"{_frames.name}/frame{number}.png")
    image = bpy.data.images.load(f"{_frames.name}/frame1.png")
    image.source = "SEQUENCE"
    texture = node(stage.tree, "TexImage", image=image)
    texture.image_user.frame_duration, texture.image_user.frame_offset = 2, 1
    stage.set("Base Color", texture.outputs[0] if faulty else (1, 1, 1, 1))


@case("no-material")
def no_material_is_white(stage, faulty):
    stage.card.data.materials[0] = None if faulty else build.pbr((1, 1, 1))


@case("uv-map")
def the_first_uv_map_is_used(stage, faulty):
    stage.card.data.uv_layers.new(name="Second").active_render = faulty
    stage.move_uvs(0.4, "Second")
    stage.set("Base Color", stage.image(quarters()).outputs[0])


@case("mirrored-uvs")
def mirrored_uvs_invert_green(stage, faulty):
    stage.move_uvs((-1 if faulty else 1, 1))
    stage.normal_map((0.5, 0.75 if faulty else 0.25, 0.93))


@case("flat-uvs")
def a_normal_map_without_uvs_is_black(stage, faulty):
    stage.normal_map((0.5, 0.5, 1))
    stage.move_uvs(0 if faulty else 1)
    stage.card.hide_render = not faulty


@case("negative-scale")
def a_mirrored_face_is_lit_from_behind(stage, faulty):
    stage.sun.data.energy = 0
    sky = build.smooth_sky()[..., 2:].repeat(3, axis=2) * 0.8
    build.world(sky if faulty else sky[::-1])
    stage.card.scale.x = -1 if faulty else 1


@case("negative-scale")
def a_mirrored_face_shows_its_other_side(stage, faulty):
    build.primitive("plane", build.pbr((0, 0, 1)), location=(0, 0, -0.01))
    stage.sun.data.use_shadow = False
    stage.material.use_backface_culling = True
    stage.card.scale.x, stage.card.hide_render = -1, not faulty


@case("visibility")
def an_unseen_object_shows(stage, faulty):
    stage.card.visible_camera = not faulty


@case("not-a-mesh")
def hair_is_left_out(stage, faulty):
    hair = bpy.data.hair_curves.new("Hair")
    hair.add_curves([2])
    hair.points.foreach_set("position", [-1, 0, 1, 1, 0, 1])
    hair.attributes.new("radius", "FLOAT", "POINT").data.foreach_set("value", [0.4, 0.4])
    build.link("Hair", hair).hide_render = not faulty


@case("area-lamp")
def an_area_lamp_is_left_out(stage, faulty):
    build.lamp("AREA", (0, 0, 5), 100 * faulty, size=0.1)


@case("negative-lamp")
def a_negative_lamp_is_left_out(stage, faulty):
    build.lamp("SUN", (0, 0, 5), -1 * faulty)


@case("light-linking")
def a_linked_lamp_lights_everything(stage, faulty):
    others = bpy.data.collections.new("Others")
    others.objects.link(stage.blocker((9, 0, 0)))
    stage.sun.light_linking.receiver_collection = others if faulty else None


@case("point-shadow")
def a_point_casts_no_shadow(stage, faulty):
    stage.blocker()
    stage.lamp("POINT", (0, 3, 4), 700, use_shadow=faulty)


@case("spot-shadow")
def a_spot_has_no_shadow_past_45_degrees(stage, faulty):
    stage.blocker()
    stage.lamp("SPOT", (0, 3, 4), 700, target=(0, 3.5, 0), spot_size=2.4, use_shadow=faulty)


@case("spot-shape")
def a_spot_is_round(stage, faulty):
    stage.lamp("SPOT", (0, 0, 5), 700, spot_size=0.35, spot_blend=0.05).scale.x = 1 - 0.6 * faulty


@case("specular-clip")
def reflections_clip_at_one(stage, faulty):
    stage.sun.data.energy = 0
    build.world((1, 1, 1), 4 if faulty else 1)
    for name, value in {"Base Color": (0.2, 0.2, 0.2, 1), "Metallic": 1, "Roughness": 0}.items():
        stage.set(name, value)


@case("background")
def the_background_is_the_light(stage, faulty):
    stage.card.scale = (0.3,) * 3
    tree = build.world((0.1, 0.2, 0.6)).node_tree
    if faulty:
        seen = node(tree, "LightPath").outputs["Is Camera Ray"]
        sides = {1: tree.nodes["Background"].outputs[0], 2: node(tree, "Background").outputs[0]}
        mix = node(tree, "MixShader", {0: seen} | sides)
        tree.links.new(mix.outputs[0], tree.get_output_node("ALL").inputs[0])


@case("world")
def a_worlds_fog_is_left_out(stage, faulty):
    tree = build.world((0, 0, 0)).node_tree
    if faulty:
        fog = node(tree, "VolumeAbsorption", {"Color": (0, 0, 0, 1)})
        tree.links.new(fog.outputs[0], tree.get_output_node("ALL").inputs["Volume"])


@case("camera")
def shift_is_dropped(stage, faulty):
    stage.camera.data.shift_x = 0.3 * faulty


def build_case(name, faulty):
    stage = Stage()
    CASES[name][1](stage, faulty)
    return stage


def findings():
    from pbr_occt_addon.blender.occt.check_panel import findings_of

    assert bpy.ops.pbr_occt.check_occt() == {"FINISHED"}
    return findings_of(bpy.context.scene)
