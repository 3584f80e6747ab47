"""The segments that one view shows, on its pixels."""

from collections.abc import Iterator
from enum import IntEnum

import numpy as np

from ...common import Array
from ...scene.options import Edges
from ...scene.outlines import outlines_of, silhouettes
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


def clear_groups(geometry: DrawList) -> set[Group]:
    """Those that hide nothing, as a ghost or a window does not."""
    solid = {geometry.draws[it].group for it in np.flatnonzero(~geometry.blended).tolist()}
    return set(geometry.scene.groups) - solid


def _segments(geometry: DrawList, view: View, style: Edges) -> Iterator[tuple[Pen, Array]]:
    """In clip space."""
    is_seen, instances = geometry.boxes.seen_by(view), geometry.scene.instances
    clear = set() if style.is_drawing else clear_groups(geometry)
    toward_eye = np.array([0, 0, 0, 1.0] if view.is_perspective else [*view.rotation[2], 0])
    projection = view.view_projection
    for group in geometry.scene.groups:
        mesh, chosen = (
            group.model.mesh,
            group.start + np.flatnonzero(is_seen[group.start : group.stop]),
        )
        if not (len(chosen) and group.model.visible) or group.model.holdout:
            continue
        pen, fixed = Pen.FAINT if group in clear else Pen.FULL, [(Pen.THIN, mesh.hatching)]
        outlines = outlines_of(mesh) if style.is_shown else None
        if outlines:
            fixed += [
                (pen, outlines.sharp),
                (Pen.FAINT, mesh.tangent_edges if style.tangent else None),
            ]
        step = max(_AT_ONCE // max(mesh.triangle_count // 4, 1), 1)
        for start in range(0, len(chosen), step):
            places = np.tile(np.eye(4), (len(some := chosen[start : start + step]), 1, 1))
            places[:, :3] = instances[some, :3]
            places[:, :3, 3] -= view.eye
            matrices = (projection @ places).astype(np.float32)
            for own_pen, segments in fixed:
                if segments is not None and len(segments):
                    points = segments.reshape(-1, 3) @ matrices[:, :, :3].swapaxes(1, 2)
                    yield own_pen, (points + matrices[:, None, :, 3]).reshape(-1, 2, 4)
            if outlines and style.has_silhouettes and len(outlines.bends):
                uses, bends = silhouettes(outlines, np.linalg.pinv(places) @ toward_eye)
                points = outlines.bends[bends] @ matrices[uses, :, :3].swapaxes(1, 2)
                yield pen, points + matrices[uses, None, :, 3]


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
