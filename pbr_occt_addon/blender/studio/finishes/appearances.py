"""Chooses a finish by the name that a STEP file gives a colour, such as "Steel - Satin"."""

import re

from .catalogue import FINISHES, Finish

# Names of mere shades, as in NX's "Medium Steel", "Steel Blue" and "Opaque(64,64,64)".
_SHADE = re.compile(
    r"^(opaque|translucent) \d|^(medium|pale|light|dark|deep|strong|faded|dull|hard|weak) \w+$"
    r"|^(steel|silver|gold|copper|iron) (blue|gr[ae]y|green|yellow|brown)$"
)
_GLOSSY, _ALUMINIUM = r"(gloss\w*|polished|mirror)", r"(alumin\w+|alu)"
_STEEL, _CLEAR = r"(steel|stainless|iron)", r"(clear|transparent|translucent)"
_PLASTIC = r"(plastics?|abs|nylon|acetal|pom|pla|pet|petg|pvc|paek|peek|ptfe|resin|acrylic|poly\w+)"
_PAINT = r"(paint\w*|enamel|lacquer)"
# The first row of which all the words are in the name.
_ROWS = {
    "powder coat\\w*": "powder-coat",
    f"{_PAINT} metal\\w*": "metallic-paint",
    f"{_PAINT} {_GLOSSY}": "glossy-paint",
    f"{_PAINT} (matte?|flat)": "matte-paint",
    _PAINT: "satin-paint",
    "(pcb|fr4|soldermask)": "pcb",
    "solder": "solder",
    f"{_PLASTIC} {_CLEAR}": "clear-plastic",
    f"{_PLASTIC} {_GLOSSY}": "glossy-plastic",
    f"{_PLASTIC} matte?": "matte-plastic",
    f"{_PLASTIC} textured?": "textured-plastic",
    _PLASTIC: "plastic",
    "glass (frosted|etched)": "frosted-glass",
    "glass": "tinted-glass",
    "(rubber|silicone)": "silicone",
    "(ceramic|porcelain)": "ceramic",
    "anodi[sz]ed": "anodised",
    "galvani[sz]ed": "galvanised",
    "black oxide": "black-oxide",
    **{name: name for name in ("gold", "silver", "nickel", "copper", "titanium")},
    "(chrome|chromium)": "chrome",
    f"brass {_GLOSSY}": "polished-brass",
    "brass brushed": "brushed-brass",
    "brass": "brass",
    "(bronze|zinc|tin|platinum)": "anodised",  # a metal in the file's own colour
    f"{_ALUMINIUM} {_GLOSSY}": "polished-aluminium",
    f"{_ALUMINIUM} brushed": "brushed-aluminium",
    f"{_ALUMINIUM} \\w*blasted": "blasted-aluminium",
    f"{_ALUMINIUM} cast": "cast-aluminium",
    _ALUMINIUM: "aluminium",
    f"{_STEEL} {_GLOSSY}": "polished-steel",
    f"{_STEEL} brushed": "brushed-steel",
    f"{_STEEL} cast": "cast-iron",
    _STEEL: "steel",
    "(chip|ic) body": "matte-plastic",
}
_GREYISH = 0.35  # the most saturation, in linear light, that a grey metal's swatch has


def finish_for(name: str, rgb: tuple[float, ...]) -> Finish | None:
    words = " ".join(re.findall(r"[a-z\d]+", name.lower()))
    if not words or _SHADE.search(words):
        return None
    for row, choice in _ROWS.items():
        if all(re.search(rf"\b{word}\b", words) for word in row.split()):
            finish = FINISHES[choice]
            # A red part whose colour is still called "Steel" has been painted.
            is_grey_metal = not finish.keeps_color and _saturation(finish.color) < _GREYISH
            return None if is_grey_metal and _saturation(rgb) > _GREYISH else finish
    return None


def _saturation(rgb: tuple[float, ...]) -> float:
    return (max(rgb) - min(rgb)) / max(*rgb, 0.05)
