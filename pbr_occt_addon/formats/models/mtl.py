"""An OBJ file's materials, in the one spelling that Blender reads."""

import re
from pathlib import Path

from ...common import InputError
from .companions import find_companion
from .text import listed, numbers, plain_lines, shown

_COLORS = {name.lower(): name for name in ("Ka", "Kd", "Ks", "Ke", "Tf")} | {"kt": "Tf"}
_SCALARS = {
    name.lower(): name
    for name in ("Ns", "Ni", "d", "Tr", "illum", "Pr", "Pm", "Ps", "Pc", "Pcr", "aniso", "anisor")
}
_MAPS = {
    f"map_{name.lower()}": f"map_{name}"
    for name in ("Kd", "Ks", "Ke", "Ns", "d", "Bump", "Pr", "Pm", "Ps", "refl")
} | {"bump": "map_Bump", "norm": "map_Bump", "map_kn": "map_Bump", "map_opacity": "map_d"}
_NO_BEARING = ("map_ka", "sharpness", "map_aat", "km")
_OPTIONS = re.compile(
    r"(?:-(?:[ost]|mm|bm|boost|texres)(?: +[-+.,\de]+(?= )){1,3} +"
    r"|-(?:blend[uv]|cc|clamp|imfchan|type) +\S+ +)*"
)
_GLASS = (6, 7, 9)  # `illum` models. Not 4, which Maya writes for everything


def read_library(path: Path, warnings: list[str]) -> str:
    materials: dict[str, dict[str, str]] = {}
    current: dict[str, str] = {}
    missing, unread = [], []
    for line in shown(plain_lines(path.read_bytes())).split("\n"):
        word, _, rest = line.partition(" ")
        key, rest = word.lower(), rest.strip()
        if key == "newmtl":
            current = materials[rest] = {}
        elif key in _MAPS:
            name = _OPTIONS.sub("", rest, count=1)
            if found := find_companion(path.parent, name):
                current[_MAPS[key]] = rest.removesuffix(name).replace(",", ".") + str(found)
            else:
                missing.append(name)
        elif (key in _COLORS or key in _SCALARS) and (values := _values(rest)):
            if key in _SCALARS:
                current[_SCALARS[key]] = f"{values[0]:g}"
            else:
                top = 255 if key != "ke" and max(values) > 10 else 1
                current[_COLORS[key]] = " ".join(f"{it / top:g}" for it in (values * 3)[:3])
        elif line and not line.startswith("#") and key not in _NO_BEARING:
            unread.append(line[:40] if key in _COLORS or key in _SCALARS else word[:40])
    if missing:
        warnings.append(f"the images {listed(missing)} of {path.name} are missing, and left out")
    if unread:
        warnings.append(f"{listed(unread)} in {path.name} cannot be used, and is ignored")
    return "".join(
        f"newmtl {name}\n" + "".join(f"{key} {value}\n" for key, value in _mended(it).items())
        for name, it in materials.items()
    )


def _values(text: str) -> list[float]:
    """Empty for what is not plain numbers, such as a spectrum; the caller names it."""
    text = text.partition("#")[0].removeprefix("-halo").replace(", ", " ")
    try:
        return numbers(text.encode()).tolist()
    except InputError:
        return []


def _mended(material: dict[str, str]) -> dict[str, str]:
    # Tr is 1 - d, but for writers that mean d by it: nobody means a material to be invisible.
    if (passed := float(material.pop("Tr", 0))) < 1:
        material.setdefault("d", f"{1 - passed:g}")
    model = float(material.get("illum", 2))
    if model not in _GLASS:
        material.pop("Tf", None)  # it only tints what passes, yet Blender makes glass of it
    if model in (0, 10):
        material["illum"] = "1"
    return material
