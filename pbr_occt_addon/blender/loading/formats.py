"""The table of formats."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import bpy

from ...common import InputError
from ...formats.cad.signatures import KINDS
from ...formats.models.gltf import prepare_gltf
from ...formats.models.obj import prepare_obj
from ...formats.models.ply import prepare_ply
from ...formats.models.stl import prepare_stl
from ...progress import finish
from ...scene.notice import Notice
from ...sync.compat import blender_path
from ...sync.environment.color import is_rec709
from ..cad.importing import import_steps, turn
from ..cad.options import upright
from .blend_files import read_blend
from .importers import read_as_it_is, read_prepared
from .job import Job, Reader


class Format(NamedTuple):
    name: str
    suffixes: tuple[str, ...]
    read: Reader
    has_images: bool = True


def _read_cad(job: Job) -> list[str]:
    return finish(import_steps(job.path, job.cad, job.scene, job.scene.collection), job.progress)[1]


FORMATS = (
    Format(".blend", (".blend",), read_blend),
    Format("STEP, IGES, BREP", tuple(KINDS), _read_cad, has_images=False),
    Format("glTF", (".glb", ".gltf"), partial(read_prepared, prepare_gltf, "import_scene.gltf")),
    Format("OBJ", (".obj",), partial(read_prepared, prepare_obj, "wm.obj_import")),
    Format("STL", (".stl",), partial(read_prepared, prepare_stl, "wm.stl_import"), False),
    Format("PLY", (".ply",), partial(read_prepared, prepare_ply, "")),
    Format("FBX", (".fbx",), partial(read_as_it_is, "wm.fbx_import import_scene.fbx")),
    Format("USD", (".usd", ".usda", ".usdc", ".usdz"), partial(read_as_it_is, "wm.usd_import")),
    Format("Collada", (".dae",), partial(read_as_it_is, "wm.collada_import")),
    Format("Alembic", (".abc",), partial(read_as_it_is, "wm.alembic_import")),
)
ANY_FORMAT = f"a {', '.join(it.name for it in FORMATS[:-1])} or {FORMATS[-1].name} file"


def format_of(path: Path) -> Format | None:
    return next((it for it in FORMATS if path.suffix.lower() in it.suffixes), None)


def is_blend(path: Path | None) -> bool:
    return path is not None and path.suffix.lower() == ".blend"


def load(job: Job) -> list[Notice]:
    """A model joins the scene. A .blend file is opened, as by File > Open."""
    path = job.path
    if not path.is_file():
        raise InputError(f"{path}: {'is a folder' if path.is_dir() else 'no such file'}")
    if not (found := format_of(path)) or not path.stat().st_size:
        raise InputError(f"{path}: {'is empty' if found else f'is not {ANY_FORMAT}'}")
    plain = blender_path(path)
    earlier = set() if is_blend(path) else set(job.scene.objects)
    try:
        warnings = found.read(replace(job, path=plain))
    except InputError as error:
        raise InputError(f"{path}: {str(error).removeprefix(f'{plain}: ')}") from error
    if job.cad.up != "Z" and is_blend(path):
        warnings.append("a .blend file is not turned upright; only a model is")
    elif job.cad.up != "Z" and found.read is not _read_cad:
        turn((it for it in set(job.scene.objects) - earlier if not it.parent), upright(job.cad.up))
    if not (is_blend(path) or is_rec709()):
        warnings.append("its colours are not converted to the working space; unset OCIO")
    return [Notice(str(path), warning) for warning in warnings]


def files_in_use() -> list[Path]:
    """The images and libraries that the open file reads."""
    return [Path(path) for path in bpy.utils.blend_paths(absolute=True, packed=True)]
