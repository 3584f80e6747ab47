"""The Attribute node on objects and instancers, and Random Per Island."""

import bpy
import numpy as np
import pytest
from support import build, cards, images

from pbr_occt_addon.sync.mesh.islands import island_roots
from pbr_occt_addon.sync.scene_reader import SceneReader


def showing(kind, output, look, **settings):
    cards.look_down(look, 6)
    material = build.glow()
    tree = material.node_tree
    shown = build.node(tree, kind, **settings).outputs[output]
    tree.links.new(shown, tree.nodes["Shader"].inputs["Color"])
    return material


@pytest.mark.parametrize(
    ("owner", "name", "look"),
    [
        ("OBJECT", "paint", "STANDARD"),
        ("OBJECT", "location", "STANDARD"),
        ("INSTANCER", "paint", "STANDARD"),
        cards.once("INSTANCER", "paint", "REALISTIC"),
        cards.once("OBJECT", "paint", "MIRRORED"),
    ],
)
def test_properties(scene, owner, name, look):
    material = showing("Attribute", "Color", look, attribute_type=owner, attribute_name=name)
    first = build.primitive("plane", material, location=(-2, 2, 0.5))
    first["paint"], first.data["paint"] = (0.9, 0.2, 0.1), 0.3
    build.link("Shares the mesh", first.data, (0, 2, 0.2))
    build.link("Two numbers", first.data, (2, 2, 0))["paint"] = (0.2, 0.7)
    group = bpy.data.collections.new("Group")
    group.objects.link(first)
    for x, paint in ((0, (0.1, 0.3, 0.8, 1.0)), (2, None), (4, 2)):
        empty = build.link("Instancer", None, (x, -3, 0))
        empty.instance_type, empty.instance_collection = "COLLECTION", group
        if paint:
            empty["paint"] = paint
    images.assert_as_cycles()


def scatter(material, has_ids):
    """Geometry nodes put cubes on a grid, and store a random colour on each."""
    tree = bpy.data.node_groups.new("Scatter", "GeometryNodeTree")
    tree.interface.new_socket("Geometry", in_out="OUTPUT", socket_type="NodeSocketGeometry")

    def node(kind, inputs, **settings):
        added = tree.nodes.new(kind)
        for name, value in settings.items():
            setattr(added, name, value)
        for name, value in inputs.items():
            if isinstance(value, bpy.types.NodeSocket):
                tree.links.new(value, added.inputs[name])
            else:
                added.inputs[name].default_value = value
        return next((it for it in added.outputs if it.enabled), None)

    points = node("GeometryNodeMeshGrid", {"Size X": 4, "Size Y": 4})
    if has_ids:
        points = node("GeometryNodeDistributePointsOnFaces", {0: points, "Density": 1})
    cube = node("GeometryNodeSetMaterial", {0: node("GeometryNodeMeshCube", {}), 2: material})
    scales = node("FunctionNodeRandomValue", {"Min": 0.7, "Max": 1})  # or their tops would coincide
    placed = {0: points, "Instance": cube, "Scale": scales}
    paint = node("FunctionNodeRandomValue", {}, data_type="FLOAT_VECTOR")
    stored = {0: node("GeometryNodeInstanceOnPoints", placed), "Name": "paint", "Value": paint}
    kind = {"data_type": "FLOAT_VECTOR", "domain": "INSTANCE"}
    node("NodeGroupOutput", {0: node("GeometryNodeStoreNamedAttribute", stored, **kind)})
    build.primitive("plane").modifiers.new("Scatter", "NODES").node_group = tree


@pytest.mark.parametrize(("look", "has_ids"), [("STANDARD", True), cards.once("MIRRORED", False)])
def test_attributes_stored_on_instances(scene, look, has_ids):
    settings = {"attribute_type": "INSTANCER", "attribute_name": "paint"}
    scatter(showing("Attribute", "Color", look, **settings), has_ids)
    notices = SceneReader().update(bpy.context.evaluated_depsgraph_get()).notices
    unread = [it for it in notices if '"paint" is not read' in it.message]
    assert len(unread) == (bpy.app.version < (4, 5))
    if not unread:
        images.assert_as_cycles()


@pytest.mark.parametrize("look", cards.WAYS)
def test_random_per_island(scene, look):
    monkey = build.primitive("monkey", showing("NewGeometry", "Random Per Island", look), size=1.5)
    monkey.rotation_euler.x, monkey.location.x = -1.57, -2
    monkey.modifiers.new("Array", "ARRAY").count = 3
    images.assert_as_cycles()


@pytest.mark.once
@pytest.mark.parametrize("edge_count", [0, 150, 300, 900])
def test_island_roots_are_those_of_union_by_rank(edge_count):
    edges = np.random.default_rng(edge_count).integers(0, 400, (edge_count, 2))
    parents, ranks = list(range(400)), [0] * 400

    def root(vertex):
        return vertex if parents[vertex] == vertex else root(parents[vertex])

    for edge in edges:
        high, low = sorted(map(root, edge), key=lambda it: -ranks[it])
        if high != low:
            parents[low] = high
            ranks[high] += ranks[high] == ranks[low]
    assert island_roots(400, edges).tolist() == [root(it) for it in range(400)]
