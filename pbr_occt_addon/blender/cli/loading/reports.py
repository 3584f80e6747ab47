"""Picks what matters out of all that Blender prints while it loads a file."""

import re

_PREFIX = re.compile(
    r"^(?:[\d:.]+ +[\w.]* *\| *)?(?:(?:WARN(?:ING)?|ERROR|Warning|Error)\b[:!]? *)*"
)
_ROUTINE = re.compile(
    r"(?i)^(?:info\b|debug\b|read (?:blend|library|prefs)|timer "
    r"|data are loaded|gltf import finished|blender create mesh|draco ?decoder|location: "
    r"|color management: using|using ocio)|\| info|egl_|libegl|^'.*' is available, draco"
    r"|(?:obj|stl|usd|fbx|alembic) import of .* took|^fbx (?:version|import)|^import finished"
    r"|^\+-+|^\| |^collada import"
)
# Windows's 4.5 prints stray memory before an import's time: mostly this many bytes, of any kind.
_STRAY_BYTES = 7


def complaints(printed: str) -> list[str]:
    """Lines that differ only in a number or a quoted name are told once, and counted."""
    kinds: dict[str, dict[str, None]] = {}
    for line in printed.splitlines():
        text = _PREFIX.sub("", line.strip())
        if len(text) > _STRAY_BYTES and not _ROUTINE.search(text):
            kinds.setdefault(re.sub(r"\d+|'.*'|\".*\"", "", text), {})[text] = None
    return [told for lines in kinds.values() for told in _shortened(list(lines))]


def _shortened(lines: list[str], most: int = 3) -> list[str]:
    return lines if len(lines) <= most else [f"{lines[0]} (and {len(lines) - 1} more like it)"]


def last_line(report: str) -> str:
    """The cause in an operator's report, which may be a whole traceback."""
    lines = [line for line in report.splitlines() if line.strip()]
    lines = [line for line in lines if not line.startswith("Location:")] or ["no cause given"]
    return lines[-1].strip().removeprefix("Error: ")
