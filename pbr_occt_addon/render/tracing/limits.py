"""The sizes past which a scene cannot be traced."""

import gpu

from ...scene.scene import Scene
from .kernel import MAX_ROWS
from .tables.meshes import rows_needed

MAX_TRIANGLES = 5_000_000  # each mesh counts once, however many instances it has
MAX_INSTANCES = 1_000_000
MAX_LAMPS = 10_000  # each vertex loops over them, and llvmpipe ends long loops
MAX_LAYERS = 1000  # see-through surfaces along one ray
_OWN_SAMPLERS = 6  # of the material kernel


class PastLimit(Exception):
    """The scene cannot be traced, for the reason given."""


TOO_MANY_BOXES = "too many of its faces lie along one ray"
TOO_MANY_LAYERS = f"a ray passes more than {MAX_LAYERS:,} see-through surfaces"


def why_too_large(scene: Scene) -> str | None:
    meshes = {group.model.mesh for group in scene.groups}
    if sum(mesh.triangle_count for mesh in meshes) > MAX_TRIANGLES:
        return f"its meshes have more than {MAX_TRIANGLES:,} triangles"
    if len(scene.instances) > MAX_INSTANCES:
        return f"it has more than {MAX_INSTANCES:,} instances"
    if len(scene.lamps) + len(scene.further_lamps) > MAX_LAMPS:
        return f"it has more than {MAX_LAMPS:,} lamps"
    if sum(map(rows_needed, meshes)) > MAX_ROWS:
        return "its meshes and their attributes take more than 1 GB"
    most = gpu.capabilities.max_textures_frag_get() - _OWN_SAMPLERS
    if any(len((it.traced or it).textures) > most for it in scene.materials.values()):
        return f"a material has more than the {most} images that this graphics card leaves room for"
    return None
