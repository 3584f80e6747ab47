"""The segments that one view shows, on its pixels."""

from collections.abc import Iterator
from enum import IntEnum
from typing import Any

import numpy as np

from ...common import Array
from ...scene.options import Edges
from ...scene.outlines import outlines_of, silhouettes, smooth_edges
from ...scene.scene import Group
from ...scene.view import View
from ..geometry.draw_list import DrawList

_AT_ONCE = 1 << 17  # segments


class Pen(IntEnum):  # the channels of edges/stroke.frag
    FULL = 0
    FAINT = 1
    THIN = 2


def strokes(geometry: DrawList, view: View, style: Edges) -> Iterator[Array]:
    """Batches of rows: x, y and window depth of one end, of the other, and the pen."""
    waiting: list[Array] = []
    for pen, clip in _segments(geometry, view, style):
        waiting.append(_on_screen(clip, view, pen))
        if sum(map(len, waiting)) >= _AT_ONCE:
            yield np.concatenate(waiting)
            waiting = []
    if any(map(len, waiting)):
        yield np.concatenate(waiting)


def _clear_slots(geometry: DrawList) -> dict[Group, list[int]]:
    """Those that hide nothing, as a ghost or a window does not."""
    slots: dict[Group, list[int]] = {}
    for draw in (geometry.draws[it] for it in np.flatnonzero(geometry.blended).tolist()):
        slots.setdefault(draw.group, []).append(draw.slot)
    return slots


def _pens(slots: Array, clear: list[int]) -> Iterator[tuple[Pen, Array | slice]]:
    """Each with the lines that it draws. One is faint if both of its sides are see-through."""
    if clear:
        is_faint: Any = np.isin(slots, clear).all(axis=0)
        yield from ((Pen.FAINT, is_faint), (Pen.FULL, ~is_faint))
    else:
        yield Pen.FULL, slice(None)


def _segments(geometry: DrawList, view: View, style: Edges) -> Iterator[tuple[Pen, Array]]:
    """In clip space."""
    is_seen, instances = geometry.boxes.seen_by(view), geometry.scene.instances
    clear_slots = {} if style.is_drawing else _clear_slots(geometry)
    toward_eye = np.array([0, 0, 0, 1.0] if view.is_perspective else [*view.rotation[2], 0])
    projection = view.view_projection
    for group in geometry.scene.groups:
        mesh, chosen = (
            group.model.mesh,
            group.start + np.flatnonzero(is_seen[group.start : group.stop]),
        )
        if not (len(chosen) and group.model.visible) or group.model.holdout:
            continue
        clear, fixed = clear_slots.get(group, []), [(Pen.THIN, mesh.hatching)]
        outlines = outlines_of(mesh) if style.is_shown else None
        if outlines:
            fixed += [(pen, outlines.sharp[it]) for pen, it in _pens(outlines.sharp_slots, clear)]
            fixed += [(Pen.FAINT, it) for it in smooth_edges(mesh, style)]
        step = max(_AT_ONCE // max(mesh.triangle_count // 4, 1), 1)
        for start in range(0, len(chosen), step):
            places = np.tile(np.eye(4), (len(some := chosen[start : start + step]), 1, 1))
            places[:, :3] = instances[some, :3]
            places[:, :3, 3] -= view.eye
            matrices = (projection @ places).astype(np.float32)
            for pen, segments in fixed:
                if segments is not None and len(segments):
                    points = segments.reshape(-1, 3) @ matrices[:, :, :3].swapaxes(1, 2)
                    yield pen, (points + matrices[:, None, :, 3]).reshape(-1, 2, 4)
            if outlines and not style.as_boundaries and len(outlines.bends):
                uses, bends = silhouettes(outlines, np.linalg.pinv(places) @ toward_eye)
                points = outlines.bends[bends] @ matrices[uses, :, :3].swapaxes(1, 2)
                points += matrices[uses, None, :, 3]
                for pen, own in _pens(outlines.bend_slots[:, bends], clear):
                    yield pen, points[own]


def _on_screen(clip: Array, view: View, pen: Pen) -> Array:
    inside = clip[..., 2] + clip[..., 3]  # of the near plane
    if inside.min(initial=1) <= 0:
        clip, inside = (it[inside.max(axis=1) > 0] for it in (clip, inside))
        drop = np.where(inside > 0, 1, inside - inside[:, ::-1])
        clip = clip + (np.minimum(inside, 0) / drop)[..., None] * (clip[:, ::-1] - clip)
    window = (clip[..., :3] / clip[..., 3:] + 1) * np.array([view.width, view.height, 1], "f4") / 2
    rows = np.full((len(clip), 7), pen, np.float32)
    rows[:, :6] = window.reshape(-1, 6)
    return rows
