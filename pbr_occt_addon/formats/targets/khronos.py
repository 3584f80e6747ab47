"""KTX 2 cubes for glTF viewers and for Bevy. Both read roughness r at level L r."""

from ...ibl import cube
from ...progress import Steps, between, in_turn
from ..contact_sheet import lut_picture
from ..encodings import RGB9E5, RGBA_HALF, Encoding
from ..ktx import ktx2_steps
from ..png import encode_png
from .job import Job, Output, bake_cubes, level_shares, lost_energy, mip_chain

# Y is up, as in a model from Blender's glTF exporter. Bevy negates Z to look a direction up.
_GLTF_FRAMES = cube.frames_for((1, 0, 0), (0, 0, 1), (0, -1, 0))
_BEVY_FRAMES = cube.frames_for((1, 0, 0), (0, 0, 1), (0, 1, 0))
_DIFFUSE_SIZE = 32


def write_gltf(job: Job) -> Steps[Output]:
    cubes = yield from between(0, 0.9, _write_cubes(job, _GLTF_FRAMES, RGBA_HALF))
    lut = encode_png(lut_picture((yield from between(0.9, 1, job.baker.lut()))))
    return Output(cubes.files | {"lut_ggx.png": lut}, cubes.notes)


def write_bevy(job: Job) -> Steps[Output]:
    return _write_cubes(job, _BEVY_FRAMES, RGB9E5)


def _write_cubes(job: Job, frames: cube.Frames, encoding: Encoding) -> Steps[Output]:
    # At roughness 1 the lobe is the clamped cosine. That is irradiance / pi, without the
    # ringing of harmonics.
    levels = [*mip_chain(job.size, level_shares(job)), (1.0, _DIFFUSE_SIZE)]
    *specular, diffuse = yield from between(0, 0.9, bake_cubes(job, frames, levels))
    names = f"{job.name}_specular.ktx2", f"{job.name}_diffuse.ktx2"
    works = ktx2_steps(specular, encoding), ktx2_steps([diffuse], encoding)
    files = dict(zip(names, (yield from between(0.9, 1, in_turn(works))), strict=True))
    return Output(files, (yield from between(1, 1, lost_energy(specular, encoding))))
