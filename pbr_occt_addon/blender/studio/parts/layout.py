"""Where the members of one assembly go in an exploded view. Boxes are (low, high) rows."""

from typing import NamedTuple

import numpy as np

from ....common import Array

_GAP = 0.12  # between two members, over the assembly's diagonal
_ROUND, _DISTINCT = 0.04, 0.15  # how far two spreads may differ, and the third must
_HEADED = 0.2
_TOUCHING = 1e-3  # of that diagonal
_WAYS = np.array([(0, 0, 1), (0, 0, -1), (0, -1, 0), (1, 0, 0), (0, 1, 0), (-1, 0, 0)], float)


class Member(NamedTuple):
    box: Array
    exploded_box: Array  # with its own members apart
    extent: float  # of its largest part: the area of that box's largest side
    axis: Array | None = None
    head: float = 0  # positive if it is thicker toward the axis's end, as a screw is at its head


def own_axis(corners: Array) -> tuple[Array | None, float]:
    """The axis of a screw, a nut or a shaft, and its `head`, from the spread of its surface."""
    sides = corners[:, 1:] - corners[:, :1]
    areas = np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1)
    if not areas.sum() > 0:
        return None, 0
    areas /= areas.sum()
    corners = corners - areas @ corners.mean(axis=1)
    sums = corners.sum(axis=1)
    moments = np.einsum("t,tci,tcj->ij", areas, corners, corners) + (areas * sums.T) @ sums
    (least, middle, most), axes = np.linalg.eigh(moments)
    if most - middle < _ROUND * most and middle - least > _DISTINCT * middle:
        axis = axes[:, 0]
    elif middle - least < _ROUND * middle and most - middle > _DISTINCT * most:
        axis = axes[:, 2]
    else:
        return None, 0
    along = corners.reshape(-1, 3) @ axis
    radii = np.linalg.norm(corners.reshape(-1, 3) - along[:, None] * axis, axis=1)
    third = np.ptp(along) / 3
    ends = radii[along >= along.max() - third].max(), radii[along <= along.min() + third].max()
    is_long = np.ptp(along) > 1.5 * radii.max()
    return axis, float((ends[0] - ends[1]) / max(ends)) if is_long else 0


def offsets(members: list[Member], anchor: int | None = None) -> Array:
    """The one with the largest part stays. Each other goes with its base, and then clear of it."""
    boxes = np.array([it.box for it in members])
    sizes, centres = boxes[:, 1] - boxes[:, 0], boxes.mean(axis=1)
    diagonal = np.linalg.norm(boxes[:, 1].max(axis=0) - boxes[:, 0].min(axis=0))
    if anchor is None:
        anchor = int(np.argmax([it.extent for it in members]))
    slack = _TOUCHING * diagonal
    gaps = _GAP * np.sqrt(diagonal * np.linalg.norm(sizes, axis=1).clip(0.1 * diagonal))
    fastening = _fasteners(members, centres)
    is_fastener = fastening.any(axis=1) & (np.arange(len(members)) != anchor)
    bases, generations = _bases(boxes, anchor, is_fastener, slack)
    ways = np.where(is_fastener[:, None], fastening, _ways(members, boxes, boxes[bases], slack))
    fronts = ((centres - centres[anchor]) * ways + sizes / 2 * abs(ways)).sum(axis=1)
    order = np.lexsort([fronts, generations])
    boxes, placed = boxes[order], np.array([members[it].exploded_box for it in order])
    moves, siblings = np.zeros((len(members), 3)), bases[order]
    for count, index in enumerate(order[1:], 1):
        touches = _separations(boxes[count], boxes[:count]) <= slack
        is_before = touches | (siblings[:count] == bases[index]) | (order[:count] == bases[index])
        start, way = moves[bases[index]], ways[index]
        spans = _overlaps(placed[count] + start, placed[:count], way, slack)
        moves[index] = start + _travel(*spans, is_before, gaps[index]) * way
        placed[count] += moves[index]
    return moves


def moved_box(box: Array, matrix: Array) -> Array:
    middle = matrix[:3, :3] @ (box[0] + box[1]) / 2 + matrix[:3, 3]
    reach = abs(matrix[:3, :3]) @ (box[1] - box[0]) / 2
    return np.array([middle - reach, middle + reach])


