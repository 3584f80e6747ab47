"""A box blur of one texture."""

from ..gpu.textures import new_texture
from .kernel import Buffer, Kernel

_BLUR = Kernel("box_blur.frag", tables="source", constants=["ivec3 line", "ivec2 size"])


def box_blurred(image: Buffer, reach: int) -> Buffer:
    size = image[0].width, image[0].height
    for line in ((1, 0, reach), (0, 1, reach)):
        (source,), image = image, [new_texture(*size)]
        _BLUR.draw([image], {"source": source, "line": line, "size": size})
    return image
