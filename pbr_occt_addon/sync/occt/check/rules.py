"""The check's rules: what OCCT will do, and how to mend it."""

from dataclasses import dataclass

from ....common import printable

# By name: the effect, whose braces take a detail, and the remedy.
RULES = {
    "nodes": ("{}", "Bake the nodes to an image, and link that straight to the input"),
    "shader": ("its shaders become {}", "Link one Principled BSDF straight to the output"),
    "default-material": (
        "it becomes plain white plastic, as does any material that is exported as a white metal "
        "of roughness 1",
        "Set Roughness to 0.99",
    ),
    "input": (
        "its {} is ignored",
        "Put it back to its default, and get the effect from colour, metallic, roughness or alpha",
    ),
    "vertex-colors": (
        "the colour attribute on its {} is ignored",
        "Bake the attribute to an image",
    ),
    "texture-transform": (
        'the mapping of image "{}" is ignored: it lies on the UV map as it is',
        "Remove the mapping, and move the UVs themselves",
    ),
    "sampler": (
        'image "{}" repeats and is filtered smoothly, whatever its node says',
        "Use Repeat and Linear; keep the UVs inside the image, and enlarge pixel art",
    ),
    "color-space": (
        'the colour space of image "{}" is ignored: colours are read as sRGB, all else as data',
        "Use sRGB images for colours, and Non-Color ones for the rest",
    ),
    "working-space": (
        "the colours of its materials and lamps are not Rec. 709, but are read as if they were",
        "Set the working space to Linear Rec.709, in Color Management",
    ),
    "missing-image": (
        "the image on its {} cannot be read, and is left out",
        "Find the file (File > External Data), or remove the node",
    ),
    "image-source": (
        'image "{}" is not one still: a sequence or a movie is left out or frozen, and UDIM tiles '
        "may differ from this look, which shows the first",
        "Use a single still image",
    ),
    "map-strength": (
        "the strength of its {} is ignored, and counts as 1",
        "Set the strength to 1, and change the image itself",
    ),
    "emission-strength": (
        "its emission, {} at its brightest, is scaled down to 1",
        "Lower Strength until the colour times the strength is at most 1",
    ),
    "unused-alpha": (
        'the alpha of image "{}" darkens its diffuse colour, although it is not linked',
        "Save the image without alpha",
    ),
    "metal-alpha": (
        "its metallic parts stay opaque, whatever their alpha",
        "Set Metallic to 0 where it should be seen through",
    ),
    "blending": (
        "it blends unsorted, casts no shadow, and alpha fades its diffuse colour twice",
        "Cut it out instead, with a Math node set to Round before Alpha; or keep it from "
        "overlapping other transparent surfaces, and brighten its colour",
    ),
    "occlusion": (
        "its occlusion map also darkens the lamps' light and its emission",
        "Lighten the map, or unlink it",
    ),
    "no-material": ("its faces that have no material are white", "Give them a material"),
    "uv-map": (
        'images are laid out by its first UV map, not by "{}"',
        "Make that UV map the first, or bake the images to the first",
    ),
    "mirrored-uvs": (
        "{} of its normal-mapped faces have mirrored UVs, where green is inverted",
        "Unwrap it without mirroring, and bake the normal map again",
    ),
    "flat-uvs": (
        "{} of its normal-mapped faces have UVs without area, or none, and turn black",
        "Unwrap those faces",
    ),
    "negative-scale": (
        "its negative scale turns it inside out: {}",
        "Apply the scale (Object > Apply), then recalculate the normals",
    ),
    "visibility": (
        "its {} is ignored: it shows and casts shadows like any other object",
        "Undo that setting, or disable the object in renders",
    ),
    "not-a-mesh": ("it is left out, since it is {}", "Convert it to a mesh"),
    "area-lamp": ("it is left out, since OCCT has no area lamps", "Use a spot or a point lamp"),
    "negative-lamp": ("it is left out, since its power is negative", "Remove it"),
    "light-linking": ("its light linking is ignored: it lights everything", "Remove the linking"),
    "point-shadow": (
        "it casts no shadow, since it is a point lamp",
        "Use a spot or a sun, or turn its shadow off",
    ),
    "spot-shadow": (
        "it casts shadows in only the middle 45 degrees of its {} degree cone",
        "Narrow the cone to 45 degrees, or turn its shadow off",
    ),
    "spot-shape": ("its cone becomes round", "Scale it evenly, and turn Square off"),
    "specular-clip": (
        "reflections clip at 1, so a mirror loses {}",
        "Lower the world's strength, and add a lamp for each highlight that matters",
    ),
    "diffuse-sun": (
        "OCCT's 1,024 diffuse samples {}",
        "Turn the world a little and check again, or paint the sun out and add a sun lamp",
    ),
    "background": (
        "the camera sees the world that lights the scene, not its own background",
        "Remove the Light Path mix, or make the film transparent",
    ),
    "world": ("{}", "Mend the world's nodes or images"),
    "camera": ("its {} is ignored", "Use a plain perspective or orthographic camera"),
}


@dataclass(frozen=True)
class Finding:
    rule: str
    kind: str  # "Object", "Material", "Lamp", "Camera" or "World"
    name: str
    detail: str = ""
    amount: float | None = None  # a ratio or a share, for the rules that measure one
    objects: tuple[str, ...] = ()  # the full names of what to select

    @property
    def effect(self) -> str:
        return RULES[self.rule][0].format(self.detail)

    @property
    def remedy(self) -> str:
        return RULES[self.rule][1]

    def __str__(self) -> str:
        return printable(f'{self.kind} "{self.name}": {self.effect}. {self.remedy}.')
