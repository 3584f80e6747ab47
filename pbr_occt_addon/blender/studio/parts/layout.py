"""Where the members of one assembly go in an exploded view. Boxes are (low, high) rows."""

from typing import NamedTuple

import numpy as np

from ....common import Array

_GAP = 0.12  # between two members, over the assembly's diagonal
_ROUND, _DISTINCT = 0.04, 0.15  # how far two spreads may differ, and the third must
_HEADED = 0.2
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
    """The one with the largest part stays. From it outward, each moves until it is clear."""
    boxes = np.array([it.box for it in members])
    placed = np.array([it.exploded_box for it in members])
    sizes, centres = boxes[:, 1] - boxes[:, 0], boxes.mean(axis=1)
    diagonal = np.linalg.norm(boxes[:, 1].max(axis=0) - boxes[:, 0].min(axis=0))
    if anchor is None:
        anchor = int(np.argmax([it.extent for it in members]))
    gaps = _GAP * np.sqrt(diagonal * np.linalg.norm(sizes, axis=1).clip(0.1 * diagonal))
    ways = np.array([_way(it, boxes[anchor], 1e-3 * diagonal) for it in members])
    _follow_screws(members, centres, ways)
    fronts = ((centres - centres[anchor]) * ways + sizes / 2 * abs(ways)).sum(axis=1)
    order = np.argsort(fronts, kind="stable")
    order = np.array([anchor, *order[order != anchor]])
    placed, moves = placed[order], np.zeros((len(members), 3))
    for count, index in enumerate(order[1:], 1):
        travel = _clearance(placed[count], placed[:count], ways[index], 1e-3 * diagonal)
        moves[index] = (travel + gaps[index]) * ways[index]
        placed[count] += moves[index]
    return moves


def moved_box(box: Array, matrix: Array) -> Array:
    middle = matrix[:3, :3] @ box.mean(axis=0) + matrix[:3, 3]
    reach = abs(matrix[:3, :3]) @ (box[1] - box[0]) / 2
    return np.array([middle - reach, middle + reach])


def _way(member: Member, anchor: Array, slack: float) -> Array:
    """Along its own axis, or else the shortest way out of the anchor."""
    if member.axis is None:
        ways = _WAYS
    elif abs(member.head) > _HEADED:
        return member.axis * np.sign(member.head)
    else:
        ways = np.array([member.axis, -member.axis])
    middle, reach = member.box.mean(axis=0) - anchor.mean(axis=0), np.ptp(member.box, axis=0)
    depth = abs(ways) @ (reach + np.ptp(anchor, axis=0)) / 2 - ways @ middle
    return ways[np.argmax(depth <= depth.min() + slack)]


def _follow_screws(members: list[Member], centres: Array, ways: Array) -> None:
    """A washer under a screw's head comes off with it, and a nut at its tip the other way."""
    screws = np.array([at for at, it in enumerate(members) if abs(it.head) > _HEADED], int)
    lengths = np.array([np.ptp(members[at].box, axis=0) @ abs(ways[at]) for at in screws])
    for index, member in enumerate(members) if len(screws) else ():
        if member.axis is not None and abs(member.head) <= _HEADED:
            apart = centres[index] - centres[screws]
            along = (apart * ways[screws]).sum(axis=1)
            aside = np.linalg.norm(apart - along[:, None] * ways[screws], axis=1)
            is_on = (aside < 0.02 * lengths) & (abs(along) < 0.6 * lengths)
            for at in np.flatnonzero(is_on & (abs(ways[screws] @ member.axis) > 0.99))[:1]:
                ways[index] = ways[screws[at]] * (1 if along[at] > 0 else -1)


def single(box: Array, axis: Array | None = None, head: float = 0) -> Member:
    return Member(box, box, float(np.sort(box[1] - box[0])[1:].prod()), axis, head)


def _clearance(box: Array, others: Array, way: Array, slack: float) -> float:
    """How far the box must go to have passed all the others that lie in its path."""
    way = np.where(abs(way) < 1e-6, 1e-12, way)
    # Boxes that only touch sideways slide past each other.
    margin = np.where(abs(way) < 1e-6, slack, 0)
    near, far = (others[:, 0] - box[1] + margin) / way, (others[:, 1] - box[0] - margin) / way
    enters, leaves = np.minimum(near, far).max(axis=1), np.maximum(near, far).min(axis=1)
    return float(leaves[enters < leaves].max(initial=0))
