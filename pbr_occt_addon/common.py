"""The errors and type aliases that every layer shares."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Array = NDArray[Any]
else:
    Array = Any  # the command starts OCCT's process before it loads numpy
Color = tuple[float, float, float]

# Called with the fraction done. It stops the work by raising `Cancelled`.
Progress = Callable[[float], None]


def no_progress(fraction: float) -> None:
    """The `Progress` of work that nobody watches."""


class UserError(Exception):
    """A failure that the user can mend. Its message is one line and is shown as it is."""


class InputError(UserError, ValueError):
    """A file or a setting cannot be used. The message names it and the cause."""


class GpuUnavailableError(UserError):
    """There is no usable graphics driver. The message names what to install."""


class GpuError(UserError):
    """The driver refused a shader, or has no room. The message names which."""


class Cancelled(Exception):
    """The user stopped the work."""


def cause_of(error: UserError | MemoryError) -> str:
    if isinstance(error, MemoryError):
        return "the computer is out of memory; close other programs, or use a smaller scene"
    return str(error)


def printable(text: str) -> str:
    """Users' names may hold line breaks and terminal escapes."""
    return "".join(letter if letter.isprintable() else " " for letter in text)
