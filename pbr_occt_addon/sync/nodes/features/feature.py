"""How a material feature declares its inputs."""

from dataclasses import dataclass

from ..value import Value


@dataclass(frozen=True)
class Input:
    name: str  # its field in a `Lobe`, in Python and in GLSL
    kind: str
    default: Value  # in a lobe that does not set it
    socket: str = ""  # of Principled BSDF, if it is read from there as it is
    # The socket's value at which it does nothing. glTF's core, and so OCCT, loses any other.
    neutral: float | tuple[float, float, float] | None = None


@dataclass(frozen=True)
class Feature:
    """Off while its first input is neutral. A material that has it defines `HAS_<NAME>`."""

    name: str
    inputs: tuple[Input, ...]

    @property
    def macro(self) -> str:
        return "HAS_" + self.name.upper().replace(" ", "_")
