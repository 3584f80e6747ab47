"""Cuts one mesh by planes. A plane is (a, b, c, d), and what lies where that is positive goes."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...common import Array
from ...scene.mesh import Mesh
from ...scene.topology import topology_of
from .caps import cap, hatching


class Cut(NamedTuple):
    mesh: Mesh | None  # if nothing is left
    has_open_shell: bool  # that a plane went through


class _Soup(NamedTuple):
    """A mesh that is being cut. Its vertices only grow in number."""

    vertices: Array  # position, normal and then the attributes, side by side
    triangles: Array
    shells: Array  # of each triangle, in the whole mesh
    slots: Array
    caps: Array  # the number of the plane that made each, or -1


def cut_mesh(mesh: Mesh, planes: Sequence[Array], hatches: Sequence[Array] = ()) -> Cut:
    """`hatches` has, for each plane, the linear function whose whole values are to be lines."""
    topology = topology_of(mesh)
    if not len(topology.triangles):
        return Cut(None, False)
    vertices = np.hstack([mesh.positions, mesh.normals, *mesh.attributes.values()], dtype="f4")
    own = np.full(len(topology.triangles), -1)
    soup = _Soup(vertices, topology.triangles, topology.shells.of_triangle, topology.slots, own)
    tangents, has_open_shell = mesh.tangent_edges, False
    for number, plane in enumerate(planes):
        soup, ends, shells = _clipped(soup, plane)
        is_closed = topology.shells.is_closed[shells]
        has_open_shell |= not is_closed.all()
        if is_closed.any():
            soup = _capped(soup, mesh, plane, number, ends[is_closed], shells[is_closed])
        tangents = None if tangents is None else _clipped_segments(tangents, plane)
    if not len(soup.triangles):
        return Cut(None, has_open_shell)
    lines = [_hatched(soup, number, hatch) for number, hatch in enumerate(hatches)]
    digest = hashlib.sha1(mesh.digest + np.array([*planes, *hatches]).tobytes()).digest()
    whole = _as_mesh(soup, mesh)
    hatch_lines = np.concatenate(lines) if lines else None
    return Cut(
        replace(whole, digest=digest, tangent_edges=tangents, hatching=hatch_lines), has_open_shell
    )


def first_cap_slot(mesh: Mesh) -> int:
    """In a cut mesh, each slot's caps lie this much further on."""
    return max(mesh.parts) + 1


def _clipped(soup: _Soup, plane: Array) -> tuple[_Soup, Array, Array]:
    """With the cut's segments, as pairs of new vertices, and the shell of each."""
    heights = soup.vertices[:, :3] @ plane[:3] + plane[3]
    is_gone = (heights > 0).view(np.int8).take(soup.triangles)
    gone = is_gone[:, 0] + is_gone[:, 1] + is_gone[:, 2]
    whole, crossed = np.flatnonzero(gone == 0), np.flatnonzero((gone == 1) | (gone == 2))
    loses_one = gone[crossed] == 1
    # Turned so that the corner that is alone on its side comes first.
    lone = (is_gone[crossed] == loses_one[:, None]).argmax(axis=1)
    a, b, c = np.take_along_axis(soup.triangles[crossed], (lone[:, None] + (0, 1, 2)) % 3, 1).T

    def crossings(others: Array) -> Array:
        # Always from the side that stays, so that two triangles get the very same point.
        stays, goes = np.where(loses_one, others, a), np.where(loses_one, a, others)
        share = (heights[stays] / (heights[stays] - heights[goes]))[:, None]
        found = soup.vertices[stays] + share * (soup.vertices[goes] - soup.vertices[stays])
        found[:, 3:6] /= np.maximum(np.linalg.norm(found[:, 3:6], axis=1, keepdims=True), 1e-20)
        return found

    vertices = np.vstack([soup.vertices, crossings(b), crossings(c)], dtype="f4")
    ab, ac = len(soup.vertices) + np.arange(2 * len(a)).reshape(2, -1)
    pieces = (
        (whole, soup.triangles.take(whole, axis=0)),
        (crossed[~loses_one], np.column_stack([a, ab, ac])[~loses_one]),
        (crossed[loses_one], np.column_stack([ab, b, c])[loses_one]),
        (crossed[loses_one], np.column_stack([ab, c, ac])[loses_one]),
    )
    sources, triangles = (np.concatenate(it) for it in zip(*pieces, strict=True))
    ends = np.where(loses_one[:, None], np.column_stack([ab, ac]), np.column_stack([ac, ab]))
    kept = _Soup(vertices, triangles, *(column[sources] for column in soup[2:]))
    return kept, ends, soup.shells[crossed]


