"""Every record, enum and constant that the tracer's Python and GLSL share.

In GLSL an enum's member carries its class's name: `Page.VERTEX` is `PAGE_VERTEX`.
"""

from enum import IntEnum

from ...scene.lamp import LampKind
from ...scene.material import MAX_ATTRIBUTES, Distribution
from ...scene.scene import Ray
from ..gpu.record import Record


class Instance(IntEnum):
    """An instance's bits, above the kinds of `Ray` that meet it."""

    CATCHER = 1 << 5
    SEE_THROUGH = 1 << 6
    HOLDOUT = 1 << 7
    ONE_SIDED = 1 << 8  # the camera sees no back face


class Path(IntEnum):
    """A ray's bits, above its kind. The last three are units, in which it counts."""

    FROM_CATCHER = Instance.CATCHER  # it passes through shadow catchers
    SCATTERED = 1 << 6  # it has met a diffuse surface
    SINGULAR = 1 << 7  # a mirror sent it
    FROM_DIFFUSE = 1 << 8  # a diffuse lobe sent it
    ONLY_DIFFUSE = 1 << 9  # at its first vertex, each part of the BSDF has paths of its own
    ONLY_SPECULAR = 1 << 10
    STRAIGHT = 1 << 11  # it has just passed a see-through surface
    FROM_GLOSS = 1 << 12  # a mostly specular surface sent it
    BLUR = 1 << 13  # the least alpha of what it meets, in thirtieths
    MEDIUM = 1 << 17  # the absorbing solids that it is in, up to three
    BOUNCE = 1 << 19


class Shadow(IntEnum):
    """A shadow ray's bits, in place of its path's blur."""

    PASSES_BACKS = Path.BLUR
    PASSES_FRONTS = Path.BLUR << 1
    TO_TEXTURED = Path.BLUR << 2


class NoHit(IntEnum):
    """In place of an instance, and of a program."""

    MISS = -1
    BLOCKED = -2
    UNFINISHED = -3  # the ray gave up after `MAX_STEPS`


class Page(IntEnum):
    """What `material.frag` writes. Further pages hold a lobe's extra inputs."""

    SUMMARY = 0
    VERTEX = 1


ENUMS = Ray, Instance, Path, Shadow, NoHit, Page, Distribution

