"""The packed cube map that the export writes, the look bakes, and the check measures."""

import numpy as np

from ...common import Array
from ...formats.occt import DEFAULT_SIZE, pack_steps
from ...progress import Steps
from ...scene.world import Sky

PLAIN_SIZE = 32  # the least that holds OCCT's six levels


def packed_sky(sky: Sky, size: int = DEFAULT_SIZE) -> Steps[Array]:
    """With its rotation and strength applied."""
    color = np.array(sky.color, np.float32)
    if sky.environment is None:
        return np.tile(color, (6 * PLAIN_SIZE, PLAIN_SIZE, 1))
    return (yield from pack_steps(sky.environment.pixels, size, sky.rotation)) * color
