"""Copies one property of a whole Blender collection into an array."""

from typing import Any

import numpy as np

from ...common import Array


def column(items: Any, key: str, width: int = 1, dtype: Any = np.float32) -> Array:
    """(len(items), width). It is quick only if `dtype` is the property's own."""
    data = np.empty((len(items), width), dtype)
    items.foreach_get(key, data.ravel())
    return data
