"""The finishes. docs/finishes.md says where their values come from."""

import difflib
from dataclasses import dataclass

from ....common import Color, InputError

# Reflectances head on, in linear Rec. 709, from Unity's Metal Reflectance node.
_IRON, _CHROMIUM, _NICKEL = (0.56, 0.57, 0.58), (0.55, 0.556, 0.554), (0.66, 0.609, 0.526)
_ALUMINIUM, _TITANIUM = (0.913, 0.921, 0.925), (0.542, 0.497, 0.449)
_GOLD, _SILVER, _COPPER = (1.0, 0.766, 0.336), (0.972, 0.96, 0.915), (0.955, 0.637, 0.538)
# From the Physically Based database, as the indices of refraction are.
_BRASS, _LEAD, _TYRE = (0.91, 0.778, 0.423), (0.632, 0.626, 0.641), (0.023, 0.023, 0.023)

_GREY = (0.5, 0.5, 0.5)
_CLEAR = (0.85, 0.85, 0.85)  # any clearer, and it would vanish before a backdrop in Standard


@dataclass(frozen=True)
class Grain:
    size: float  # of one fleck, in metres
    length: float = 1  # along the part's X axis, in sizes
    roughening: float = 0  # added at the peaks, and taken off in the valleys
    shading: float = 0  # likewise, as a share of the colour
    depth: float = 0  # of the relief, in sizes


_BRUSHED = Grain(0.25e-3, length=150, roughening=0.14, shading=0.16)
_BLASTED = Grain(0.12e-3, roughening=0.08, depth=0.1)
_CAST = Grain(0.7e-3, roughening=0.1, shading=0.15, depth=0.3)
_MOULDED = Grain(0.3e-3, roughening=0.06, depth=0.2)
_ORANGE_PEEL = Grain(1.2e-3, depth=0.06)
_FLAKES = Grain(0.1e-3, roughening=0.15, shading=0.3)
_SPANGLE = Grain(6e-3, roughening=0.22, shading=0.25)


@dataclass(frozen=True)
class Finish:
    name: str
    group: str
    color: Color
    roughness: float
    keeps_color: bool  # `color` is then only for a part that has none
    metallic: float = 0
    ior: float = 1.5
    transmission: float = 0
    grain: Grain | None = None

    @property
    def identifier(self) -> str:
        return self.name.upper().replace("-", "_")

    @property
    def label(self) -> str:
        return self.name.replace("-", " ").capitalize().replace("Pcb", "PCB").replace("Fr4", "FR4")

    @property
    def summary(self) -> str:
        look = "clear" if self.transmission else "metal" if self.metallic == 1 else "opaque"
        grain = f", {1000 * self.grain.size:g} mm grain" if self.grain else ""
        own = ", in the part's colour" * self.keeps_color
        return f"{look}, roughness {self.roughness:g}{grain}{own}"


def _metal(name: str, color: Color, roughness: float, grain: Grain | None = None) -> Finish:
    return Finish(name, "Metals", color, roughness, False, metallic=1, grain=grain)


def _plated(name: str, color: Color, roughness: float, grain: Grain | None = None) -> Finish:
    return Finish(name, "Plated and treated metals", color, roughness, False, 1, grain=grain)


def _clear(name: str, roughness: float, ior: float, keeps_color: bool = False) -> Finish:
    return Finish(name, "Glass", _CLEAR, roughness, keeps_color, ior=ior, transmission=1)


_ALL = (
    _metal("steel", _IRON, 0.36),
    _metal("polished-steel", _IRON, 0.1),
    _metal("brushed-steel", _IRON, 0.32, _BRUSHED),
    _metal("cast-iron", (0.2, 0.2, 0.205), 0.58, _CAST),
    _metal("aluminium", _ALUMINIUM, 0.38),
    _metal("polished-aluminium", _ALUMINIUM, 0.1),
    _metal("brushed-aluminium", _ALUMINIUM, 0.34, _BRUSHED),
    _metal("blasted-aluminium", _ALUMINIUM, 0.55, _BLASTED),
    _metal("cast-aluminium", (0.6, 0.605, 0.61), 0.52, _CAST),
    _metal("titanium", _TITANIUM, 0.4),
    _metal("brass", _BRASS, 0.3),
    _metal("polished-brass", _BRASS, 0.1),
    _metal("brushed-brass", _BRASS, 0.32, _BRUSHED),
    _metal("copper", _COPPER, 0.28),
    _plated("chrome", _CHROMIUM, 0.04),
    _plated("nickel", _NICKEL, 0.2),
    _plated("gold", _GOLD, 0.22),
    _plated("silver", _SILVER, 0.25),
    _plated("galvanised", _LEAD, 0.42, _SPANGLE),
    _plated("black-oxide", (0.05, 0.05, 0.055), 0.38),
    Finish("anodised", "Plated and treated metals", _GREY, 0.42, True, metallic=1),
    Finish("plastic", "Plastics", _GREY, 0.38, True),
    Finish("glossy-plastic", "Plastics", _GREY, 0.1, True),
    Finish("matte-plastic", "Plastics", _GREY, 0.62, True),
    Finish("textured-plastic", "Plastics", _GREY, 0.45, True, grain=_MOULDED),
    Finish("ceramic", "Plastics", (0.8, 0.8, 0.78), 0.05, True),
    Finish("rubber", "Rubber", _TYRE, 0.7, False),
    Finish("silicone", "Rubber", _GREY, 0.55, True),
    Finish("glossy-paint", "Paints", _GREY, 0.06, True, ior=1.6),
    Finish("satin-paint", "Paints", _GREY, 0.34, True),
    Finish("matte-paint", "Paints", _GREY, 0.75, True),
    Finish("metallic-paint", "Paints", _GREY, 0.28, True, metallic=0.85, grain=_FLAKES),
    Finish("powder-coat", "Paints", _GREY, 0.28, True, grain=_ORANGE_PEEL),
    _clear("glass", 0, 1.52),
    _clear("tinted-glass", 0, 1.52, keeps_color=True),
    _clear("frosted-glass", 0.35, 1.52),
    _clear("clear-plastic", 0.06, 1.585, keeps_color=True),
    Finish("pcb", "Circuit boards", (0.005, 0.1, 0.025), 0.24, True),
    Finish("fr4", "Circuit boards", (0.42, 0.4, 0.16), 0.5, False),
    Finish("solder", "Circuit boards", _LEAD, 0.26, False, metallic=1),
)
FINISHES = {finish.name: finish for finish in _ALL}
_SPELLINGS = {"aluminum": "aluminium", "ized": "ised", "_": "-", " ": "-"}


def finish_named(text: str) -> Finish:
    name = text.strip().lower()
    for other, ours in _SPELLINGS.items():
        name = name.replace(other, ours)
    if name not in FINISHES:
        (nearest,) = difflib.get_close_matches(name, FINISHES, 1, 0)
        advice = f'the nearest is "{nearest}", and `pbr-occt finishes` lists them all'
        raise InputError(f'there is no finish "{text}"; {advice}')
    return FINISHES[name]
