"""Carries the names of colours through OCCT, which drops them and merges colours that are near.

In OCCT's copy of the file each colour is a code: a point of a lattice, too coarse to be merged.
"""

import numpy as np

from ....common import InputError
from ...srgb import to_linear, to_srgb
from ..assembly import Appearance, Rgba
from .exchange import Entity, Exchange

_STEPS = 64  # a code leaves out 0 and 1, which the predefined colours have
_SHAPE = (_STEPS - 1,) * 3
_PREDEFINED = ("black", "blue", "green", "cyan", "red", "magenta", "yellow", "white")


class Palette:
    def __init__(self, keeps_names: bool) -> None:
        self._keeps_names = keeps_names
        self._codes: dict[tuple[Rgba, str], int] = {}
        self._entries: list[tuple[Rgba, str]] = []

    def encode_all(self, file: Exchange) -> None:
        for entity in file.all("COLOUR_RGB") if self._keeps_names else ():
            file.replace(entity, ["", *to_srgb(np.array(self.encoded(entity))).tolist()])

    def encoded(self, colour: Entity) -> Rgba:
        """Linear, as OCCT will give it. Empty if this is no colour."""
        if colour.is_a("DRAUGHTING_PRE_DEFINED_COLOUR") and colour.text(0).lower() in _PREDEFINED:
            return tuple(map(float, f"{_PREDEFINED.index(colour.text(0).lower()):03b}"))
        if not colour.is_a("COLOUR_RGB"):
            return ()
        stored = np.array([max(colour.real(index, 0), 0) for index in (1, 2, 3)])
        rgb = tuple(to_linear(stored / max(stored.max(), 1)).round(6).tolist())
        if not self._keeps_names:
            return rgb
        entry = rgb, colour.text(0)
        if entry not in self._codes:
            if len(self._entries) == np.prod(_SHAPE):
                raise InputError(f"has more than {len(self._entries):,} colours")
            self._codes[entry] = len(self._entries)
            self._entries.append(entry)
        return tuple((int(it) + 1) / _STEPS for it in np.unravel_index(self._codes[entry], _SHAPE))

    def appearance(self, rgba: Rgba) -> Appearance:
        point = [round(value * _STEPS) - 1 for value in rgba[:3]]
        if self._entries and all(0 <= it < _STEPS - 1 for it in point):
            rgb, name = self._entries[np.ravel_multi_index(point, _SHAPE)]
            return Appearance((*rgb, rgba[3]), name)
        return Appearance(rgba)
