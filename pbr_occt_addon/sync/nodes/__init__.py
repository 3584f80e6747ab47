"""Translates shader node trees to GLSL.

`graph` walks a tree and asks `node` for each node's translator. `translators` build `value`
expressions and `closure`s, and `emit` writes out those that the surface depends on.
"""

from . import translators

__all__ = ["translators"]
