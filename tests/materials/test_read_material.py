"""What `read_material` decides: the shader's shape, how it blends, and what it reports."""

import bpy
import numpy as np
import pytest
from support import build

from pbr_occt_addon.scene.material import MAX_ATTRIBUTES, MAX_TEXTURES, MAX_VALUES, Blend
from pbr_occt_addon.sync.materials import read_material
from pbr_occt_addon.sync.nodes.node import translators


class Editor:
    """A Principled material, and short ways to add to it."""

    def __init__(self):
        self.material = build.pbr()
        self.material.name = "Wood"
        self.tree = self.material.node_tree
        self.shader = self.tree.nodes["Shader"]

    def out(self, kind, inputs=None, output=0, **settings):
        return build.node(self.tree, kind, inputs, **settings).outputs[output]

    def set(self, key, value):
        socket = self.shader.inputs.get(key) or self.tree.nodes["Output"].inputs[key]
        if isinstance(value, bpy.types.NodeSocket):
            self.tree.links.new(value, socket)
        else:
            socket.default_value = value
        return self.read()

    def read(self):
        return read_material(self.material)

    def texture(self, output=0, alpha=True):
        image = bpy.data.images.new("Image", 2, 2, alpha=alpha)
        return self.out("TexImage", output=output, image=image)

    def total(self, sockets):
        result = sockets[0]
        for socket in sockets[1:]:
            result = self.out("VectorMath", {0: result, 1: socket})
        return result


@pytest.fixture
def edit(scene):
    return Editor()


def notices(material):
    return "\n".join(map(str, material.notices))


def test_plain_materials_share_one_shape(scene):
    glassy = build.pbr((0, 0, 0), 1, 0, Alpha=0.5, **{"Transmission Weight": 1, "IOR": 1})
    read = [read_material(material) for material in (build.pbr(), glassy, None)]
    assert len({material.shape for material in read}) == 1
    assert "#include" not in read[0].shape.glsl
    assert not read[0].notices


def test_no_slider_of_any_node_changes_the_shape(edit):
    for kind in sorted(translators):
        if not hasattr(bpy.types, kind):
            continue
        node = edit.tree.nodes.new(kind)
        edit.set("Surface", next(socket for socket in node.outputs if socket.enabled))
        shapes = set()
        for number in (0.0, 0.37, 1.0):
            for socket in (*node.inputs, *node.outputs):
                if socket.type in ("VALUE", "VECTOR", "RGBA"):
                    socket.default_value = np.full(np.shape(socket.default_value), number).tolist()
            shapes.add(edit.read().shape)
        assert len(shapes) == 1, kind
        edit.tree.nodes.remove(node)


def test_dragging_ramp_stops_and_curve_points_changes_only_values(edit):
    ramp = edit.out("ValToRGB")
    curve = edit.out("RGBCurve", {1: ramp})
    first = edit.set("Base Color", curve)
    stops = ramp.node.color_ramp.elements
    stops[1].position, stops[0].position = 0.2, 0.6
    second = edit.read()
    curve.node.mapping.curves[3].points[0].location = (0.1, 0.3)
    curve.node.mapping.update()
    third = edit.read()
    assert first.shape == second.shape == third.shape
    assert (first.values != second.values).any()
    assert (second.values != third.values).any()


def test_names_stay_out_of_the_shader(edit):
    name = 'x"; {0} #error'
    shape = edit.set("Base Color", edit.out("Attribute", attribute_name=name, name=name)).shape
    assert "error" not in shape.glsl


def gltf_mask(e):
    below = e.out("Math", {0: e.texture(1), 1: 0.5}, operation="LESS_THAN")
    return e.out("Math", {0: 1, 1: below}, operation="SUBTRACT")


def with_transparent(e, kind, color, factor=0.5):
    sides = (e.shader.outputs[0], e.out("BsdfTransparent", {0: color}))
    inputs = (factor, *sides) if kind == "MixShader" else sides
    return e.out(kind, dict(enumerate(inputs)))


@pytest.mark.parametrize(
    ("key", "value", "blend"),
    [
        ("Alpha", lambda e: 1, Blend.OPAQUE),
        ("Alpha", lambda e: 0.999, Blend.ALPHA),
        ("Alpha", lambda e: e.texture(1), Blend.ALPHA),
        ("Alpha", lambda e: e.texture(1, alpha=False), Blend.OPAQUE),
        ("Alpha", gltf_mask, Blend.CUTOUT),
        ("Alpha", lambda e: e.out("Math", {0: gltf_mask(e), 1: 0.5}), Blend.ALPHA),
        ("Transmission Weight", lambda e: 0.1, Blend.TINTED),
        ("Surface", lambda e: e.out("BsdfGlass"), Blend.TINTED),
        ("Surface", lambda e: with_transparent(e, "MixShader", (1, 1, 1, 1)), Blend.ALPHA),
        ("Surface", lambda e: with_transparent(e, "MixShader", (1, 0, 1, 1)), Blend.TINTED),
        ("Surface", lambda e: with_transparent(e, "MixShader", (1, 0, 1, 1), 0), Blend.OPAQUE),
        ("Surface", lambda e: with_transparent(e, "AddShader", (1, 1, 1, 1)), Blend.ALPHA),
    ],
)
def test_blend(edit, key, value, blend):
    assert edit.set(key, value(edit)).blend is blend


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("Coat Weight", lambda e: 0.5, 'node "Shader": coat'),
        ("Sheen Weight", lambda e: e.texture(), "sheen"),
        ("Subsurface Weight", lambda e: 1, "subsurface"),
        ("Anisotropic", lambda e: 1, "anisotropy"),
        ("Thin Film Thickness", lambda e: 300, "thin film"),
        ("Specular Tint", lambda e: (1, 0, 0, 1), "specular tint"),
        ("Base Color", lambda e: e.out("TexIES", name="Cells"), '"Cells"'),
        ("Roughness", lambda e: e.out("NewGeometry", output="Pointiness"), "Pointiness"),
        ("Surface", lambda e: e.out("BsdfToon"), "Toon"),
        ("Volume", lambda e: e.out("VolumeScatter"), "volume"),
        ("Displacement", lambda e: e.out("Displacement"), "displacement"),
    ],
)
def test_what_is_not_shown_is_named(edit, key, value, words):
    (notice,) = edit.set(key, value(edit)).notices
    assert notice.subject == 'Material "Wood"'
    assert words in notice.message