def _separations(box: Array, others: Array) -> Array:
    """Negative where they overlap."""
    return np.maximum(others[:, 0] - box[1], box[0] - others[:, 1]).max(axis=1)


def _bases(boxes: Array, anchor: int, is_fastener: Array, slack: float) -> tuple[Array, Array]:
    """What each is mounted on, and its generation: a breadth-first tree of boxes that touch.

    Fasteners come last, each on the outermost member that it touches.
    """
    bases, generations = np.full(len(boxes), anchor), np.zeros(len(boxes), int)
    nearest, is_left = np.full(len(boxes), np.inf), ~is_fastener
    newest = np.array([anchor])
    while len(newest):
        is_left[newest] = False
        generations[newest] = generations.max() + 1
        nearest[is_fastener] = nearest[is_fastener].clip(slack)
        for index in newest:
            apart = _separations(boxes[index], boxes)
            is_nearer = (is_left | is_fastener) & (apart < nearest)
            nearest[is_nearer], bases[is_nearer] = apart[is_nearer], index
        least = max(nearest[is_left].min(initial=np.inf), 0)
        newest = np.flatnonzero(is_left & (nearest <= least + slack))
    generations[is_fastener] = generations.max() + 1
    return bases, generations


def _ways(members: list[Member], boxes: Array, bases: Array, slack: float) -> Array:
    """The shortest way out of each one's base: along its own axis, if it has one."""
    ways = np.tile(_WAYS, (len(members), 1, 1))
    for index, member in enumerate(members):
        if member.axis is not None:
            ways[index, ::2], ways[index, 1::2] = member.axis, -member.axis
    middles = boxes.mean(axis=1) - bases.mean(axis=1)
    reaches = (np.ptp(boxes, axis=1) + np.ptp(bases, axis=1)) / 2
    depths = (abs(ways) * reaches[:, None] - ways * middles[:, None]).sum(axis=2)
    chosen = (depths <= depths.min(axis=1, keepdims=True) + slack).argmax(axis=1)
    return ways[np.arange(len(ways)), chosen]


def _fasteners(members: list[Member], centres: Array) -> Array:
    """Their ways, and zero for the others.

    A screw goes head first. A washer under its head goes with it, and a nut the other way.
    """
    ways = np.zeros((len(members), 3))
    screws = np.array([at for at, it in enumerate(members) if abs(it.head) > _HEADED], int)
    for at in screws:
        ways[at] = members[at].axis * np.sign(members[at].head)
    lengths = np.array([np.ptp(members[at].box, axis=0) @ abs(ways[at]) for at in screws])
    for index, member in enumerate(members) if len(screws) else ():
        if member.axis is not None and abs(member.head) <= _HEADED:
            apart = centres[index] - centres[screws]
            along = (apart * ways[screws]).sum(axis=1)
            aside = np.linalg.norm(apart - along[:, None] * ways[screws], axis=1)
            is_on = (aside < 0.02 * lengths) & (abs(along) < 0.6 * lengths)
            for at in np.flatnonzero(is_on & (abs(ways[screws] @ member.axis) > 0.99))[:1]:
                ways[index] = ways[screws[at]] * (1 if along[at] > 0 else -1)
    return ways


def single(box: Array, axis: Array | None = None, head: float = 0) -> Member:
    return Member(box, box, float(np.sort(box[1] - box[0])[1:].prod()), axis, head)


def _overlaps(box: Array, others: Array, way: Array, slack: float) -> tuple[Array, Array]:
    """After what travel the box enters each of the others, and leaves it."""
    is_across = abs(way) < 1e-6
    way, margin = np.where(is_across, 1e-12, way), is_across * slack  # boxes that touch slide past
    near, far = (others[:, 0] - box[1] + margin) / way, (others[:, 1] - box[0] - margin) / way
    return np.minimum(near, far).max(axis=1), np.maximum(near, far).min(axis=1)


def _travel(enters: Array, leaves: Array, is_before: Array, gap: float) -> float:
    """Past those in its path that come before it, and on to the first free place."""
    is_in_path = enters < leaves
    travel = leaves[is_in_path & is_before].max(initial=0) + gap
    while (is_in := is_in_path & (enters < travel + gap / 2) & (leaves + gap / 2 > travel)).any():
        travel = leaves[is_in].max() + gap
    return float(travel)
