"""Digests of source text, by which the fit knows what is out of date."""

import hashlib
import re
from collections.abc import Iterable
from pathlib import Path

from pbr_occt_addon.render.gpu.programs import SHADER_FOLDER
from pbr_occt_addon.render.tracing import tracer
from pbr_occt_addon.render.tracing.denoiser import network

_TRACING = SHADER_FOLDER / "tracing"
# These give the networks' inputs their meaning.
_READ = (
    *("bsdf/summary.glsl", "camera/add_paths.frag", "camera/guide.frag"),
    *("denoiser/features.frag", "denoiser/level.frag", "denoiser/means.glsl"),
    *("denoiser/signals.frag", "paths/collect.frag", "paths/next_event.frag"),
)


def digest(files: Iterable[Path], *more: object) -> str:
    """GLSL's comments and all spacing are left out."""
    texts = (re.sub(r"\s+", "", _uncommented(it)) for it in sorted(files, key=Path.as_posix))
    return hashlib.sha256(repr((*texts, *more)).encode()).hexdigest()[:16]


def of_what_the_weights_read() -> str:
    return digest([_TRACING / it for it in _READ], network.LEVELS, network.CONSTANTS)


def of_the_tracer() -> str:
    python = Path(tracer.__file__).parent.rglob("*.py")
    return digest([*python, *(it for it in _TRACING.rglob("*.*") if it.name != "level.frag")])


def _uncommented(file: Path) -> str:
    text = file.read_text(encoding="utf-8")
    return text if file.suffix == ".py" else re.sub("//.*", "", text)
