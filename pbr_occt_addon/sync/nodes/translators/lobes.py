"""Reads into a lobe the inputs that several shader nodes share.

Only rays show more than the base model. For the Standard look, each of these names what it omits.
"""

from typing import Any

import numpy as np

from ..features.distribution import CODES
from ..node import Node
from ..value import NORMAL, VECTOR, Value
from .inputs import radial_tangent

Inputs = dict[str, Value]


def is_neutral(node: Node, key: str, neutral: Any = 0) -> bool:
    socket = node.inputs.get(key)
    if socket is None:  # older versions lack some
        return True
    if socket.is_linked or socket.type != "VALUE":
        return node[key].levels == frozenset(np.ravel(neutral).tolist())
    return socket.default_value == neutral


def shows(node: Node, feature: str, key: str, neutral: Any = 0) -> bool:
    """Whether a socket turns the feature on, in a look that has it."""
    if is_neutral(node, key, neutral):
        return False
    if not node.is_traced:
        node.notice(f"{feature} is not shown", needs_rays=True)
    return node.is_traced


def unit_normal(node: Node, key: str = "Normal") -> Value:
    normal = node.linked_or(key, NORMAL)
    if normal is NORMAL:
        return normal
    return Value(VECTOR, "node_vector_unit({}, point.normal)", normal)


def grain(node: Node, amount: Value, rotation: Value) -> Inputs:
    tangent = node.linked_or("Tangent", radial_tangent("Z"))
    return {"anisotropy": amount, "anisotropy_rotation": rotation, "tangent": tangent}


def film(node: Node) -> Inputs:
    if not shows(node, "thin film", "Thin Film Thickness"):
        return {}
    return {"film_thickness": node["Thin Film Thickness"], "film_ior": node["Thin Film IOR"]}


def facets(node: Node) -> Inputs:
    name = node.source.distribution
    if not node.is_traced or name not in CODES:
        return {}
    if name == "ASHIKHMIN_SHIRLEY":
        node.notice("Beckmann's distribution stands in for Ashikhmin and Shirley's")
    return {"distribution": CODES[name]}
