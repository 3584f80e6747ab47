"""The settings that change how a scene is drawn."""

from dataclasses import dataclass

from .look import STANDARD, Look


@dataclass(frozen=True)
class Options:
    look: Look = STANDARD
    shadows: bool = True
    restore_energy: bool = False
    transparent_film: bool = False
    fades_catchers: bool = False  # by `View.border_fade`
    filter_size: float = 1.5  # of Blender's pixel filter, in pixels
    is_live: bool = False  # for a viewport, which shows the picture as it grows
