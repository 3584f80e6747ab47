"""Random Per Island. Cycles hashes the root that union by rank gives, taking the edges in order."""

import numpy as np

from ...common import Array


def island_roots(vertex_count: int, edges: Array) -> Array:
    """That root for each vertex, found in a few rounds over all edges at once.

    In each round, every set follows its earliest edge (Boruvka 1926). Where two sets share it, they
    join just as they would in order. Any other set meets one that has by then joined all those
    further along, and if one of them outranks it, it is swallowed and changes nothing.
    """
    every = np.arange(vertex_count)
    roots, ranks = every, np.zeros(vertex_count, int)
    while len(edges := edges[edges[:, 0] != edges[:, 1]]):
        earliest = np.full(vertex_count, len(edges))
        np.minimum.at(earliest, edges.ravel(), np.arange(edges.size) // 2)
        sets = np.flatnonzero(earliest < len(edges))
        targets = every.copy()
        targets[sets] = edges[earliest[sets]].sum(axis=1) - sets

        first, second = edges[earliest[sets[targets[targets[sets]] == sets]]].T
        winners = np.where(ranks[first] < ranks[second], second, first)
        ranks[winners] += ranks[first] == ranks[second]
        targets[winners] = winners

        highest, ahead = ranks[targets], targets
        while (ahead != ahead[ahead]).any():
            highest, ahead = np.maximum(highest, highest[ahead]), ahead[ahead]
        parents = np.where(ranks < highest, targets, every)
        while (parents != parents[parents]).any():
            parents = parents[parents]
        roots, edges = parents[roots], parents[edges]
    return roots


def island_randoms(vertex_count: int, edges: Array) -> Array:
    """From 0 to 1 for each vertex, by the last mix of Jenkins's lookup3."""
    start = np.full(vertex_count, 0xDEADBEEF + (1 << 2) + 13, np.uint32)
    oldest, middle, newest = (
        start,
        start + island_roots(vertex_count, edges).astype(np.uint32),
        start,
    )
    for turn in (14, 11, 25, 16, 4, 14, 24):
        rolled = newest << np.uint32(turn) | newest >> np.uint32(32 - turn)
        oldest, middle, newest = middle, newest, (oldest ^ newest) - rolled
    return (newest / 0xFFFFFFFF).astype(np.float32)
