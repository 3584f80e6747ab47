"""Baked lighting for each engine, with its axes, its roughness curve and its encoding."""

from collections.abc import Callable
from dataclasses import dataclass

from ...ibl import limits
from ...progress import Steps, between
from .. import occt
from ..exr import exr_steps
from . import babylon, filament, khronos, plain
from .job import Baker, Job, Output, check_mip_chain

__all__ = ["PLAIN", "TARGETS", "Baker", "Job", "Output", "Target"]


@dataclass(frozen=True)
class Target:
    label: str
    description: str
    write: Callable[[Job], Steps[Output]]
    default_size: int = limits.SIZE.default
    has_mip_chain: bool = True
    takes_levels: bool = True

    def check(self, size: int, levels: int | None) -> None:
        limits.SIZE.check(size)
        if levels is not None:
            limits.LEVELS.check(levels)
        if self.has_mip_chain:
            check_mip_chain(size, levels if self.takes_levels else None)


def _write_occt(job: Job) -> Steps[Output]:
    packed = yield from between(0, 0.6, occt.pack_steps(job.equirect, job.size, job.rotation))
    return Output({f"{job.name}_cubemap.exr": (yield from between(0.6, 1, exr_steps(packed)))})


PLAIN = Target(
    "EXR and JSON",
    "Equirectangular levels, the LUT, the harmonics and a contact sheet",
    plain.write,
    has_mip_chain=False,
)
TARGETS = {
    "gltf": Target("glTF Viewers", "Half-float KTX2 cube maps and a LUT", khronos.write_gltf),
    "bevy": Target("Bevy", "RGB9E5 KTX2 cube maps for EnvironmentMapLight", khronos.write_bevy),
    "filament": Target("Filament", "KTX files of indirect light and a sky box", filament.write),
    "babylon": Target("Babylon.js", "One .env file", babylon.write, takes_levels=False),
    "occt": Target(
        "OCCT",
        "One packed cube map, which OCCT filters itself",
        _write_occt,
        occt.DEFAULT_SIZE,
        has_mip_chain=False,
        takes_levels=False,
    ),
}
