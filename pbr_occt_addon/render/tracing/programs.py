"""The tracer's kernels. Those for materials are compiled for the features that each one has."""

from functools import lru_cache

from ...scene.material import MaterialShape
from ..gpu.programs import Program, include
from .kernel import SPAN, kernel

_RAYS = "queue origins directions states"
_SURFACE = " ".join(f"surface_{index}" for index in range(6))
_WORLD = "world_map world_samples"
_SEED = (*SPAN, ("INT", "seed"))
PAGE_ROWS = 6  # the most targets that a framebuffer takes

CAMERA = kernel(
    include("tracing/camera.frag"), "origin direction state", "queue", "frame camera", _SEED
)
EXTEND = kernel(
    include("tracing/extend.frag"),
    "hit light beyond",
    f"{_RAYS} scene meshes lights {_WORLD}",
    "world",
)
SHADOW = kernel(include("tracing/shadow.frag"), "hit light", f"{_RAYS} scene meshes")


@lru_cache
def guide_program(has_environment: bool, has_coats: bool) -> Program:
    switches = {"HAS_ENVIRONMENT": has_environment, "HAS_COATS": has_coats}
    return kernel(
        include("tracing/guide.frag"),
        "0 1 2 3 4 5",
        f"queue directions {_SURFACE} lights {_WORLD}" + " atlas" * has_environment,
        "frame camera world sky",
        SPAN,
        **{name: 1 for name, is_on in switches.items() if is_on},
    )


@lru_cache(maxsize=1024)
def material_program(shape: MaterialShape) -> Program:
    """The pages after the lobe's own hold its extra inputs."""
    attributes = "".join(
        f"#define attribute{index}{side} attribute_at({index}, place.weights{side})"
        f".{'xyzw'[:size]}\n"
        for index, size in enumerate(shape.attribute_sizes)
        for side in ("", "_x", "_y")
    )
    writes = (
        f"if (push_page == PAGE_LOBE + {1 + index // (4 * PAGE_ROWS)}) "
        f"{{ out_{index // 4 % PAGE_ROWS}.{'xyzw'[index % 4]} = lobe.{name}; }}"
        for index, name in enumerate(shape.extra_fields)
    )
    prelude = shape.lobes_glsl + include("surface/surface.glsl", "tracing/hit.glsl") + attributes
    images = " ".join(f"image{index}" for index in range(shape.texture_count))
    return kernel(
        prelude + shape.glsl + include("tracing/material.frag"),
        "0 1 2 3 4 5",
        f"{_RAYS} hits scene meshes {images}",
        "frame camera",
        (*_SEED, ("INT", "page")),
        WRITE_EXTRAS=" ".join(writes),
        TRACED=1,
    )


@lru_cache(maxsize=1024)
def scatter_program(shape: MaterialShape, has_glass: bool, has_lights: bool) -> Program:
    """It is the same for all materials with the same features."""
    fields = shape.extra_fields
    # The extras lie in one texture, row under row, so that they take one sampler.
    reads = [f"vec4 extra{row} = extra_row({row});" for row in range(extra_rows(shape))]
    reads += [f"lobe.{name} = extra{i // 4}.{'xyzw'[i % 4]};" for i, name in enumerate(fields)]
    switches = {"HAS_GLASS": has_glass, "HAS_LIGHTS": has_lights}
    declared = "".join(it for it in shape.lobes_glsl.splitlines(True) if "LOBE" not in it)
    return kernel(
        declared + include("tracing/scatter.frag"),
        "origin direction state shadow direct glow",
        f"{_RAYS} {_SURFACE} lights {_WORLD} albedos" + " extras" * bool(fields),
        "world",
        _SEED,
        READ_EXTRAS=" ".join(reads),
        **{name: 1 for name, is_on in switches.items() if is_on},
    )


def extra_rows(shape: MaterialShape) -> int:
    return -(-len(shape.extra_fields) // 4)
