"""PLY. Blender's importer misses colours and textures on faces, and rounds doubles."""

import re
from pathlib import Path

import numpy as np

from ...common import Array, InputError
from .companions import find_companion
from .model import NO_LINES, Model, Polygons, quietly
from .origin import near_origin
from .ply_elements import Column, Element, read_elements

_COLORS = ("red green blue", "diffuse_red diffuse_green diffuse_blue", "r g b")
_UVS = ("s t", "u v", "texture_u texture_v", "texture_s texture_t")
_NORMALS = ("nx ny nz", "normal_x normal_y normal_z")


@quietly
def prepare_ply(path: Path, scratch: Path) -> Model:
    elements, comments = read_elements(path.read_bytes())
    vertices, faces = elements.get("vertex", {}), elements.get("face", {})
    warnings = [NO_LINES] if elements.get("edge") else []
    points = _stack(vertices, "x y z")
    corners, sizes = _faces(faces, elements.get("tristrips", {}))
    if points is None or not len(corners):
        raise InputError("holds no faces" + (", only points" if points is not None else ""))
    if not ((corners >= 0) & (corners < len(points))).all():
        raise InputError(f"a face names a vertex beyond the {len(points)} that it has")
    corners = corners.astype(int)
    used = np.bincount(corners, minlength=len(points)) > 0
    mesh = Polygons(near_origin(points[used], warnings), (np.cumsum(used) - 1)[corners], sizes)
    if (normals := _stack(vertices, *_NORMALS)) is not None and normals.any():
        mesh.normals = normals[used]
    mesh.colors = _corner_colors(elements, corners, sizes)
    if "texcoord" in faces:
        mesh.uvs = _by_corner(faces["texcoord"], sizes)
    elif (uvs := _stack(vertices, *_UVS)) is not None:
        mesh.uvs = uvs[corners]
    for name in re.findall(r"(?im)^(?:comment|obj_info) +TextureFile +(.+)", "\n".join(comments)):
        found = find_companion(path.parent, name.replace("<this>", path.stem))
        if not found or mesh.uvs is None:
            cause = "has no UVs to lie on" if found else "is missing"
            warnings.append(f'its texture "{name}" {cause}, and is left out')
        mesh.textures.append(None if mesh.uvs is None else found)
    if "texnumber" in faces:
        mesh.face_textures = faces["texnumber"].values
    return Model(mesh, warnings)


def _stack(element: Element, *spellings: str) -> Array | None:
    for names in map(str.split, spellings):
        if all(name in element and element[name].lengths is None for name in names):
            return np.stack([element[name].values for name in names], axis=1).astype(float)
    return None


def _indices(element: Element) -> Column | None:
    lists = (it for name, it in element.items() if "ind" in name and it.lengths is not None)
    return next(lists, None)


def _faces(faces: Element, strips: Element) -> tuple[Array, Array]:
    if (column := _indices(faces)) and column.lengths is not None:
        return column.values, column.lengths
    if not (column := _indices(strips)) or column.lengths is None:
        return np.empty(0, int), np.empty(0, int)
    chain = np.insert(column.values.astype(int), np.cumsum(column.lengths), -1)  # -1 ends a strip
    places = np.arange(len(chain))
    is_odd = (places - np.maximum.accumulate(np.where(chain < 0, places, -1)) - 1)[:-2] % 2 == 1
    triangles = np.stack([chain[:-2], chain[1:-1], chain[2:]], axis=1)
    triangles[is_odd] = triangles[is_odd, ::-1]
    triangles = triangles[(triangles >= 0).all(axis=1)]
    return triangles.ravel(), np.full(len(triangles), 3)


def _by_corner(texcoords: Column, sizes: Array) -> Array | None:
    """Faces without a texture may have an empty list."""
    whole = np.asarray(texcoords.lengths == 2 * sizes)
    if texcoords.lengths is None or not np.any(whole):
        return None
    uvs = np.zeros((sizes.sum(), 2))
    uvs[whole.repeat(sizes)] = texcoords.values[whole.repeat(texcoords.lengths)].reshape(-1, 2)
    return uvs


def _corner_colors(elements: dict[str, Element], corners: Array, sizes: Array) -> Array | None:
    """Of the vertices or the faces, or of their materials. Plain white is a writer's default."""
    palette = _colors(elements.get("material", {}))
    face_of = np.arange(len(sizes)).repeat(sizes)
    for name, rows in (("vertex", corners), ("face", face_of)):
        element = elements.get(name, {})
        colors = _colors(element)
        if colors is None and palette is not None and "material_index" in element:
            colors = palette.take(element["material_index"].values.astype(int), 0, mode="clip")
        if colors is not None and (colors < 1).any():
            return colors[rows]
    return None if _colors(elements["vertex"]) is None else np.ones((len(corners), 3))


def _colors(element: Element) -> Array | None:
    for spelling in _COLORS:
        if (values := _stack(element, spelling)) is not None:
            kind, top = element[spelling.split()[0]].kind, values.max()
            return values / (1 if kind.kind == "f" and top <= 1 else 255 if top <= 255 else 65535)
    return None
