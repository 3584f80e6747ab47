"""A thing above a floor, and what to dress and light it with."""

from . import build
from .build import matte, node, node_tree, pbr, primitive


def stage(floor=None, thing=None, kind="cube"):
    """A thing a little above a floor."""
    build.camera((2, -3.5, 3), (0, 0, 0.3))
    ground = primitive("plane", floor or matte(), size=12)
    part = primitive(kind, thing or matte((0.8, 0.1, 0.1)), location=(0, 0, 0.6))
    part.scale = (0.45,) * 3
    return ground, part


def driven(material, socket, kind, output=0, inputs=None, **settings):
    tree = node_tree(material)
    source = node(tree, kind, inputs, **settings).outputs[output]
    tree.links.new(source, tree.nodes["Shader"].inputs[socket])
    return material


def checkered(material, socket, output=0):
    colors = {"Color1": (1, 0.2, 0.1, 1), "Color2": (0.1, 0.3, 1, 1), "Scale": 2.9}
    return driven(material, socket, "TexChecker", output, colors)


def mirror():
    return pbr((0.9, 0.9, 0.9), 1, 0)


def sky_with_sun():
    pixels = 0.3 * build.smooth_sky()
    pixels[16:18, 20:22] = (300, 250, 200)
    build.world(pixels)


def emissive(strength):
    return build.material("Emission", {"Strength": strength})


def inked_glass(color=(0.1, 0.5, 0.9), density=2):
    glass = pbr((1, 1, 1), 0, 0, **{"Transmission Weight": 1})
    tree = node_tree(glass)
    ink = node(tree, "VolumeAbsorption", {"Color": (*color, 1), "Density": density})
    tree.links.new(ink.outputs[0], tree.nodes["Output"].inputs["Volume"])
    return glass
