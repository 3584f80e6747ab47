"""How a CAD file is read."""

from dataclasses import dataclass

# How far a facet may lie from the surface, over the part's diagonal, and turn, in radians.
FINENESS = {"COARSE": (0.004, 0.7), "MEDIUM": (0.001, 0.3), "FINE": (0.0002, 0.12)}
FILES = "assembly.json", "arrays.npz"  # what the reading leaves


@dataclass(frozen=True)
class ReadOptions:
    fineness: str = "MEDIUM"
    separate_bodies: bool = False
    names_colors: bool = False  # tells colours apart by their names, such as "Steel - Satin"
