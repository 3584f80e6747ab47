"""Filament's `cmgen`, as a peer. Debian and Ubuntu have it in `libfilament-tools`."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from pbr_occt_addon.formats.exr import encode_exr

from ..bake_inputs import ROOT, read
from ..bake_reference import Array

SIZE, LEVELS = 256, 5
# Its level i of 0 to 4 has the roughness r for which r (2 - r) = i / 4.
ROUGHNESSES = {level: 1 - (1 - level / (LEVELS - 1)) ** 0.5 for level in range(1, LEVELS)}
# Forward, right and down of each face, in its own axes.
_FACES = {
    "px": ((1, 0, 0), (0, 0, -1), (0, -1, 0)),
    "nx": ((-1, 0, 0), (0, 0, 1), (0, -1, 0)),
    "py": ((0, 1, 0), (1, 0, 0), (0, 0, 1)),
    "ny": ((0, -1, 0), (1, 0, 0), (0, 0, -1)),
    "pz": ((0, 0, 1), (1, 0, 0), (0, -1, 0)),
    "nz": ((0, 0, -1), (-1, 0, 0), (0, -1, 0)),
}
_FRAMES = np.array(list(_FACES.values()))[..., [2, 0, 1]]  # its (x, y, z) is Blender's (y, z, x)


def nearest_texels(towards: Array, level: int) -> tuple[tuple[Array, ...], Array]:
    """The (face, row, column) and the direction of the texel in each direction."""
    size, face = SIZE >> level, (towards @ _FRAMES[:, 0].T).argmax(axis=1)
    local = np.einsum("nij,nj->ni", _FRAMES[face], towards)
    texel = ((local[:, 1:] / local[:, :1] + 1) / 2 * size).astype(int).clip(0, size - 1)
    on_face = np.column_stack([np.ones(len(face)), (texel + 0.5) / size * 2 - 1])
    centres = np.einsum("nij,ni->nj", _FRAMES[face], on_face)
    return (face, texel[:, 1], texel[:, 0]), centres / np.linalg.norm(centres, axis=1)[:, None]


def run(pixels: Array) -> dict[int, Array]:
    """The six faces of each rough level."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "sky.exr").write_bytes(encode_exr(pixels))
        command = ["cmgen", "-q", "-s", str(SIZE), "-f", "exr", f"--ibl-ld={folder}", "sky.exr"]
        subprocess.run(command, cwd=folder, check=True, timeout=300)
        return {
            level: np.stack([read(folder / "sky" / f"m{level}_{face}.exr") for face in _FACES])
            for level in ROUGHNESSES
        }


def time_commands(file: Path, rounds: int) -> tuple[float, float]:
    """The median seconds of our whole command and of its, from one file to the same two files."""
    ours = [sys.executable, "-m", "pbr_occt_addon", "bake", "--target=filament", "-o", "ours"]
    theirs = ["cmgen", "-q", "-s", str(SIZE), "-f", "ktx", "-x", "theirs"]
    times = [[_seconds(it, file) for it in (ours, theirs)] for _ in range(rounds)]
    return tuple(np.median(times, axis=0))


def time_prefilter(file: Path) -> float:
    """The seconds that it takes for its specular levels alone."""
    return _seconds(["cmgen", "-q", "-s", str(SIZE), "-f", "exr", "--ibl-ld=theirs"], file)


def _seconds(command: list[str], file: Path) -> float:
    environment, start = os.environ | {"PYTHONPATH": str(ROOT)}, time.perf_counter()
    subprocess.run(
        [*command, file],
        cwd=file.parent,
        env=environment,
        capture_output=True,
        check=True,
        timeout=300,
    )
    return time.perf_counter() - start
