"""Equirectangular maps: their geometry, look-ups, resizing and repair."""

import warnings
from collections.abc import Callable, Iterator

import numpy as np

from ..common import Array, InputError
from ..progress import Steps, between, blocking
from . import limits

_STRIP_TEXELS = 1 << 18


def strips(rows: int, texels_per_row: int, texels: int = _STRIP_TEXELS) -> Iterator[slice]:
    """Runs of rows that are small enough for temporaries to cost nothing, even at 16k."""
    step = max(1, texels // texels_per_row)
    return (slice(top, min(top + step, rows)) for top in range(0, rows, step))


def by_strips(function: Callable[[Array], Array], rows: Array) -> Steps[Array]:
    """`function(rows)`, of a function that treats each row by itself."""
    probe = function(rows[:1])
    result = np.empty((len(rows), *probe.shape[1:]), probe.dtype)
    for strip in strips(len(rows), rows[0].size):
        result[strip] = function(rows[strip])
        yield strip.stop / len(rows)
    return result


def colatitudes(height: int) -> Array:
    return (np.arange(height) + 0.5) * (np.pi / height)


def longitudes(width: int) -> Array:
    return np.pi - (np.arange(width) + 0.5) * (2 * np.pi / width)


def directions(height: int, width: int | None = None) -> Array:
    """(height, width, 3) texel centres. The width is twice the height unless given."""
    theta, phi = colatitudes(height)[:, None], longitudes(width or 2 * height)
    axes = np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)
    return np.stack(np.broadcast_arrays(*axes), axis=-1)


def solid_angles(height: int, width: int) -> Array:
    """(height,): the solid angle of one texel of each row."""
    return np.sin(colatitudes(height)) * (4 * np.pi / width * np.sin(np.pi / (2 * height)))


def coordinates(x: Array, y: Array, z: Array) -> tuple[Array, Array]:
    """(u, v) of directions, with v = 0 at the top."""
    return 0.5 - np.arctan2(y, x) / (2 * np.pi), np.arctan2(np.sqrt(x * x + y * y), z) / np.pi


def sample(pixels: Array, towards: Array) -> Array:
    """Bilinear look-ups of (..., 3) directions. Beyond a pole lies its row, turned half a turn."""
    height, width = pixels.shape[:2]
    u, v = coordinates(*np.moveaxis(np.asarray(towards, np.float64), -1, 0))

    def along(row: Array) -> Array:
        inside = np.clip(row, 0, height - 1).astype(np.intp)
        left, share = np.divmod((u + 0.5 * (row != inside)) * width - 0.5, 1)
        column, share = left.astype(np.intp), share[..., None]
        return (
            pixels[inside, column % width] * (1 - share)
            + pixels[inside, (column + 1) % width] * share
        )

    above, down = np.divmod(v * height - 0.5, 1)
    return along(above) * (1 - down[..., None]) + along(above + 1) * down[..., None]


