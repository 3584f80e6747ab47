"""What every target is given, and the steps that several share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ...common import Array, InputError
from ...ibl import Harmonics, cube
from ...ibl.equirect import directions
from ...model.harmonics import basis
from ...progress import Steps, between, in_turn
from ..encodings import Encoding

_NOTABLE_LOSS = 0.0005


@dataclass(frozen=True)
class Baker:
    """The three bakes, by whichever method and back end."""

    prefilter: Callable[[Array, Sequence[float], int], Steps[Sequence[Array]]]
    harmonics: Callable[[Array], Steps[Harmonics]]
    lut: Callable[[], Steps[Array]]


@dataclass(frozen=True, eq=False)
class Job:
    name: str  # what the files are named after
    equirect: Array  # clean, linear, Rec. 709
    rotation: Array  # the light from direction d is `equirect`'s at `rotation @ d`
    size: int
    levels: int | None  # None leaves it to the target
    baker: Baker


@dataclass(frozen=True)
class Output:
    files: dict[str, bytes]
    notes: Sequence[str] = ()


def check_mip_chain(size: int, levels: int | None = None) -> None:
    if size & (size - 1):
        raise InputError(f"size must be a power of two for this target, not {size}")
    if levels and levels > size.bit_length():
        raise InputError(f"a cube of size {size} has at most {size.bit_length()} levels")


def level_shares(job: Job) -> list[float]:
    """i / L for each level. By default there are 6, or as many as keep faces 4 texels wide."""
    count = job.levels or min(max(job.size.bit_length() - 2, 2), 6)
    return [index / (count - 1) for index in range(count)]


def bake_cubes(
    job: Job, frames: cube.Frames, levels: Sequence[tuple[float, int]]
) -> Steps[list[Array]]:
    """A cube for each (roughness, size)."""
    frames = cube.turned(frames, job.rotation)
    rough = sorted({roughness for roughness, _ in levels if roughness})
    filtered = yield from between(0, 0.6, job.baker.prefilter(job.equirect, rough, job.size))
    maps = {0.0: job.equirect} | dict(zip(rough, filtered, strict=True))
    works = []
    for roughness, size in levels:
        # Where the lobe is wider than a texel, a mean over the texel would only blur it more.
        is_wide = roughness == 1 or roughness**2 * size >= 1
        convert = cube.point_sampled if is_wide else cube.from_equirect
        works.append(convert(maps[roughness], size, frames))
    return (yield from between(0.6, 1, in_turn(works)))


def mip_chain(size: int, roughnesses: Sequence[float]) -> list[tuple[float, int]]:
    return [(roughness, size >> index) for index, roughness in enumerate(roughnesses)]


def fit_diffuse(job: Job, axes: Array, terms: Callable[..., Sequence[Array]]) -> Steps[Array]:
    """(9, 3) weights of an engine's `terms(x, y, z)` that sum to irradiance / pi.

    The rows of `axes` are the engine's axes in Blender. Any nine terms that span the quadratics
    hold the harmonics exactly, so solving for them needs no table of signs and factors.
    """
    normals = directions(4).reshape(-1, 3)
    coefficients = (yield from job.baker.harmonics(job.equirect)).irradiance_coefficients
    diffuse = basis(normals @ axes @ job.rotation.T) @ coefficients / np.pi
    return np.linalg.lstsq(np.stack(terms(*normals.T), axis=-1), diffuse, rcond=None)[0]


def lost_energy(levels: Sequence[Array], encoding: Encoding) -> Steps[list[str]]:
    """A note of what the encoding's ceiling cuts off, if that is anything."""
    losses = {}
    for index, level in enumerate(levels):
        yield index / len(levels)
        if level.max() > encoding.most:
            losses[index] = 1 - cube.energy(np.minimum(level, encoding.most)) / cube.energy(level)
    notable = [f"{loss:.1%} at level {i}" for i, loss in losses.items() if loss >= _NOTABLE_LOSS]
    if not losses:
        return []
    stops = np.ceil(np.log2(max(level.max() for level in levels) / encoding.most))
    return [
        f"{encoding.name} stops at {encoding.most:g}, so energy is lost: "
        f"{', '.join(notable) or f'under {_NOTABLE_LOSS:.2%}'}; "
        f"an exposure lower by {stops:g} keeps it all"
    ]
