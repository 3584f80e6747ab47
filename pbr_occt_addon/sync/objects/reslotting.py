"""Blender reports a new material in a slot as new geometry, for every user of that mesh."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

is_reslotting: ContextVar[bool] = ContextVar("is_reslotting", default=False)


@contextmanager
def reslotting(view_layer: Any) -> Iterator[None]:
    """Promises that no mesh changes within, so that the viewport reads none again."""
    view_layer.update()  # for what had changed before
    yield
    earlier = is_reslotting.set(True)
    try:
        view_layer.update()
    finally:
        is_reslotting.reset(earlier)
