"""The latest bakes and panoramas of this process, whatever scene or file they were made for."""

import threading
from collections.abc import Hashable
from typing import Any

from ...ibl import SpecularMap
from ...scene.world import Environment

_MOST, _FEWEST, _MOST_BYTES = 16, 6, 256 << 20

_entries: dict[Hashable, Any] = {}  # the last used comes last
_lock = threading.Lock()  # F12 and the viewport may ask at once


def _size(value: Any) -> int:
    if isinstance(value, SpecularMap):
        return sum({id(each): each.nbytes for each in value.levels + value.rungs}.values())
    return value.pixels.nbytes if isinstance(value, Environment) else 0


def recall(key: Hashable) -> Any:
    with _lock:
        if key in _entries:
            _entries[key] = _entries.pop(key)
        return _entries.get(key)


def remember(key: Hashable, value: Any) -> Any:
    """Returns the first value given for `key`, since the renderer knows uploads by identity."""
    with _lock:
        value = _entries.setdefault(key, value)
        while len(_entries) > _MOST or (
            len(_entries) > _FEWEST and sum(map(_size, _entries.values())) > _MOST_BYTES
        ):
            del _entries[next(iter(_entries))]
        return value


def release() -> None:
    with _lock:
        _entries.clear()
