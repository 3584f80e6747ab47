"""The lines that a draughtsman would draw of a mesh. A segment is a (2, 3) array."""

import math
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ..common import Array
from .mesh import Mesh
from .options import Edges
from .topology import topology_of

_SMOOTH, _CREASE, _FOLD = (math.cos(math.radians(it)) for it in (2, 30, 60))
_FLAT, _SLIVER = (math.cos(math.radians(it)) for it in (0.05, 25))
_known: WeakKeyDictionary[Mesh, "Outlines"] = WeakKeyDictionary()


class Outlines(NamedTuple):
    sharp: Array  # segments
    bends: Array  # the segments that may be on a silhouette
    facings: Array  # (bends, 2, 3): the normals of the two triangles at each
    sharp_slots: Array  # (2, segments): the material slots of the two triangles at each
    bend_slots: Array


def outlines_of(mesh: Mesh) -> Outlines:
    if mesh not in _known:
        _known[mesh] = _find(mesh)
    return _known[mesh]


def smooth_edges(mesh: Mesh, style: Edges) -> list[Array]:
    """Those of a CAD file's that this style shows."""
    found = mesh.tangent_edges, mesh.seams if style.as_boundaries else None
    return [it for it in found if it is not None and style.tangent]


def silhouettes(outlines: Outlines, eyes: Array) -> tuple[Array, Array]:
    """Indices of `eyes`, and of the bends that each sees against what lies behind.

    An eye is a point (x, y, z, 1) of the mesh's space, or a direction (x, y, z, 0).
    """
    facings = outlines.facings
    planes = np.dstack([facings, -(facings * outlines.bends[:, :1]).sum(axis=2)])
    one, other = (eyes.astype(np.float32) @ planes[:, side].T > 0 for side in (0, 1))
    found, bends = np.nonzero(one != other)
    return found, bends


def _find(mesh: Mesh) -> Outlines:
    topology = topology_of(mesh)
    edges, vertices = topology.edges, topology.triangles.ravel()
    facings = _unit(topology.facings)
    is_cad = mesh.tangent_edges is not None
    if is_cad:  # a sliver on a curved face may point anywhere
        smooth = _unit(mesh.normals[topology.triangles].sum(axis=1))
        facings = np.where((facings * smooth).sum(axis=1, keepdims=True) < _SLIVER, smooth, facings)
    pairs = facings[edges.lows // 3]
    turn = np.where(topology.runs_up[0] == topology.runs_up[1], -1, 1)  # if wound unlike
    pairs[1] *= turn[:, None]
    flatness = (pairs[0] * pairs[1]).sum(axis=1)
    # One end is enough, since at the tip of a cone all normals differ.
    ends = mesh.normals[vertices[edges.lows]], mesh.normals[vertices[edges.highs]]
    is_split = np.maximum(*(turn * (it[0] * it[1]).sum(axis=1) for it in ends)) < _SMOOTH
    is_crease = is_split if is_cad else flatness < np.where(is_split, _CREASE, _FOLD)
    is_sharp = is_crease | (edges.counts != 2)
    is_bend = ~is_sharp & (flatness < _FLAT)
    segments = mesh.positions[vertices[np.column_stack([edges.lows[0], edges.highs[0]])]]
    slots = topology.slots[edges.lows // 3]
    facings = pairs.swapaxes(0, 1)[is_bend].astype("f4")
    return Outlines(
        segments[is_sharp], segments[is_bend], facings, slots[:, is_sharp], slots[:, is_bend]
    )


def _unit(vectors: Array) -> Array:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-36)
