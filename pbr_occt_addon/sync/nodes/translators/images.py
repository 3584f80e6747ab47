"""The Image Texture node."""

from collections.abc import Callable
from functools import partial
from typing import Any

from ....scene.material import Texture
from ... import image_sets, images
from ...environment.color import SRGB_NAMES, is_rec709
from ..node import Node, Outputs, translates
from ..value import COLOR, FLOAT, HALF, ONE, VEC4, VECTOR, Sample, Value, slopes, uniform
from .inputs import OBJECT_NORMAL, color_and_alpha, uv
from .vectors import texture_vector

_REACHES = {"closest": "vec2(0.5, 0.0)", "linear": "vec2(0.5, 1.5)", "cubic": "vec2(1.5, 2.0)"}
_MISSING = {"Color": Value(COLOR, "vec3(1.0, 0.0, 1.0)"), "Alpha": ONE}
_FILTERS = {"Linear": "linear", "Closest": "closest", "Cubic": "cubic", "Smart": "cubic"}
_PROJECTIONS = {
    "FLAT": "{}.xy",
    "SPHERE": "node_projection_sphere({})",
    "TUBE": "node_projection_tube({})",
}


@translates("TexImage")
def image_texture(node: Node) -> Outputs:
    source = node.source
    image = source.image
    if image is None:
        node.notice("it has no image")
        return _MISSING
    if image.source == "MOVIE":
        # Python can ask only for the frame that was last looked at, which differs by process.
        node.notice("movies are not supported; it is grey. An image sequence works")
        return {"Color": HALF, "Alpha": ONE}
    texture = _texture(node)
    if texture is None:
        return _MISSING
    if image.type == "MULTILAYER" and images.layer_count(image) > 1:
        node.notice(
            f'of the layers and passes in "{image.name}", only the first or Combined is shown; '
            "Cycles takes the first by name"
        )

    vector = texture_vector(node, uv())
    sample = partial(_sample_tiles if texture.tiles else _sample, source, texture)
    if source.projection == "BOX":
        rgba = _box(source, vector, sample)
    else:
        rgba = sample(Value("vec2", _PROJECTIONS[source.projection], vector))
    outputs = color_and_alpha(rgba)
    if not images.has_alpha(image):
        # With Clip, alpha still tells the inside from the outside.
        return outputs if source.extension == "CLIP" else outputs | {"Alpha": ONE}
    if images.alpha_is_coverage(image):
        template = _color_template(image, straight=source.outputs["Alpha"].is_linked)
        outputs["Color"] = Value(COLOR, template, rgba)
    return outputs


def _texture(node: Node) -> Texture | None:
    image, name = node.source.image, node.source.image.filepath or node.source.image.name
    if image.source == "SEQUENCE":
        node.scope.walk.has_sequence = True
        frame = node.source.image_user.frame_current
        if (name := image_sets.frame_file(image, frame)).is_file():
            return image_sets.frame_texture(image, frame)
    elif images.has_pixels(image):
        return _tiles(node) if image.source == "TILED" else images.texture_of(image)
    node.notice(f'the image "{name}" cannot be read; it is magenta')
    return None


def _tiles(node: Node) -> Texture:
    image = node.source.image
    tiles = image_sets.stored_tiles(image)
    if not tiles:
        node.notice("only the first UDIM tile is shown until the image is saved or packed")
        return images.texture_of(image)
    if image.original.is_dirty:
        node.notice("its UDIM tiles are shown as they were last saved")
    if absent := [str(tile.number) for tile in image.tiles if tile.number not in tiles]:
        node.notice(f"these UDIM tiles have no file, and are magenta: {', '.join(absent)}")
    if (atlas := image_sets.atlas_of(image, tiles)).is_reduced:
        node.notice("its UDIM tiles are reduced to {} x {} pixels".format(*atlas.cell))
    return image_sets.tiles_texture(image, tiles)


def _color_template(image: Any, straight: bool) -> str:
    """Blender gives the straight colour if Alpha is used too, and otherwise fades it to black."""
    if images.is_premultiplied(image):
        return "{0}.a > 0.0 ? {0}.rgb / {0}.a : {0}.rgb" if straight else "{0}.rgb"
    if straight:
        return "{0}.rgb"
    if not image.is_float and image.colorspace_settings.name in SRGB_NAMES and is_rec709():
        return "node_image_fade_encoded({0})"
    return "{0}.rgb * {0}.a"


def _sample(source: Any, texture: Texture, place: Value) -> Value:
    method = _FILTERS[source.interpolation]
    template = f"node_image_{method}({{image}}, {{0}}, {{1}}, {{2}}, NODE_IMAGE_{source.extension})"
    return Sample(texture, template, place, *slopes(place))


def _sample_tiles(source: Any, texture: Texture, place: Value) -> Value:
    atlas = image_sets.atlas_of(source.image, texture.tiles)
    number = Value(FLOAT, "node_image_tile_number({})", place)
    matches = (f"{i + 1}.0 * float({{0}} == {it}.0)" for i, it in enumerate(texture.tiles))
    index = Value(FLOAT, " + ".join(matches) + " - 1.0", number)
    grid, method = f"vec2({atlas.columns}, {atlas.rows})", _FILTERS[source.interpolation]
    template = (
        f"{{3}} < 0.0 ? vec4(1.0, 0.0, 1.0, 1.0) : node_image_{method}({{image}}, "
        f"node_image_in_atlas({{image}}, {{0}}, abs({{1}}) + abs({{2}}), {{3}}, {grid}, "
        f"{_REACHES[method]}), "
        f"{{1}} / {grid}, {{2}} / {grid}, NODE_IMAGE_EXTEND)"
    )
    return Sample(texture, template, place, *slopes(place), index)


def _box(source: Any, vector: Value, sample: Callable[[Value], Value]) -> Value:
    sides = (
        "vec2({1}.x < 0.0 ? 1.0 - {0}.y : {0}.y, {0}.z)",
        "vec2({1}.y > 0.0 ? 1.0 - {0}.x : {0}.x, {0}.z)",
        "vec2({1}.z > 0.0 ? 1.0 - {0}.y : {0}.y, {0}.x)",
    )
    samples = [sample(Value("vec2", side, vector, OBJECT_NORMAL)) for side in sides]
    blend = uniform(source.projection_blend)
    shares = Value(VECTOR, "node_projection_box({}, {})", OBJECT_NORMAL, blend)
    return Value(VEC4, "{0}.x * {1} + {0}.y * {2} + {0}.z * {3}", shares, *samples)
