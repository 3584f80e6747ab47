"""The twenty floats of an instance, and the grouping of instances into draws."""

from functools import lru_cache
from typing import Any

import numpy as np

from ...common import Array
from ...scene.scene import Group, Model

_MASK = 0xFFFFFFFF


def object_traits(obj: Any) -> tuple[float, ...]:
    """The floats that follow the matrix: colour, random number and pass index."""
    return (*obj.color[:], _random_of(obj.name) / _MASK, obj.pass_index, 0.0, 0.0)


def matrix_rows(matrix: Any) -> tuple[float, ...]:
    return matrix[0][:] + matrix[1][:] + matrix[2][:]


def instance_randoms(ids: list[int]) -> Array:
    return (np.array(ids, np.int64) & _MASK) / _MASK


def is_mirrored(instances: Array) -> Array:
    return np.linalg.det(instances[..., :3, :3].astype(float)) < 0


def group_instances(
    models: list[Model | None], model_of: Array, instances: Array
) -> tuple[tuple[Group, ...], Array]:
    """The groups, and the order of the instances in them. Those that cannot be drawn drop out."""
    numbers: dict[Model | None, int] = {None: -1}
    number_of = np.array([numbers.setdefault(model, len(numbers) - 1) for model in models], int)
    kept = np.flatnonzero((number_of[model_of] >= 0) & np.isfinite(instances).all(axis=(1, 2)))
    keys = 2 * number_of[model_of[kept]] + is_mirrored(instances[kept])
    used, counts = np.unique(keys, return_counts=True)
    distinct: list[Any] = list(numbers)[1:]
    spans = zip(used.tolist(), counts.tolist(), np.cumsum(counts).tolist(), strict=True)
    groups = tuple(
        Group(distinct[key // 2], bool(key % 2), stop - count, stop) for key, count, stop in spans
    )
    return groups, kept[np.argsort(keys, kind="stable")]


@lru_cache(maxsize=1 << 16)
def _random_of(name: str) -> int:
    """Object Info's Random as Cycles has it: Jenkins's lookup3 over a hash of the name."""
    seed = 0
    for byte in name.encode(errors="surrogateescape"):
        seed = (seed * 37 + byte) & _MASK
    start = 0xDEADBEEF + (2 << 2) + 13
    # Each step mixes the word changed last into the one changed longest ago.
    oldest, middle, newest = start, (start + seed) & _MASK, start
    for turn in (14, 11, 25, 16, 4, 14, 24):
        mixed = ((oldest ^ newest) - (newest << turn | newest >> 32 - turn)) & _MASK
        oldest, middle, newest = middle, newest, mixed
    return newest
