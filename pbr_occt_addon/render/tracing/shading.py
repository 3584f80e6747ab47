"""The kernels that are compiled for a scene's materials and kinds of light, and what they read."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import groupby
from typing import Any, NamedTuple

from ...scene.material import MaterialShape
from ..geometry.draw_list import TextureSource
from ..gpu.programs import include
from .kernel import MAX_TARGETS, Buffer, Kernel, rectangle_of
from .layouts import CAMERA, DIRECT, GUIDES, HIT, INCOMING, RAY, SUMMARY, VERTEX, WORLD
from .masks import Masks
from .tables.scene import Shading, Shadows

VIEW: dict[str, Any] = {"frame": "Frame", "camera": CAMERA}  # the blocks of most kernels
BARE_RAY, PROGRAM = RAY.only("origin", "direction"), HIT.only("program")
_LOBE = VERTEX.only("position", "face_normal", "normal", "color", "ior")


class Lighting(NamedTuple):
    """A software driver runs both sides of a branch, so what a scene lacks is left out."""

    has_bright_world: bool
    has_lamps: bool
    has_mesh_lights: bool
    shadows: Shadows


class BsdfKernels(NamedTuple):
    """They serve all materials with the same features."""

    next_event: Kernel
    scatter: Kernel
    extra_rows: int


@dataclass(frozen=True)
class TracedScene:
    inputs: dict[str, Any]  # for every kernel
    background: dict[str, Any]  # in place of the world's, for rays from the camera
    shadings: list[Shading]
    lighting: Lighting
    textures: TextureSource
    has_layers: bool
    has_catchers: bool
    masks: Masks = field(default_factory=Masks)  # each tile has its own

    def masked(self, inputs: dict[str, Any], length: int, programs: range) -> dict[str, Any]:
        """The inputs, with a mask for the `hits` of these programs."""
        within, slots = (programs.start, programs.stop), rectangle_of(length)
        if inputs.get("is_full") and len(programs) == len(self.shadings):
            return inputs | {"mask": self.masks.everywhere(inputs["hits"])}
        mask = self.masks.where(HIT, "program", inputs["hits"], within, rectangle=slots)
        return inputs | {"mask": mask}

    def shade(
        self, target: Buffer, length: int, inputs: dict[str, Any], programs: range | None = None
    ) -> None:
        """Run each material at its own `hits`."""
        for program in programs or range(len(self.shadings)):
            shape, textures, _ = self.shadings[program]
            images = {f"image{index}": self.textures(it) for index, it in enumerate(textures)}
            own = self.masked(inputs, length, range(program, program + 1)) | images
            _material(shape).run([target], length, own | {"program": program})

    def bsdfs(self) -> Iterator[tuple[BsdfKernels, range]]:
        """Each with the programs that it serves."""
        kernels = [
            _bsdf(_lobe_glsl(it.shape), it.shape.extra_fields, it.has_glass, self.lighting)
            for it in self.shadings
        ]
        for own, alike in groupby(range(len(kernels)), kernels.__getitem__):
            programs = list(alike)
            yield own, range(programs[0], programs[-1] + 1)

    @property
    def extend(self) -> Kernel:
        return _extend(self.lighting.has_lamps, self.has_layers)

    @property
    def guide(self) -> Kernel:
        has_lights = self.lighting.has_lamps or self.lighting.has_mesh_lights
        has_coats = any("coat" in it.shape.features for it in self.shadings)
        return _guide("atlas" in self.inputs, has_lights, has_coats)


@lru_cache
def _extend(has_lamps: bool, has_layers: bool) -> Kernel:
    return Kernel(
        "extend.frag",
        [HIT, INCOMING],
        {"rays": RAY, "earlier": PROGRAM},
        tables="scene meshes",
        samplers="world_map",
        blocks=VIEW | {"world": WORLD},
        constants=["int is_camera", "int seed"],
        SKIPS_SEE_THROUGH=has_layers,
        HAS_LAMPS=has_lamps,
    )


@lru_cache
def _guide(has_environment: bool, has_lights: bool, has_coats: bool) -> Kernel:
    rays = RAY.only("direction", "throughput")
    return Kernel(
        "camera/guide.frag",
        [GUIDES],
        {"rays": rays, "hits": PROGRAM, "summaries": SUMMARY, "incomings": INCOMING},
        tables="scene",
        samplers="world_map" + " atlas" * has_environment,
        blocks=VIEW | {"world": WORLD, "sky": "Sky"},
        STORES_FINITE=True,
        HAS_ENVIRONMENT=has_environment,
        HAS_LIGHTS=has_lights,
        HAS_COATS=has_coats,
    )


@lru_cache(maxsize=1024)
def _material(shape: MaterialShape) -> Kernel:
    attributes = "".join(
        f"#define attribute{index}{side} attribute_at({index}, interaction.weights{side})"
        f".{'xyzw'[:size]}\n"
        for index, size in enumerate(shape.attribute_sizes)
        for side in ("", "_x", "_y")
    )
    writes = (
        f"if (push_page == PAGE_VERTEX + {1 + index // (4 * MAX_TARGETS)}) "
        f"{{ out_{index // 4 % MAX_TARGETS}.{'xyzw'[index % 4]} = lobe.{name}; }}"
        for index, name in enumerate(shape.extra_fields)
    )
    surface = include("surface/surface.glsl", "tracing/interaction.glsl")
    images = " ".join(f"image{index}" for index in range(shape.texture_count))
    return Kernel(
        "material.frag",
        [VERTEX],
        {"rays": BARE_RAY, "hits": HIT},
        tables="scene meshes",
        samplers=images,
        blocks=VIEW,
        constants=["int seed", "int page", "int program"],
        pages=[SUMMARY],
        prelude=shape.lobes_glsl + surface + attributes + shape.glsl,
        WRITE_EXTRAS=" ".join(writes),
        TRACED=True,
    )


def _lobe_glsl(shape: MaterialShape) -> str:
    return "".join(it for it in shape.lobes_glsl.splitlines(True) if "LOBE" not in it)


@lru_cache(maxsize=1024)
def _bsdf(lobe: str, extras: tuple[str, ...], has_glass: bool, lighting: Lighting) -> BsdfKernels:
    # The extras lie in one texture, row above row, so that they take one sampler.
    rows = -(-len(extras) // 4)
    reads = [f"vec4 extra{row} = extra_row({row});" for row in range(rows)]
    reads += [f"lobe.{name} = extra{i // 4}.{'xyzw'[i % 4]};" for i, name in enumerate(extras)]
    both: dict[str, Any] = {"prelude": lobe, "READ_EXTRAS": " ".join(reads), "HAS_GLASS": has_glass}
    both["reads"] = {"rays": RAY, "hits": PROGRAM, "vertices": _LOBE}
    table, constants = "extras" * bool(rows), ["int seed", "ivec2 programs", "int queue_height"]
    defers = lighting.shadows is Shadows.DEFERRED
    next_event = Kernel(
        "paths/next_event.frag",
        [DIRECT, BARE_RAY, HIT] if defers else [DIRECT],
        tables=f"scene meshes world_samples {table}",
        samplers="albedos world_map",
        blocks={"camera": CAMERA, "world": WORLD},
        constants=[*constants, "ivec2 light_samples"],
        HAS_BRIGHT_WORLD=lighting.has_bright_world,
        HAS_LAMPS=lighting.has_lamps,
        HAS_MESH_LIGHTS=lighting.has_mesh_lights,
        TINTS_SHADOWS=lighting.shadows is Shadows.TINTED,
        DEFERS_SHADOWS=defers,
        **both,
    )
    scatter = Kernel(
        "paths/scatter.frag", [RAY], tables=table, samplers="albedos", constants=constants, **both
    )
    return BsdfKernels(next_event, scatter, rows)
