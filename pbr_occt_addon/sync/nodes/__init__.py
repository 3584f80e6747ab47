"""Translates shader node trees to GLSL.

`graph` walks a tree and asks `node` for each node's translator. Translators build `value`
expressions and `closure`s, and `emit` writes out those that the surface depends on.
"""

from . import (
    cells,
    colors,
    images,
    inputs,
    maths,
    normals,
    patterns,
    principled,
    ramps,
    rays,
    shaders,
    vectors,
    waves,
)

# Importing these modules fills the table of translators.
__all__ = [
    "cells",
    "colors",
    "images",
    "inputs",
    "maths",
    "normals",
    "patterns",
    "principled",
    "ramps",
    "rays",
    "shaders",
    "vectors",
    "waves",
]