TABLE_SHIFT, SLOT_SHIFT = 12, 11  # a table's and a queue's widths, as powers of two
MAX_STEPS = 30_000  # boxes that one ray may test. llvmpipe ends any loop at twice that, silently
MAX_BOUNCES = 12
MESH_LIGHT = len(LampKind)  # one more kind of light
ATTRIBUTE_ROWS = -(-MAX_ATTRIBUTES // 4)
OVERFLOW = 1 << 25  # as a count, it tells Python that a ray was `UNFINISHED`
WORLD_SAMPLES_ACROSS = 256  # the side of the square of bright directions
CRISP_BLUR = 4.0  # pixels: the blur of a shadow or a reflection whose crispness is a half
PIXEL_BLOCK = 16  # pixels are listed in squares of this side
# On a catcher, this share of the direct light is added to the indirect, with and without shadows,
# so that a bounce has something to be a share of where the world is black.
CATCHER_PADDING = 0.05
CONSTANTS = {name: it for name, it in globals().items() if type(it) in (int, float)}

# The table of meshes. Each has its BVH, its quads, and its vertices' normals and attributes.

# A BVH is one or more trees, each a grid and then its nodes, depth first.
GRID = Record("Grid", zero="vec3", cells_per_unit="float")
BVH_NODE = Record(
    "BvhNode",
    sides="vec3",  # each float's two halves hold the box's low and high side, in cells
    link="int",  # the size of its subtree, or minus its quad or instance
)
# The triangles abc and acd, which follow it. A triangle that is alone has d = a.
QUAD = Record("Quad", a="vec3", b="vec3", c="vec3", d="vec3")
TRIANGLE = Record("Triangle", vertices="ivec3", part="int")

# The table of the scene. Positions count from an anchor near the camera, which keeps them precise.

SCENE_HEADER = Record(
    "SceneHeader",
    first_node="int",
    end_node="int",
    first_light="int",
    first_pick="int",
    light_count="int",
    lamp_count="int",  # they come before the mesh lights
)
PLACEMENT = Record(  # one for each instance, after the header
    "Placement",
    to_object="mat3",
    location="vec3",
    bvh_rows="int",  # they end at the first quad
    first_quad="int",
    bits="int",
    first_part="int",
    to_world="mat3",
    first_vertex="int",
    vertex_rows="int",
    emissive_pdf="float",  # by area, as MIS takes it: 1 / the area of its mesh light
    color="vec4",
    info="vec4",
    emissive_triangles="ivec2",  # its first `Pick`, and their number
)
MESH_PART = Record(  # where each of its attributes lies in a vertex follows, in `ATTRIBUTE_ROWS`
    "MeshPart",
    program="int",
    transparency="vec3",  # if it is the same everywhere
    first_value="int",
    emission="vec3",  # likewise, or else 1
    has_textured_emission="bool",
    skipped="float",  # the share of the bounced rays that pass it within the traversal
)
LIGHT = Record(
    "Light",
    position="vec3",
    kind="int",
    color="vec3",  # irradiance on the axis: a sun's anywhere, the others' at a distance of 1
    radius="float",  # of a sphere around it; for a sun, the sine of half its angle
    axes="mat3",  # it shines down the last one's negative
    spot_cosine="float",
    spot_sharpness="float",
    area="float",
    spread_slope="float",  # the tangent of half an area lamp's spread, or 0
    spread_gain="float",
    rays="int",  # the kinds that meet it
    is_sphere="bool",  # and not a disc that faces the surface
    half_sides="vec2",
    is_round="bool",
    instances="ivec2",  # of a mesh light: the first `Pick`, and their number
)
PICK = Record("Pick", cdf="float", pmf="float", item="int")  # of a discrete distribution

# Uniform blocks.

CAMERA = Record(
    "Camera",
    eye="vec3",  # from the anchor
    focus="float",
    window="vec4",  # scale and offset from clip space to the plane at depth 1
    aperture="vec2",  # its radii
    clip="vec2",
    pixel_width="vec2",  # at the eye, and its growth with depth
    size="ivec2",  # of the tile
    corner="ivec2",  # the tile's, in the whole picture
    shows_world="bool",
    fade_margin="float",  # of a catcher's shadow, or 0
)
WORLD = Record(
    "World",
    rotation="mat3",
    color="vec3",
    threshold="float",  # the luminance in the map above which it counts as bright
    bright_integral="float",
    dim_mean="float",
    atlas_shape="vec2",  # as `Sky.atlas_shape`
    radiance="vec2",  # each map's start and height in the atlas
    bright_irradiance="vec2",
    dim_irradiance="vec2",
)

# Queues of camera samples, and of paths.

PLAN = Record("Plan", samples="int", diffuse_paths="int", specular_paths="int")  # for one pixel
SAMPLE = Record("CameraSample", first_paths="ivec2", paths="ivec2")  # diffuse and specular
RAY = Record(
    "Ray",
    origin="vec3",
    sample_index="int",
    direction="vec3",
    bits="int",
    throughput="vec3",
    pdf="float",  # by solid angle
    absorption="vec3",  # of the medium that it is in
    t_min="float",
)
HIT = Record(
    "Hit",
    instance="int",
    triangle="int",  # twice the quad's index, plus 1 for its second half
    uv="vec2",
    t="float",
    program="int",  # that shades it
)
INCOMING = Record(  # light along a ray, weighed by MIS and the throughput
    "Incoming",
    from_lamps="vec3",
    unshadowed_lamps="float",
    from_world="vec3",  # whether or not a surface hides it
)
SUMMARY = Record(  # of a material at a hit, without noise
    "Summary",
    transparency="vec3",
    instance_bits="int",
    emission="vec3",
    coat="float",  # the albedo of a second reflection
    position="vec3",
    coat_roughness="float",
    normal="vec3",
    roughness="float",
    diffuse="vec3",
    difficulty="float",  # 0 where one path a pixel will do, and 1 where it takes every sample
    specular="vec3",
)
CHOICE = Record(  # what becomes of a camera sample
    "Choice",
    paths="ivec2",  # diffuse and specular
    passes="int",  # 1 if it goes on to the next layer
    weight="float",  # 1 / the probability that this layer has paths
)
VERTEX = Record(  # with one lobe, drawn from the material's
    "PathVertex",
    position="vec3",
    error="float",  # how far rounding may have moved it off its triangle
    face_normal="vec3",
    facing="float",
    normal="vec3",
    roughness="float",
    color="vec3",
    metallic="float",
    ior="float",
    specular="float",
    transmission="float",
    weight="float",  # negative if the path goes straight through
    emission="vec3",
    emissive_pdf="float",  # by solid angle
)
DIRECT = Record(  # of next-event estimation
    "Direct",
    light="vec3",
    weight="float",  # its mean is 1, and it varies as the unshadowed estimate does
    unshadowed="float",
    crispness="float",  # of the shadow
    t_max="float",
    is_unfinished="bool",
)
FIRST_BOUNCE = Record(
    "FirstBounce",
    direct="vec3",
    weight="float",
    indirect="vec3",
    survives="int",
    unshadowed="vec2",  # of both, as the channels' mean, with nothing in the way
    crispness="float",
    t="float",
)
BOUNCE = Record(
    "Bounce",
    reflected="vec3",
    survives="int",
    emitted="vec3",
    signature="float",  # changes where a mirror's picture does
)

# Sums over each pixel's samples.

SPAN = Record("Span", slots="ivec2")  # where a pixel's samples lie in the queue
GUIDES = Record(  # also of one sample. The scalars are weighed by the coverage
    "Guides",
    direct_diffuse="vec3",
    depth="float",
    indirect_diffuse="vec3",
    difficulty="float",
    direct_specular="vec3",
    roughness="float",
    indirect_specular="vec3",
    catcher="float",
    emission="vec3",  # with the background
    alpha="float",
    normal="vec3",
    coverage="float",
)
TALLY = Record("Tally", samples="float", depth_squared="float", behind_catcher="vec3")
PART_SUMS = Record(  # of the diffuse or the specular paths
    "PartSums",
    direct="vec3",
    direct_weight="float",  # the guide's luminance, times `Direct.weight`
    indirect="vec3",
    indirect_weight="float",
    direct_guide="vec3",  # over the paths, and not over all samples
    direct_squares="float",  # of the light, over its weight
    indirect_guide="vec3",
    indirect_squares="float",
    # Diffuse: how crisp the shadow is, and how near what a ray meets. Specular: a signature of
    # what is mirrored, and how crisp that is.
    hints="vec2",
    paths="float",
)
CAUGHT = Record("Caught", light="vec2", unshadowed="vec2")  # direct and indirect, on catchers

# The survey after the first samples.

ESTIMATE = Record(
    "Estimate", diffuse="float", specular="float", has_specular="float", emission="float"
)
OUTLINE = Record(
    "Outline",
    normal="vec3",
    depth="float",
    brightness="float",  # of the guides, as displayed
    alpha="float",
    difficulty="float",
)
NEED = Record("Need", noise="vec2", detail="vec2")  # diffuse and specular
DEMAND = Record("Demand", is_edge="bool", difficulty="float")

# The denoiser. Each lane of a vec4 is a signal: direct and indirect diffuse, then specular.

SIGNALS = Record(
    "Signals",
    ratios="mat4",  # a column for each: light over guide, and in w its weight
    noise="vec4",
    hints="vec4",
)
GUIDE_MEANS = Record("GuideMeans", means="vec4")
FEATURES = Record(
    "Features",
    normal="vec2",  # stereographic, in the camera's space
    depth="float",
    roughness="float",
    traits="vec4",  # the spread of the depth and of the normal, the lobe's width, and the facing
    per_path="vec2",  # 1 / the root of the diffuse and of the specular paths
    difficulty="float",
    emission="float",
)
LEVEL_WEIGHTS = Record("LevelWeights", first_biases="mat4", second_biases="mat4", gain_bias="vec4")

RECORDS = [it for it in globals().values() if isinstance(it, Record)]
