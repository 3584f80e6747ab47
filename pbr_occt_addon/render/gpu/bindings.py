"""Clears Blender's record of which texture each unit holds."""

import gpu

from .programs import Program, bind, include
from .textures import new_texture

_UNITS = tuple(f"unit{index}" for index in range(16))
_SUM = " + ".join(f"texelFetch({name}, ivec2(0), 0)" for name in _UNITS)
_EVERY_UNIT = Program(
    include("passes/every_unit.frag"), defines=(("SUM_OF_UNITS", _SUM),), samplers=_UNITS
)


def forget_textures() -> None:
    """On OpenGL, Blender skips a bind if the unit's last texture had the same name.

    It misses a texture that was freed between frames, and a current driver gives that one's name
    to the next, which is then never bound and reads as zero.
    """
    if gpu.platform.backend_type_get() == "OPENGL":
        bind(_EVERY_UNIT, dict.fromkeys(_UNITS, new_texture(1, 1)))
