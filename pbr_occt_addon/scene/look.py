"""The looks. `render/pipelines/` says how each is drawn."""

from enum import Enum, auto


class Look(Enum):
    STANDARD = auto()
    OCCT_VIEWER = auto()
    REALISTIC = auto()

    @property
    def as_exported(self) -> bool:
        """It shows what reaches OCCT of the materials, lamps and world."""
        return self is Look.OCCT_VIEWER


STANDARD = Look.STANDARD
