"""The array work behind a mesh."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pbr_occt_addon.scene.solids import count_solids
from pbr_occt_addon.sync.mesh.indexing import index_vertices

pytestmark = pytest.mark.once
CORNERS = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]], np.float32)
FACES = np.array([[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]], np.int32)


def checked_welds(points, values):
    by_point = np.arange(points.max() + 1.0)[:, None] * 10
    columns = [("CORNER", values[:, None].astype(np.float32)), ("POINT", by_point)]
    welds, vertices, (first, second) = index_vertices(points, columns)
    assert np.array_equal(welds[vertices], points)
    assert np.array_equal(first[vertices, 0], values)
    assert np.array_equal(second[vertices, 0], points * 10)
    return welds


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 6)), min_size=1, max_size=60))
def test_indexing_keeps_every_corner_as_it_was(corners):
    checked_welds(*np.array(corners, np.int32).T)


@pytest.mark.parametrize("faceted", [False, True])
def test_a_large_mesh_keeps_its_corners_and_shares_them_where_it_can(faceted):
    count = 40_000
    points = np.random.default_rng(1).permutation(np.repeat(np.arange(count, dtype=np.int32), 4))
    welds = checked_welds(points, np.arange(len(points)) if faceted else points)
    assert len(welds) == (4 * count if faceted else count)


@given(st.lists(st.booleans(), min_size=1, max_size=8), st.randoms(), st.booleans())
def test_solids_are_closed_and_all_face_outwards(flipped, random, holed):
    positions = np.concatenate([CORNERS + 3 * index for index in range(len(flipped))])
    triangles = np.concatenate(
        [FACES[:, :: -1 if flip else 1] + 4 * index for index, flip in enumerate(flipped)]
    )
    order = np.array(random.sample(range(len(positions)), len(positions)), np.int32)
    shuffled = order[triangles[int(holed) :]]
    expected = 0 if holed or any(flipped) else len(flipped)
    assert count_solids(positions[np.argsort(order)], [shuffled], None) == expected
