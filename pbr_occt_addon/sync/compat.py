"""The differences between Blender versions in `bpy`."""

import importlib.util
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from ..scratch import plain_path

# From 4.5, a path property warns of a path that starts with // unless it has this option.
RELATIVE_PATHS: Any = {"PATH_SUPPORTS_BLEND_RELATIVE"} if bpy.app.version >= (4, 5) else set()


def open_image_io() -> Any:
    """The OpenImageIO module, or None: the 4.2 wheel and Linux distributions' builds lack it."""
    if hasattr(bpy.utils, "expose_bundled_modules"):
        bpy.utils.expose_bundled_modules()  # the wheel keeps them off the path until asked
    elif not bpy.app.binary_path:
        return None  # any that is found is the package, whose libraries may clash with the wheel's
    return (
        importlib.import_module("OpenImageIO") if importlib.util.find_spec("OpenImageIO") else None
    )


@contextmanager
def scratch_data() -> Iterator[Any]:
    """`bpy.data.temp_data()`, which up to 5.2.2 at least corrupts the heap if it is used as it is.

    There, its context releases a reference that it never took.
    """
    data: Any
    with bpy.data.temp_data() as data:
        held_only_here = object()
        if sys.getrefcount(data) <= sys.getrefcount(held_only_here):
            # The collector does not look into arrays, so one that holds itself is never freed.
            keeper = np.empty(2, object)
            keeper[0], keeper[1] = keeper, data
        yield data


def blender_path(path: Path) -> Path:
    """One that Blender can open, for as long as it runs. It takes a backslash for a slash."""
    return plain_path(path, Path(bpy.app.tempdir))


def evaluated_geometry(obj: Any) -> Any:
    """The object's geometry set, with its instances. None before 4.5."""
    return obj.evaluated_geometry() if hasattr(obj, "evaluated_geometry") else None


def material_tree(material: Any) -> Any:
    """The node tree, if it is in use. From 5.0 it always is, and `use_nodes` is deprecated."""
    return material.node_tree if bpy.app.version >= (5, 0) or material.use_nodes else None


@contextmanager
def exported_tree(material: Any, as_it_is: bool) -> Iterator[Any]:
    """The tree that the glTF exporter reads. From 5.2 it folds groups and constants first."""
    if as_it_is or bpy.app.version < (5, 2):
        yield material.node_tree
    else:
        types: Any = bpy.types
        inlined = types.InlineShaderNodes.from_material(material)  # owns the tree
        yield inlined.node_tree


def gltf_extensions() -> set[str]:
    """Those that the glTF importer reads, which grow with each version."""
    module = importlib.import_module("io_scene_gltf2.io.imp.gltf2_io_gltf")
    importer = module.glTFImporter("", {"import_user_extensions": []})
    importer.log.flush()  # takes its handlers off the logger again
    return set(importer.extensions_managed)


def all_strips(scene: Any) -> Any:
    """The sequencer's, which were called sequences before 4.4."""
    editor = scene.sequence_editor
    if editor is None:
        return ()
    return editor.strips_all if hasattr(editor, "strips_all") else editor.sequences_all


def compositor_trees(scene: Any) -> list[Any]:
    """Those in use. From 5.0 the tree is a node group of its own, and from 5.3 one of a stack."""
    if hasattr(scene, "compositor_effects"):
        trees = [it.node_group for it in scene.compositor_effects if it.enable_for_render]
    elif bpy.app.version >= (5, 0):
        trees = [scene.compositing_node_group]
    else:
        trees = [scene.node_tree] if scene.use_nodes else []
    return [tree for tree in trees if tree]


def light_gain(light: Any, matrix: Any) -> Any:
    """Exposure, temperature and unnormalised power, which lights have from 4.5."""
    if not hasattr(light, "exposure"):
        return 1.0
    gain = 2**light.exposure * (1.0 if light.normalize else light.area(matrix_world=matrix))
    return [gain * part for part in light.temperature_color] if light.use_temperature else gain


def light_tree(light: Any) -> Any:
    """From 5.1 a light's nodes cannot be switched off."""
    return light.node_tree if bpy.app.version >= (5, 1) or light.use_nodes else None


def set_image_format(settings: Any, name: str) -> None:
    """From 5.0 the kind of media limits the formats on offer."""
    if hasattr(settings, "media_type"):
        settings.media_type = "IMAGE"
    if settings.file_format != name:
        settings.file_format = name
        if name == "OPEN_EXR":
            settings.color_depth = "32"


def set_video_format(settings: Any) -> None:
    if hasattr(settings, "media_type"):
        settings.media_type = "VIDEO"
    settings.file_format = "FFMPEG"


def encodes_odd_widths() -> bool:
    """In 4.2 and 4.5, a film's last column then takes its colour from stray memory."""
    return bpy.app.version >= (5, 2)


def new_image_strip(scene: Any, path: Path) -> Any:
    editor = scene.sequence_editor_create()
    strips = editor.strips if hasattr(editor, "strips") else editor.sequences
    return strips.new_image(path.name, str(path), channel=1, frame_start=1)


def working_space() -> str | None:
    """The name of the file's scene-linear colour space. Before 5.0 a file cannot choose one."""
    return getattr(getattr(bpy.data, "colorspace", None), "working_space", None)


def choose_working_space(names: Sequence[str]) -> None:
    """The first of these that the configuration has, for a file that holds no colours yet."""
    operators: Any = bpy.ops.wm
    for name in names if working_space() else ():
        with suppress(TypeError):  # how Blender refuses a name that a list lacks
            operators.set_working_color_space(working_space=name, convert_colors=False)
            return


# From 5.0 a varying value crosses a group's sockets as it is; only constants are converted.
GROUP_SOCKETS_CONVERT = bpy.app.version < (5, 0)
# Earlier glTF exporters miss a value that is set on a group's socket.
EXPORTER_READS_GROUP_VALUES = bpy.app.version >= (5, 1)
# Before 5.0 a reroute with no input gives zero; since then it counts as no link.
LOOSE_REROUTE_IS_ZERO = bpy.app.version < (5, 0)
# Voronoi changed its hash, and so its pattern, in two or more dimensions.
VORONOI_USES_PCG = bpy.app.version >= (5, 0)


def viewable_imbuf() -> Any:
    """The `imbuf` module if its images show their pixels without a copy, as in 5.2; or None."""
    module = importlib.import_module("imbuf")
    return module if hasattr(module.types.ImBuf, "with_buffer") else None


def ensure_nodes(owner: Any) -> Any:
    """A new material's or world's node tree, which before 5.0 has to be switched on."""
    if owner.node_tree is None:
        owner.use_nodes = True
    return owner.node_tree
