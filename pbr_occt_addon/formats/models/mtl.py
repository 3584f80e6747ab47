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
_NORMAL_MAPS = ("norm", "map_kn")
_NO_BEARING = ("map_ka", "sharpness", "map_aat", "km")
_OPTIONS = re.compile(
    r"(?:-(?:[ost]|mm|bm|boost|texres)(?: +[-+.,\de]+(?= )){1,3} +"
    r"|-(?:blend[uv]|cc|clamp|imfchan|type) +\S+ +)*"
)
_GLASS = (6, 7, 9)  # `illum` models. Not 4, which Maya writes for everything


def read_library(path: Path, warnings: list[str]) -> str:
    materials: dict[str, dict[str, str]] = {}
    current: dict[str, str] = {}
    missing, unread, passed_over = [], [], []
    colors: list[tuple[dict[str, str], str, list[float]]] = []
    for line in shown(plain_lines(path.read_bytes())).split("\n"):
        word, _, rest = line.partition(" ")
        key, rest = word.lower(), rest.strip()
        if key == "newmtl":
            current = materials[rest] = {}
        elif key in _MAPS:
            name = _OPTIONS.sub("", rest, count=1)
            if found := find_companion(path.parent, name):
                slot = "norm" if key in _NORMAL_MAPS else _MAPS[key]
                current[slot] = rest.removesuffix(name).replace(",", ".") + str(found)
            else:
                missing.append(name)
        elif key.startswith("map_") or key in ("disp", "decal", "refl"):
            find_companion(path.parent, _OPTIONS.sub("", rest, count=1))  # so as not to replace it
            unread += [] if key in _NO_BEARING else [word[:40]]
        elif (key in _COLORS or key in _SCALARS) and (values := _values(rest)):
            if key in _SCALARS:
                current[_SCALARS[key]] = f"{values[0]:g}"
            else:
                colors.append((current, _COLORS[key], (values * 3)[:3]))
        elif line and not line.startswith("#") and key not in _NO_BEARING:
            unread.append(line[:40] if key in _COLORS or key in _SCALARS else word[:40])
    is_bytes = _counts_to_255([(key, rgb) for _, key, rgb in colors])
    for material, key, rgb in colors:
        is_its_own = key != "Ke" and max(rgb) > 10  # in a file that mixes the scales
        top = 255 if is_its_own or (is_bytes and not _is_fraction(rgb)) else 1
        material[key] = " ".join(f"{it / top:g}" for it in rgb)
    for name, material in materials.items():
        if normals := material.pop("norm", ""):
            passed_over += [name] if material.get("map_Bump", normals) != normals else []
            material["map_Bump"] = normals
    if passed_over:
        warnings.append(f"the bump map of {listed(passed_over)} is left out for its `norm` map")
    if missing:
        warnings.append(f"the images {listed(missing)} of {path.name} are missing, and left out")
    if unread:
        warnings.append(f"{listed(unread)} in {path.name} cannot be used, and is ignored")
    return "".join(
        f"newmtl {name}\n" + "".join(f"{key} {value}\n" for key, value in _mended(it).items())
        for name, it in materials.items()
    )


def _counts_to_255(colors: list[tuple[str, list[float]]]) -> bool:
    """Emission may be of any strength, and a highlight somewhat over 1."""
    if any(key == "Kd" and _is_fraction(rgb) for key, rgb in colors):
        return False
    return any(key != "Ke" and max(rgb) >= (3 if key == "Kd" else 11) for key, rgb in colors)


def _is_fraction(rgb: list[float]) -> bool:
    return max(rgb) <= 1 and any(it % 1 for it in rgb)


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