def _capped(
    soup: _Soup, mesh: Mesh, plane: Array, number: int, ends: Array, shells: Array
) -> _Soup:
    normal = plane[:3] / np.linalg.norm(plane[:3])
    x, y, z = normal
    turn = np.array([(0, -z, y), (z, 0, -x), (-y, x, 0)])  # the cross product with the normal
    across = turn[:, abs(normal).argmin()]
    axes = np.array([across, turn @ across]) / np.linalg.norm(across)
    rows = np.ascontiguousarray(soup.vertices[ends.ravel(), :3] + np.float32(0)).view("V12").ravel()
    _, first, segments = np.unique(rows, return_index=True, return_inverse=True)
    rim, segments = soup.vertices[ends.ravel()[first]], segments.reshape(-1, 2)
    has_length = segments[:, 0] != segments[:, 1]
    if len(rim) < 3 or not has_length.any():
        return soup
    # A solid inside another shows, so the smallest comes last.
    whole = topology_of(mesh).shells
    present, layers = np.unique(shells[has_length], return_inverse=True)
    order = np.argsort(-abs(whole.volumes[present]), kind="stable")
    points, sources, triangles, top = cap(
        rim[:, :3] @ axes.T, segments[has_length], np.argsort(order)[layers], whole.is_oriented
    )
    vertices = rim[sources]
    is_new = sources < 0  # where two outlines cross
    vertices[is_new, :3] = points[is_new] @ axes - plane[3] / np.linalg.norm(plane[:3]) * normal
    vertices[:, 3:6] = normal
    own = present[order][top]
    added = triangles + len(soup.vertices), own, whole.slots[own], np.full(len(own), number)
    columns = (np.concatenate(pair) for pair in zip(soup[1:], added, strict=True))
    return _Soup(np.vstack([soup.vertices, vertices]), *columns)


def _clipped_segments(segments: Array, plane: Array) -> Array:
    heights = (segments.reshape(-1, 3) @ plane[:3] + plane[3]).reshape(-1, 2)
    stays = np.minimum(heights[:, 0], heights[:, 1]) < 0
    segments, heights = segments.compress(stays, axis=0), heights.compress(stays, axis=0)
    share = heights.clip(0) / np.where(heights > 0, heights - heights[:, ::-1], 1)
    return (segments + share[..., None] * (segments[:, ::-1] - segments)).astype(np.float32)


def _hatched(soup: _Soup, number: int, hatch: Array) -> Array:
    corners = soup.vertices[soup.triangles[soup.caps == number], :3].astype(float)
    return hatching(corners, corners @ hatch[:3] + hatch[3])


def _as_mesh(soup: _Soup, whole: Mesh) -> Mesh:
    is_used = np.zeros(len(soup.vertices), bool)
    is_used[soup.triangles] = True
    used = np.flatnonzero(is_used)
    numbers = np.empty(len(is_used), np.int32)
    numbers[used] = np.arange(len(used))
    triangles = numbers.take(soup.triangles)
    widths = np.cumsum([3, 3, *(it.shape[1] for it in whole.attributes.values())])[:-1]
    positions, normals, *attributes = map(
        np.ascontiguousarray, np.split(soup.vertices.take(used, axis=0), widths, axis=1)
    )
    columns = np.ascontiguousarray(positions.T)  # whose extremes numpy finds far sooner
    slots = soup.slots + (soup.caps >= 0) * first_cap_slot(whole)
    present = np.flatnonzero(np.bincount(slots)).tolist()
    return replace(
        whole,
        positions=positions,
        normals=normals,
        attributes=dict(zip(whole.attributes, attributes, strict=True)),
        parts={slot: triangles.compress(slots == slot, axis=0) for slot in present},
        welds=None,
        seams=None,  # the look that shows them shows no sections
        is_cut=True,
        bounds=np.array([columns.min(axis=1), columns.max(axis=1)]),
        triangle_count=len(triangles),
    )
