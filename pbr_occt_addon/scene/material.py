"""A material: GLSL that fills a `Surface`, and the data that it reads."""

from dataclasses import dataclass
from enum import Enum, IntEnum, auto
from typing import Literal, NamedTuple

from ..common import Array, Color
from .notice import Notice

MAX_VALUES = 1024  # vec4s in the smallest uniform buffer that a driver may offer
MAX_TEXTURES = 12  # of 16 guaranteed samplers, the rest being the renderer's
MAX_ATTRIBUTES = 10


class Blend(Enum):
    OPAQUE = auto()
    CUTOUT = auto()  # each point is either opaque or absent
    ALPHA = auto()  # lets through the same share of every colour
    TINTED = auto()  # lets through a different share of each colour


class Distribution(IntEnum):
    """Of facets. Neither has the gain from further bounces that the default, 0, has."""

    GGX = 1
    BECKMANN = 2


@dataclass(frozen=True, order=True)
class Attribute:
    """Data that a material needs on each vertex."""

    # NAMED is any attribute as RGBA, FACTOR the same as one number, COLOR a colour attribute.
    # OBJECT and INSTANCER are properties, the same on every vertex.
    kind: Literal[
        "UV",
        "FIRST_UV",
        "TANGENT",
        "NAMED",
        "FACTOR",
        "COLOR",
        "GENERATED",
        "ISLAND",
        "OBJECT",
        "INSTANCER",
    ]
    name: str = ""  # empty for the mesh's default layer

    @property
    def size(self) -> int:
        return {"UV": 2, "FIRST_UV": 2, "GENERATED": 3}.get(self.kind, 4)


@dataclass(frozen=True)
class Texture:
    """An image, by a handle that stays valid through renames and undo."""

    session_uid: int
    frame: int | None = None  # of a sequence
    tiles: tuple[int, ...] = ()  # UDIM numbers, in the order in which they lie side by side
    stamp: int = 0  # changes with the files of those two

    @property
    def is_of_a_set(self) -> bool:
        return self.frame is not None or bool(self.tiles)


@dataclass(frozen=True)
class MaterialShape:
    """What decides a material's shader. Materials of equal shape share one.

    `glsl` defines `Surface material(Point point)`, with the structs of `surface/surface.glsl`. It
    may `#include` files of `shaders/`, and reads `VALUE(i)`, `image0...` and `attribute0...`.
    """

    glsl: str
    lobes_glsl: str  # declares the `Lobe` that `glsl` fills, and must come before `Surface`
    value_count: int
    lobe_count: int = 1
    texture_count: int = 0
    attribute_sizes: tuple[int, ...] = ()
    uses_object: bool = False  # reads `object_position` or the `object_*()` functions
    features: tuple[str, ...] = ()  # beyond the base model
    extra_fields: tuple[str, ...] = ()  # each float that they add to a lobe, such as "coat_tint.x"

    @property
    def is_plain(self) -> bool:
        """It needs nothing of a point but its position and its normal."""
        reads_mesh = self.texture_count or self.attribute_sizes or self.uses_object
        # The node libraries may take derivatives.
        return not (reads_mesh or "#include" in self.glsl or "face_normal" in self.glsl)


class Glow(NamedTuple):
    color: Color  # emitted radiance; only a guess unless `is_even`
    is_even: bool


@dataclass(frozen=True, eq=False)
class Material:
    shape: MaterialShape
    values: Array  # float32 (value_count, 4)
    textures: tuple[Texture, ...] = ()
    attributes: tuple[Attribute, ...] = ()
    blend: Blend = Blend.OPAQUE
    cull_back: bool = False
    notices: tuple[Notice, ...] = ()
    albedo: Color = (0.8, 0.8, 0.8)  # roughly, for the light that it bounces
    has_sequence: bool = False  # an image changes with the frame
    traced: "Material | None" = None  # the same for rays, with every feature
    # These are known of a material for rays.
    glow: Glow | None = None
    has_glass: bool = False
    # The share that passes it unbent, or None where that differs from point to point.
    transparency: Color | None = (0.0, 0.0, 0.0)

    @property
    def needs(self) -> tuple[Attribute, ...]:
        """What it reads of a mesh, in either form."""
        return self.attributes + (self.traced.attributes if self.traced else ())
