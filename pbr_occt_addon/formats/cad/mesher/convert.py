"""From a file to an `Assembly`."""

from pathlib import Path

from ....common import InputError, Progress
from ....scratch import readable
from ..assembly import Assembly, near_origin
from ..flush import lift_flush_faces
from ..options import FINENESS, ReadOptions
from ..signatures import model_name
from .buffers import fill_bodies
from .documents import read_document
from .nodes import Nodes
from .parts import mesh_part
from .placing import Placing
from .tree import Tree

_MOST_NAMES = 12
_UNSEEN = 0.02  # opacity


def read_assembly(path: Path, options: ReadOptions, scratch: Path, progress: Progress) -> Assembly:
    reading = read_document(path, scratch, options.names_colors)
    tree = Tree(reading, model_name(path))
    parts = []
    for done, source in enumerate(tree.sources):
        progress(done / len(tree.sources))
        parts.append(mesh_part(source.labels, reading, *FINENESS[options.fineness]))
    fill_bodies([body for part in parts for body in part.bodies], scratch / "bodies.glb")

    placing = Placing(tree, parts, reading)
    warnings = reading.warnings
    if lost := sum(part.lost_faces for part in parts):
        where = _listed(placing.damaged)
        warnings.append(f"{lost} of its faces could not be meshed, and are left out, in {where}")
    if hidden := reading.hidden + tree.hidden + placing.hidden:
        warnings.append(f"what it marks as hidden is left out: {_listed(hidden)}")
    if not any(it.pieces for it in placing.placed):
        cause = warnings[0] if warnings else "only wires or points" if tree.has_wires else ""
        raise InputError("holds no faces" + (f" ({cause})" if cause else ""))
    if tree.has_wires:
        warnings.append("its wires and points are not drawn, only its faces")

    opacities = {it: it.opacity() for it in placing.placed if it.pieces}
    for piece in (piece for it, opacity in opacities.items() if opacity < 1 for piece in it.pieces):
        piece.body.mesh.is_clear = True
    lift_flush_faces(placing.body_uses())
    clear = [it for it, opacity in opacities.items() if opacity < _UNSEEN]
    is_all_clear = len(clear) == len(opacities)
    if is_all_clear:  # some writers store opacity where transparency belongs
        warnings.append("makes everything fully transparent; it is shown opaque")
    elif clear:
        warnings.append(f"makes {_listed([it.owner.name for it in clear])} fully transparent")
    made = Nodes(placing.placed, reading.palette, options.separate_bodies, is_all_clear)
    matrices = near_origin(made.parts, made.nodes, made.matrices, warnings)
    return Assembly(
        made.parts, made.nodes, matrices, list(map(readable, warnings)), reading.names_other_files
    )


def _listed(names: list[str]) -> str:
    names = list(dict.fromkeys(names))
    more = f" and {len(names) - _MOST_NAMES} more" * (len(names) > _MOST_NAMES)
    return ", ".join(f'"{name}"' for name in names[:_MOST_NAMES]) + more