def test_unused_nodes_cost_nothing(edit):
    plain = edit.read()
    edit.out("TexIES", {0: edit.texture()})
    assert (edit.read().shape, edit.read().notices) == (plain.shape, ())


def test_every_output_of_every_node_is_translated_or_named(edit):
    for kind in dir(bpy.types):
        if not kind.startswith("ShaderNode") or not hasattr(
            getattr(bpy.types, kind), "input_template"
        ):
            continue
        if getattr(bpy.types, kind).bl_rna.identifier in ("ShaderNode", "ShaderNodeCustomGroup"):
            continue
        try:
            node = edit.tree.nodes.new(kind)
        except RuntimeError:  # a node for worlds, lamps or line styles only
            continue
        for socket in node.outputs:
            if socket.enabled and socket.type in ("VALUE", "VECTOR", "RGBA", "SHADER"):
                material = edit.set("Surface", socket)
                assert kind in translators or material.notices, kind
        edit.tree.nodes.remove(node)


def test_a_missing_file_is_named(edit):
    socket = edit.texture()
    socket.node.image.source, socket.node.image.filepath = "FILE", "//textures/oak.png"
    assert "textures/oak.png" in notices(edit.set("Base Color", socket))


@pytest.mark.parametrize(("source", "words"), [("SEQUENCE", "cannot be read"), ("MOVIE", "movies")])
def test_a_missing_frame_and_a_movie_are_named(edit, source, words):
    socket = edit.texture()
    socket.node.image.source = source
    assert words in notices(edit.set("Base Color", socket))


def test_too_many_images(edit):
    material = edit.set("Base Color", edit.total([edit.texture() for _ in range(MAX_TEXTURES + 1)]))
    assert len(material.textures) == MAX_TEXTURES
    assert "images" in notices(material)


def test_too_many_attributes(edit):
    layers = [edit.out("UVMap", uv_map=str(i)) for i in range(MAX_ATTRIBUTES + 1)]
    material = edit.set("Base Color", edit.total(layers))
    assert len(material.attributes) == MAX_ATTRIBUTES
    assert "attributes" in notices(material)


@pytest.mark.parametrize(("count", "words"), [(9, "coarsely"), (70, "viewport colour")])
def test_too_many_curves(edit, count, words):
    material = edit.set("Base Color", edit.total([edit.out("RGBCurve") for _ in range(count)]))
    assert material.shape.value_count <= MAX_VALUES
    assert words in notices(material)


def test_lobes_are_as_few_as_can_be(edit):
    shader = edit.shader.outputs[0]
    assert edit.set("Surface", edit.out("MixShader", {1: shader, 2: shader})).shape.lobe_count == 1
    assert edit.set("Surface", edit.out("Emission")).shape.lobe_count == 0
    for count in range(2, 7):
        shader = edit.out("MixShader", {1: shader, 2: edit.out("BsdfDiffuse")})
        material = edit.set("Surface", shader)
        assert material.shape.lobe_count == min(count, 4)
        assert bool(material.notices) == (count > 4)


def test_a_chain_longer_than_pythons_stack(edit):
    socket = edit.out("Value")
    for _ in range(300):
        socket = edit.out("Math", {0: socket}, operation="SINE")
    assert edit.set("Roughness", socket).shape.glsl.count("sin(") == 300


def test_a_loop_of_links_is_named(edit):
    first = edit.out("Math")
    second = edit.out("Math", {0: first})
    edit.tree.links.new(second, first.node.inputs[0])
    assert "link" in notices(edit.set("Roughness", second))


@pytest.mark.parametrize(
    ("first", "second", "second_wins"),
    [("ALL", "CYCLES", True), ("ALL", "EEVEE", False), ("EEVEE", "ALL", True)],
)
def test_the_output_is_the_one_that_cycles_uses(edit, first, second, second_wins):
    edit.tree.nodes["Output"].target = first
    build.node(edit.tree, "OutputMaterial", {0: edit.out("Emission")}, target=second)
    assert (edit.read().shape.lobe_count == 0) == second_wins


def test_an_output_for_eevee_alone_is_used(edit):
    edit.tree.nodes["Output"].target = "EEVEE"
    assert edit.read().shape.lobe_count == 1