def _taps(old: int, new: int, polar: bool) -> tuple[Array, Array]:
    """(taps, new) indices and weights along one axis: areas to shrink, linear to stretch."""
    if new > old:
        first, share = np.divmod((np.arange(new) + 0.5) * old / new - 0.5, 1)
        index, weight = first.astype(np.intp) + np.arange(2)[:, None], np.stack([1 - share, share])
    else:
        edges = np.arange(new + 1) * old / new
        index = edges[:-1].astype(np.intp) + np.arange(old // new + 2 * bool(old % new))[:, None]
        start, end = (np.clip(edge, edges[:-1], edges[1:]) for edge in (index, index + 1))
        weight = np.cos(start * np.pi / old) - np.cos(end * np.pi / old) if polar else end - start
    index = index.clip(0, old - 1) if polar else index % old
    return index, (weight / weight.sum(axis=0)).astype(np.float32)


def resize_steps(pixels: Array, height: int, width: int | None = None) -> Steps[Array]:
    """A new float32 map. Shrinking weighs by solid angle, and so keeps the energy."""
    width = width or 2 * height
    old_height, old_width, channels = pixels.shape
    if (height, width) == (old_height, old_width):
        return (yield from by_strips(lambda part: part.astype(np.float32, copy=False), pixels))
    rows, row_weights = _taps(old_height, height, polar=True)
    columns, column_weights = _taps(old_width, width, polar=False)
    # Channels are folded into the columns, as numpy is slow along an axis of three.
    columns = (columns[..., None] * channels + np.arange(channels)).reshape(len(columns), -1)
    column_weights = np.repeat(column_weights, channels, axis=1)
    resized = np.empty((height, width, channels), np.float32)
    for strip in strips(height, max(len(rows) * old_width, len(columns) * width)):
        blended = np.einsum("tr,trxc->rxc", row_weights[:, strip], pixels[rows[:, strip]])
        tapped = blended.reshape(len(blended), -1).take(columns, axis=1)
        resized[strip] = np.einsum("tx,rtx->rx", column_weights, tapped).reshape(
            -1, width, channels
        )
        yield strip.stop / height
    return resized


resize = blocking(resize_steps)


def _is_clean(pixels: Array) -> bool:
    return bool(pixels.min() >= 0 and pixels.max() <= limits.MAX_RADIANCE)  # NaN fails both


def _is_broken(pixels: Array) -> Array:
    return ~(np.abs(pixels) <= limits.MAX_RADIANCE)


def repair_steps(pixels: Array) -> Steps[int]:
    """Mend a map in place, and count the pixels that were NaN or infinite.

    Negative values become 0. A broken value becomes the mean of its sound neighbours, or, deep
    in a hole, that of its row.
    """
    height, width = pixels.shape[:2]
    count = 0
    for strip in strips(height, width):
        yield strip.start / height
        part = pixels[strip]
        if _is_clean(part):
            continue
        broken = _is_broken(part)
        np.maximum(part, 0, out=part, where=~broken)
        if not broken.any():
            continue
        count += int(broken.any(axis=-1).sum())
        y, x, channel = np.nonzero(broken)
        dy, dx = np.mgrid[-1:2, -1:2].reshape(2, 9, 1)
        around = pixels[np.clip(y + strip.start + dy, 0, height - 1), (x + dx) % width, channel]
        sound = ~_is_broken(around)
        near = np.where(sound, around, 0).clip(0).sum(axis=0) / sound.sum(axis=0).clip(1)
        row_means = np.where(broken, 0, part).sum(axis=1) / (~broken).sum(axis=1).clip(1)
        part[y, x, channel] = np.where(sound.any(axis=0), near, row_means[y, channel])
    return count


repair = blocking(repair_steps)


def checked_steps(equirect: Array) -> Steps[Array]:
    """A caller's map as clean float32. The caller's array is never changed."""
    pixels = np.asarray(equirect)
    if pixels.ndim != 3 or pixels.shape[2] != 3 or not pixels.size:
        raise InputError(f"an environment must have shape (height, width, 3), not {pixels.shape}")
    if pixels.dtype.kind not in "fiu":
        raise InputError(f"an environment must hold real numbers, not {pixels.dtype}")
    limits.check_pixels(pixels.shape[1], pixels.shape[0])
    for strip in strips(*pixels.shape[:2]):
        if pixels.dtype != np.float32 or not _is_clean(pixels[strip]):
            break
        yield 0.0
    else:
        return pixels
    floats = yield from between(0, 0.5, by_strips(_as_floats, pixels))
    if count := (yield from between(0.5, 1, repair_steps(floats))):
        warnings.warn(f"repaired {count} NaN or infinite pixels", RuntimeWarning, stacklevel=1)
    return floats


def _as_floats(pixels: Array) -> Array:
    with np.errstate(over="ignore"):  # what overflows is counted later, as infinite
        return pixels.astype(np.float32, copy=False)


def at_least_steps(pixels: Array, height: int) -> Steps[Array]:
    """Stretch a map that is too coarse for its texels to count as points."""
    old_height, old_width = pixels.shape[:2]
    if old_height >= height and old_width >= 2 * height:
        return pixels
    # By whole factors, so that every texel keeps the same share.
    shape = old_height * -(-height // old_height), old_width * -(-2 * height // old_width)
    return (yield from resize_steps(pixels, *shape))


def at_most_steps(pixels: Array, height: int) -> Steps[Array]:
    """Shrink a map that is finer than a bake can use."""
    shape = min(pixels.shape[0], height), min(pixels.shape[1], 2 * height)
    return pixels if shape == pixels.shape[:2] else (yield from resize_steps(pixels, *shape))


at_most = blocking(at_most_steps)
