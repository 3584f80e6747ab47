"""The settings that change how a scene is drawn."""

from dataclasses import dataclass
from enum import Enum, auto

from ..common import Color
from .look import STANDARD, Look
from .view import View


class Display(Enum):
    """What the Standard look shows."""

    COMBINED = auto()
    DIFFUSE = (
        auto()
    )  # with emission and the background, so that it and the next add up to the first
    SPECULAR = auto()
    D = auto()
    G = auto()
    F = auto()
    VISIBILITY = auto()
    NORMALS = auto()
    ROUGHNESS = auto()
    METALLIC = auto()

    @property
    def is_light(self) -> bool:
        return self in (Display.COMBINED, Display.DIFFUSE, Display.SPECULAR)

    @property
    def backdrop(self) -> float | None:
        """The grey that stands in for the world."""
        if self in (Display.COMBINED, Display.DIFFUSE):
            return None
        return float(self is Display.VISIBILITY)


@dataclass(frozen=True)
class Edges:
    """The lines that are laid over the picture."""

    color: Color = (0, 0, 0)
    width: float = 1.5  # pixels, where the picture's shorter side has 1,000
    is_shown: bool = True  # or else there is only the hatching of cuts
    tangent: bool = True
    faint: float = 0.2  # the strength of tangent edges, and of the edges of what is see-through
    as_boundaries: bool = False  # as OCCT's face boundaries: with seams, and no silhouettes
    is_drawing: bool = False  # nothing else is drawn, and nothing is see-through

    def pixels_wide(self, view: View) -> float:
        return self.width * min(view.whole_size) / 1000


@dataclass(frozen=True)
class Options:
    look: Look = STANDARD
    shadows: bool = True
    restore_energy: bool = False
    world_shadows: bool = False
    display: Display = Display.COMBINED
    edges: Edges | None = None
    transparent_film: bool = False
    fades_catchers: bool = False  # towards the picture's border
    filter_size: float = 1.5  # of Blender's pixel filter, in pixels
    is_live: bool = False  # for a viewport, which shows the picture as it grows
