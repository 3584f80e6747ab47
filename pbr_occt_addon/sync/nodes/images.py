"""The Image Texture node."""

from typing import Any

from .. import images
from ..environment.color import SRGB_NAMES, is_rec709
from .inputs import OBJECT_NORMAL, color_and_alpha, uv
from .node import Node, Outputs, translates
from .value import COLOR, HALF, ONE, VEC4, VECTOR, Sample, Value, slopes, uniform
from .vectors import texture_vector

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
    if image.source in ("SEQUENCE", "MOVIE"):
        # Python can ask only for the frame that was last looked at, which differs by process.
        node.notice("image sequences and movies are not supported; it is grey")
        return {"Color": HALF, "Alpha": ONE}
    if not images.has_pixels(image):
        node.notice(f'the image "{image.filepath or image.name}" cannot be read; it is magenta')
        return _MISSING
    if image.source == "TILED":
        node.notice("only the first UDIM tile is shown")
    if image.type == "MULTILAYER" and images.layer_count(image) > 1:
        node.notice(
            f'of the layers and passes in "{image.name}", only the first or Combined is shown; '
            "Cycles takes the first by name"
        )

    vector = texture_vector(node, uv())
    if source.projection == "BOX":
        rgba = _box(source, vector)
    else:
        rgba = _sample(source, Value("vec2", _PROJECTIONS[source.projection], vector))
    outputs = color_and_alpha(rgba)
    if not images.has_alpha(image):
        # With Clip, alpha still tells the inside from the outside.
        return outputs if source.extension == "CLIP" else outputs | {"Alpha": ONE}
    if images.alpha_is_coverage(image):
        template = _color_template(image, straight=source.outputs["Alpha"].is_linked)
        outputs["Color"] = Value(COLOR, template, rgba)
    return outputs


def _color_template(image: Any, straight: bool) -> str:
    """Blender gives the straight colour if Alpha is used too, and otherwise fades it to black."""
    if images.is_premultiplied(image):
        return "{0}.a > 0.0 ? {0}.rgb / {0}.a : {0}.rgb" if straight else "{0}.rgb"
    if straight:
        return "{0}.rgb"
    if not image.is_float and image.colorspace_settings.name in SRGB_NAMES and is_rec709():
        return "node_image_fade_encoded({0})"
    return "{0}.rgb * {0}.a"


def _sample(source: Any, place: Value) -> Value:
    method = _FILTERS[source.interpolation]
    template = f"node_image_{method}({{image}}, {{0}}, {{1}}, {{2}}, NODE_IMAGE_{source.extension})"
    return Sample(images.texture_of(source.image), template, place, *slopes(place))


def _box(source: Any, vector: Value) -> Value:
    sides = (
        "vec2({1}.x < 0.0 ? 1.0 - {0}.y : {0}.y, {0}.z)",
        "vec2({1}.y > 0.0 ? 1.0 - {0}.x : {0}.x, {0}.z)",
        "vec2({1}.z > 0.0 ? 1.0 - {0}.y : {0}.y, {0}.x)",
    )
    samples = [_sample(source, Value("vec2", side, vector, OBJECT_NORMAL)) for side in sides]
    blend = uniform(source.projection_blend)
    shares = Value(VECTOR, "node_projection_box({}, {})", OBJECT_NORMAL, blend)
    return Value(VEC4, "{0}.x * {1} + {0}.y * {2} + {0}.z * {3}", shares, *samples)
