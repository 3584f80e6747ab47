"""OCCT's packed cube map: six tiles in one column, unfiltered, since OCCT filters it itself."""

from numpy.typing import ArrayLike

from ..common import Array
from ..ibl import cube
from ..progress import Steps, blocking

DEFAULT_SIZE = 512


def pack_steps(
    equirect: Array, size: int = DEFAULT_SIZE, rotation: ArrayLike | None = None
) -> Steps[Array]:
    """float32 (6 * size, size, 3), whose radiance along d is `equirect`'s along `rotation @ d`.

    `encode_exr` makes the file, which holds these very values.
    """
    frames = cube.OCCT_FRAMES if rotation is None else cube.turned(cube.OCCT_FRAMES, rotation)
    return (yield from cube.from_equirect(equirect, size, frames)).reshape(6 * size, size, 3)


pack_cube_map = blocking(pack_steps)
