"""glTF, reduced to what its default scene shows."""

from pathlib import Path
from typing import Any

from ...common import InputError
from .gltf_compression import decompress
from .gltf_document import Document, take_extension
from .gltf_origin import move_to_origin
from .model import NO_LINES, Model, quietly

ASPECT = "pbr_occt_aspect"  # a camera's width over its height, which the importer would drop
_VISIBILITY = "KHR_node_visibility"
_TRIANGLES = 4  # the modes below this are points and lines
_NO_BEARING = ("KHR_xmp", "KHR_xmp_json_ld", "KHR_node_hoverability", "KHR_node_selectability")


@quietly
def prepare_gltf(path: Path, scratch: Path) -> Model:
    try:
        document = Document(path, scratch)
        roots = _keep_default_scene(document)
        warnings = _drop_lines(document)
        undecoded = decompress(document)
        warnings += move_to_origin(document, roots)
        _give_colors_a_material(document)
        for camera in document.all("cameras"):
            if aspect := _aspect(camera):
                camera["extras"] = {ASPECT: aspect}
        for name in _NO_BEARING:
            document.forget(name)
        # Without these the shapes are still right, so a warning serves better than a refusal.
        required = document.all("extensionsRequired")
        document.root["extensionsRequired"] = [it for it in required if "_materials_" not in it]
    except InputError:
        raise
    except (LookupError, TypeError, AttributeError, ValueError, OverflowError) as error:
        raise InputError(f"is not valid glTF ({type(error).__name__}: {error})") from error
    extensions = tuple(map(str, document.all("extensionsUsed")))
    return Model(document.write(f"{path.stem}.gltf"), warnings, extensions, undecoded)


def _keep_default_scene(document: Document) -> list[int]:
    """Returns its roots. Other nodes are emptied, not removed, as skins and actions count them."""
    nodes = document.all("nodes")
    if scenes := document.all("scenes"):
        scene = scenes[document.root.get("scene") or 0]
        document.root.update(scenes=[scene], scene=0)
        roots = scene.get("nodes", [])
    else:
        children = {child for node in nodes for child in node.get("children", ())}
        roots = [index for index in range(len(nodes)) if index not in children]
    shown: dict[int, bool] = {}
    pending = [(root, True) for root in roots]
    while pending:
        index, visible = pending.pop()
        if index in shown:
            raise InputError(f"is not valid glTF: node {index} is in its scene twice")
        switch = take_extension(nodes[index], _VISIBILITY) or {}
        shown[index] = visible and switch.get("visible", True)
        pending += [(child, shown[index]) for child in nodes[index].get("children", ())]
    for index, node in enumerate(nodes):
        if not shown.get(index):
            _drop_mesh(node)
            take_extension(node, "KHR_lights_punctual")
        if index not in shown:  # a hidden node's camera still serves
            node.pop("camera", None)
    document.forget(_VISIBILITY)
    return roots


def _drop_lines(document: Document) -> list[str]:
    """Blender makes loose edges of them, which no engine draws."""
    warnings = []
    for node in (node for node in document.all("nodes") if "mesh" in node):
        mesh = document.all("meshes")[node["mesh"]]
        parts = [it for it in mesh["primitives"] if "POSITION" in it["attributes"]]
        faces = [it for it in parts if it.get("mode", _TRIANGLES) >= _TRIANGLES]
        if len(faces) < len(parts):
            warnings = [NO_LINES]
        if faces:
            mesh["primitives"] = faces
        else:
            _drop_mesh(node)
    return warnings


def _drop_mesh(node: Any) -> None:
    for key in ("mesh", "skin", "weights"):
        node.pop(key, None)
    take_extension(node, "EXT_mesh_gpu_instancing")


def _give_colors_a_material(document: Document) -> None:
    """Without one, older importers leave vertex colours unused."""
    materials = document.all("materials")
    plain = {"name": "Vertex colours", "pbrMetallicRoughness": {"metallicFactor": 0}}
    for primitive in document.primitives():
        if "COLOR_0" in primitive["attributes"] and "material" not in primitive:
            primitive["material"] = len(materials)
            document.root["materials"] = [*materials, plain | {"doubleSided": True}]


def _aspect(camera: Any) -> float | None:
    if camera["type"] != "orthographic":
        return camera["perspective"].get("aspectRatio")
    lens = camera["orthographic"]
    return abs(lens["xmag"] / lens["ymag"]) if lens["ymag"] else None
