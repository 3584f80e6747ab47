"""What reaches glTF of one shader input: a factor times an image."""

from typing import Any, NamedTuple

from .. import images
from .sockets import Feed, Inlet, factors

Loss = tuple[str, str]  # a rule of the check, and the words that its message takes

LUMA = "luma"  # in place of a swizzle: the grey of an image whose colour is linked to Alpha
_SEPARATED = {"Red": "r", "Green": "g", "Blue": "b"}
_VERTEX_COLORS = ("VERTEX_COLOR", "ATTRIBUTE")


class Channel(NamedTuple):
    """Holds Blender's own image, so it is for use at once."""

    factor: Any = 1.0
    image: Any = None
    swizzle: str = "rgb"
    uv_map: str = ""  # the one that Blender reads; empty for the one that is active for renders


class ChannelReader:
    def __init__(self) -> None:
        self.losses: list[Loss] = []

    def read(self, inlet: Inlet, swizzle: str, label: str) -> Channel:
        """`swizzle` is where glTF keeps this input, which is taken unless nodes pick another."""
        factor, rest = self._factor(inlet, label)
        path = self._image_path(rest) if rest else None
        feed = rest and rest.feed()
        if feed and feed.node.type in _VERTEX_COLORS:
            self.losses.append(("vertex-colors", label))
        elif rest and not (path and _is_direct(path, swizzle)):
            self._lose_nodes(rest, label, path)
        return self._channel(factor, path, swizzle, label)

    def read_normal(self, inlet: Inlet) -> Channel:
        path = self._image_path(inlet)
        kinds = [feed.node.type for feed in path or ()]
        if path and kinds == ["NORMAL_MAP", "TEX_IMAGE"] and _is_gltf_normal_map(path[0].node):
            if path[0].inlet("Strength").constant() != 1:
                self.losses.append(("map-strength", "normal map"))
        elif inlet.feed():
            self._lose_nodes(inlet, "Normal", path)
        return self._channel(1.0, path, "rgb", "Normal")

    def read_occlusion(self, inlet: Inlet) -> Channel:
        path = self._image_path(inlet)
        if path and path[0].node.type == "MIX" and _is_direct(path[1:], "r"):
            self.losses.append(("map-strength", "occlusion map"))
        elif inlet.feed() and not (path and _is_direct(path, "r")):
            self._lose_nodes(inlet, "Occlusion", path)
        return self._channel(1.0, path, "r", "Occlusion")

    def _factor(self, inlet: Inlet, label: str) -> tuple[Any, Inlet | None]:
        """The constant multiplier, and what is left once it and vertex colours are taken off."""
        factor = None
        for _ in range(2 if label in ("Base Color", "Alpha") else 1):
            if factor is None and (value := inlet.constant()) is not None:
                return value, None
            sides, feed = factors(inlet), inlet.feed()
            if sides and feed and feed.node.type == "MIX" and feed.inlet(0).constant() != 1:
                if label == "Base Color":
                    break
                self._lose_nodes(inlet, label, self._image_path(inlet))
            values = [side.constant() for side in sides]
            painted = [_is_vertex_color(side) for side in sides]
            if factor is None and any(value is not None for value in values):
                side = int(values[0] is None)
                if values[1 - side] is not None and label not in ("Base Color", "Alpha"):
                    break
                factor, inlet = values[side], sides[1 - side]
            elif any(painted):
                self.losses.append(("vertex-colors", label))
                inlet = sides[painted[0]]
            else:
                break
        return 1.0 if factor is None else factor, inlet

    def _image_path(self, inlet: Inlet) -> tuple[Feed, ...] | None:
        """The exporter takes the first image that it comes to, whatever lies between."""
        return next((it for it in inlet.upstream() if it[-1].node.type == "TEX_IMAGE"), None)

    def _lose_nodes(self, inlet: Inlet, label: str, path: tuple[Feed, ...] | None) -> None:
        feed = inlet.feed()
        source = f"the {feed.node.bl_label} node" if feed else "the value from a group's socket"
        left = "its first image is used as it is" if path else "a plain value takes its place"
        self.losses.append(("nodes", f"{source} that feeds {label} is not exported: {left}"))

    def _channel(
        self, factor: Any, path: tuple[Feed, ...] | None, swizzle: str, label: str
    ) -> Channel:
        if path is None:
            return Channel(factor)
        node = path[-1].node
        image = node.image
        is_there = image is not None and images.has_pixels(image)
        if image and image.source in ("SEQUENCE", "MOVIE", "TILED"):
            self.losses.append(("image-source", image.name))
        elif not is_there:
            self.losses.append(("missing-image", label))
        if not is_there:
            return Channel(factor)
        if node.extension != "REPEAT" or node.interpolation == "Closest":
            self.losses.append(("sampler", image.name))
        if is_srgb(image) != (label in ("Base Color", "Emission")) and (
            path[-1].output.identifier != "Alpha"
        ):
            self.losses.append(("color-space", image.name))
        uv_map = _uv_map(path[-1].inlet("Vector"))
        if uv_map is None or node.projection != "FLAT" or has_own_mapping(node):
            self.losses.append(("texture-transform", image.name))
        if swizzle != "rgb":
            swizzle = _picked(path) or (LUMA if swizzle == "a" else swizzle)
        return Channel(factor, image, swizzle, uv_map or "")


def is_srgb(image: Any) -> bool:
    """Whether Blender decodes the numbers of the exported file as sRGB."""
    space = image.colorspace_settings
    is_encoded_on_export = image.is_float and image.source == "GENERATED"
    return not space.is_data and (is_encoded_on_export or "linear" not in space.name.lower())


def _picked(path: tuple[Feed, ...]) -> str | None:
    if path[-1].output.identifier == "Alpha":
        return "a"
    picks = [feed.output.identifier for feed in path if feed.node.type == "SEPARATE_COLOR"]
    return _SEPARATED[picks[-1]] if picks else None


def _is_direct(path: tuple[Feed, ...], swizzle: str) -> bool:
    if swizzle == "rgb":
        return len(path) == 1 and path[0].output.identifier == "Color"
    return all(it.node.type == "SEPARATE_COLOR" and it.node.mode == "RGB" for it in path[:-1])


def _is_vertex_color(inlet: Inlet) -> bool:
    feed = inlet.feed()
    return feed is not None and feed.node.type in _VERTEX_COLORS


def _is_gltf_normal_map(node: Any) -> bool:
    return node.space == "TANGENT" and getattr(node, "convention", "OPENGL") == "OPENGL"


def has_own_mapping(node: Any) -> bool:
    mapping = node.texture_mapping
    return any(mapping.translation) or any(mapping.rotation) or mapping.scale[:] != (1, 1, 1)


def _uv_map(inlet: Inlet) -> str | None:
    """None if the coordinates are anything but an unmoved UV map."""
    feed = inlet.feed()
    if feed is None or (feed.node.type == "TEX_COORD" and feed.output.identifier == "UV"):
        return ""
    if feed.node.type == "UVMAP":
        return feed.node.uv_map
    if feed.node.type == "MAPPING":
        moves = {"Location": (0, 0, 0), "Rotation": (0, 0, 0), "Scale": (1, 1, 1)}
        sockets = [it for it in feed.node.inputs if it.name in moves]
        if all(not it.is_linked and it.default_value[:] == moves[it.name] for it in sockets):
            return _uv_map(feed.inlet("Vector")) if feed.inlet("Vector").feed() else None
    return None
