"""A grid of surface points, and how much of the world's light reaches each."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import gpu
import numpy as np

from ...progress import Steps
from ..gpu.blocks import Block, block_defines, uniform_buffer
from ..gpu.programs import Program, bind, include
from ..gpu.state import clean_state
from ..gpu.textures import draw_fullscreen, framebuffer, new_texture
from ..passes.mesh_programs import NO_MATERIAL
from .bake import VisibilityBake
from .directions import DIRECTIONS, MAP_TEXELS, MAPS_ACROSS, PAIRS
from .sky_light import SkyLight

PAIRS_PER_DRAW = 16  # as gather.frag writes them out; whole rows of the atlas
GROUND_TEXELS = 160  # of the ground's light map
GROUND_RAY_TEXELS = 112  # of its maps of what rays find
MIRROR_BLURS = 0.03, 0.1, 0.2, 0.35  # the least roughness that each level serves
_LAMP_GRAINS = (9.0, 9.0, 0.05, 0.03)  # of each level of their blur; two average the taps' pattern

# Places are relative to the eye.
SHADOWS = Block(
    "Shadows",
    projection="mat4",  # onto the receivers' grid
    pixel="vec4",  # a texel's width at the eye, and for each metre; z: the ground's slack
    ground_box="vec4",  # its low and high x and y
    ground_map="vec4",  # the middle of its maps, and 1 / their scale
    ground="vec4",  # its radiance where its light map has 1; w: its height
    albedo="vec4",  # the subject's
    soft_lamps="vec4",  # the index of the lamp in each channel, or -1
    on_ground="vec4",  # 1 / the luminance that its light map's 1 stands for
    ground_card="vec4",  # scale and offset from x and y to its card
    cards="vec4",  # a card's texels across, a texel's width, the bounces' unit; w: 1 if blended
    card_centre="vec4",  # of the box around what they hold
    card_extent="vec4",
    card_spans="vec4",  # each pair's range of depths, in texels
    card_u="mat4",  # see `InCards` in cards/cards.glsl
    card_v="mat4",
    card_depth="mat4",
)
_PAIR = Block(
    "Pair",
    to_map="vec4",  # see `VisibilityBake.to_texels`
    axis="vec4",  # w: 1 / z
    front="vec4",  # the light from there
    back="vec4",
)
_SUMS = ("open", "whole", "ground")
_SHARES = ("receiver_sky", "receiver_extra")  # as resolve.frag describes them
TWO_OUTPUTS = (("VEC4", "out_first"), ("VEC4", "out_second"))
_BLUR = Program(
    include("visibility/blur.frag"),
    types=SHADOWS.glsl,
    outputs=TWO_OUTPUTS,
    constants=(("INT", "stride"), ("FLOAT", "grain"), ("VEC4", "backward")),
    blocks=(("Shadows", "shadows"),),
    samplers=("receiver_points", "firsts", "seconds"),
)
_BLUR_GROUND = replace(_BLUR, fragment=include("visibility/ground_blur.frag"))
_BLUR_LAMPS = replace(
    _BLUR, defines=(("OF_LAMPS", "1"),), outputs=TWO_OUTPUTS[:1], samplers=_BLUR.samplers[:2]
)
_SMOOTH = Program(
    include("cards/smooth.frag"),
    types=SHADOWS.glsl,
    constants=(("INT", "stride"), ("FLOAT", "least_roughness"), ("VEC4", "backward")),
    blocks=_BLUR.blocks,
    samplers=("receiver_points", "receiver_normals", "firsts"),
)
_JOIN_MIRRORS = Program(
    include("cards/join_mirrors.frag"),
    samplers=("receiver_normals", "receiver_mirror", "gathered_mirror"),
)
_SOFT_LAMP = Program(
    NO_MATERIAL.shape.lobes_glsl + include("surface/surface.glsl", "visibility/soft_lamps.frag"),
    types=include("lib/blocks.glsl"),
    defines=tuple(block_defines().items()),
    constants=(("VEC4", "lift"), ("VEC4", "channel"), ("FLOAT", "is_outside")),
    blocks=(("Frame", "frame"), ("Lamps", "lamps")),
    samplers=("receiver_points", "receiver_sky", "shadow_atlas", "shadow_views"),
    depth_samplers=("shadow_atlas",),
)

Texture = gpu.types.GPUTexture


@cache
def _programs(is_ground: bool, has_ground: bool) -> tuple[Program, Program, Program]:
    """Those that gather, resolve and blur."""
    sizes = {"PAIRS": PAIRS, "GROUND_TEXELS": GROUND_TEXELS, "MAP_TEXELS": MAP_TEXELS}
    sizes["MAPS_ACROSS"] = MAPS_ACROSS
    sizes |= dict.fromkeys(["OF_GROUND"] * is_ground + ["HAS_GROUND"] * has_ground, 1)
    gather = Program(
        include("visibility/gather.frag"),
        types=SHADOWS.glsl + _PAIR.glsl + f"struct Pairs {{ Pair at[{PAIRS_PER_DRAW}]; }};\n",
        defines=tuple(sizes.items()),
        outputs=tuple(("VEC4", f"out_{name}") for name in _SUMS),
        constants=(
            ("VEC4", "to_bake"),
            ("VEC4", "lift"),
            ("VEC4", "backward"),
            ("FLOAT", "first_row"),
        ),
        blocks=(("Shadows", "shadows"), ("Pairs", "pairs")),
        samplers=("receiver_points", "depth_maps") + ("ground_light",) * has_ground,
        depth_samplers=("depth_maps",),
    )
    resolve = replace(
        _BLUR,
        fragment=include("visibility/resolve.frag"),
        defines=gather.defines,
        constants=(("VEC4", "lift"),),
        samplers=("receiver_points", *(f"{it}_sums" for it in _SUMS))
        + ("ground_sky",) * has_ground,
    )
    return gather, resolve, _BLUR_GROUND if is_ground else _BLUR


def pack_pairs(bake: VisibilityBake, light: SkyLight) -> list[gpu.types.GPUUniformBuf]:
    """One buffer for each draw. Only ratios of the light matter, so it is scaled to about 1."""
    mean = light.radiance.mean(axis=(0, 1))
    colors = np.where(mean > 0, light.radiance / np.maximum(mean, 1e-30), 1) + 1e-3
    weights = np.pad(colors, ((0, 0), (0, 0), (0, 1)))
    rows = _PAIR.table(
        PAIRS,
        to_map=bake.to_texels(),
        axis=np.column_stack([DIRECTIONS[:, 0], 1 / DIRECTIONS[:, 0, 2]]),
        front=weights[:, 0],
        back=weights[:, 1],
    )
    return [uniform_buffer(some) for some in np.split(rows, PAIRS // PAIRS_PER_DRAW)]


class Receivers:
    """The caller draws `points`, and with `depth` marks where there are any.

    `samplers` has each texture under its name in the shaders.
    """

    def __init__(self, width: int, height: int, is_ground: bool = False) -> None:
        self.size, self._is_ground = (width, height), is_ground
        self.points = new_texture(width, height)
        self.depth = new_texture(width, height, "DEPTH_COMPONENT32F")
        self.samplers: dict[str, Texture] = {"receiver_points": self.points}
        self._scratch: list[Texture] = []

    def gather(
        self, pairs: list[gpu.types.GPUUniformBuf], inputs: Mapping[str, Any], blurs: int
    ) -> Steps[None]:
        """`inputs` are what `gather.frag` and `blur.frag` read beside the points and the pairs."""
        sums, results = self._spare(len(_SUMS)), self.targets(*_SHARES)
        gather, resolve, blur = _programs(self._is_ground, "ground_light" in inputs)
        count = len(pairs) + blurs
        _clear(sums)  # so that every draw adds: llvmpipe compiles again for each blend
        for index, some in enumerate(pairs):
            own = {"pairs": some, "first_row": index * 2 * PAIRS_PER_DRAW / MAPS_ACROSS}
            self.draw(gather, sums, {**inputs, **own}, adds=True)
            yield (index + 1) / count
        named = {f"{name}_sums": it for name, it in zip(_SUMS, sums, strict=True)}
        self.draw(resolve, results, {**inputs, **named})
        for index in range(blurs):
            self._filter(blur, _SHARES, {**inputs, "stride": 1 << index})
            yield (len(pairs) + index + 1) / count

    def add_lamps(self, lamps: list[dict[str, Any]], inputs: Mapping[str, Any]) -> Steps[None]:
        """After `gather`. Each lamp is what `soft_lamps.frag` reads of it."""
        if not lamps:
            self.forget("receiver_lamps")
            return
        _clear(shares := self.targets("receiver_lamps"))
        for index, lamp in enumerate(lamps):
            channel = {"channel": np.eye(4)[index].tolist()}
            self.draw(_SOFT_LAMP, shares, {**inputs, **lamp, **channel}, adds=True)
            yield (index + 1) / len(lamps)
        for index, grain in enumerate(_LAMP_GRAINS):
            more = {"stride": 1 << index, "grain": grain}
            self._filter(_BLUR_LAMPS, ["receiver_lamps"], {**inputs, **more})

    def add_indirect(self, program: Program, inputs: Mapping[str, Any], blurs: int) -> Steps[None]:
        """After `gather`. `program` is that of `indirect.frag`."""
        gathered = self._spare(2)[1]
        self.draw(program, [*self.targets("receiver_bounce", "receiver_mirror"), gathered], inputs)
        yield 0.5
        self._smooth("receiver_mirror", inputs, MIRROR_BLURS[:blurs])
        self._filter(_JOIN_MIRRORS, ["receiver_mirror"], {"gathered_mirror": gathered})
        yield 1.0

    def average_rays(
        self, program: Program, inputs: Mapping[str, Any], rays: int, blurs: int
    ) -> Steps[Texture]:
        """`program` sends one ray from each point, by a pattern that three blurs even out."""
        _clear(found := self.targets("found"))
        for ray in range(rays):
            self.draw(program, found, {**inputs, "ray": ray, "rays": rays}, adds=True)
            yield (ray + 1) / rays
        self._smooth("found", inputs, [0.0] * blurs)
        return self.samplers.pop("found")

    def targets(self, *names: str, texel: str = "RGBA16F") -> list[Texture]:
        """Those that are missing are made."""
        for name in names:
            if name not in self.samplers:
                self.samplers[name] = cleared_texture(*self.size, texel)
        return [self.samplers[name] for name in names]

    def forget(self, *names: str) -> None:
        for name in names:
            self.samplers.pop(name, None)

    def free_scratch(self) -> None:
        self._scratch = []

    def draw(
        self,
        program: Program,
        textures: list[Texture],
        inputs: Mapping[str, Any],
        adds: bool = False,
    ) -> None:
        """At each texel that has a point."""
        target = framebuffer(tuple(textures), self.depth)
        with target.bind(), clean_state():
            gpu.state.depth_test_set("GREATER")
            gpu.state.blend_set("ADDITIVE_PREMULT" if adds else "NONE")
            draw_fullscreen(bind(program, {**inputs, **self.samplers}))

    def _smooth(self, name: str, inputs: Mapping[str, Any], levels: Sequence[float]) -> None:
        """Average what neighbours' rays found. A level is the least roughness that it serves."""
        unread = {"receiver_normals": self.samplers.get("receiver_normals", self.samplers[name])}
        for index, roughness in enumerate(levels):
            more = {"stride": 1 << index, "least_roughness": roughness}
            self._filter(_SMOOTH, [name], {**inputs, **unread, **more})

    def _filter(self, program: Program, names: Sequence[str], inputs: dict[str, Any]) -> None:
        sources, results = self.targets(*names), self._spare(len(names))
        self.draw(program, results, inputs | {"firsts": sources[0], "seconds": sources[-1]})
        self._scratch[: len(names)] = sources
        self.samplers.update(zip(names, results, strict=True))

    def _spare(self, count: int) -> list[Texture]:
        self._scratch += [cleared_texture(*self.size) for _ in range(count - len(self._scratch))]
        return self._scratch[:count]


def _clear(textures: list[Texture], color: tuple[float, ...] = (0, 0, 0, 0)) -> None:
    target = framebuffer(tuple(textures))
    with target.bind():
        target.clear(color=color)


def cleared_texture(
    width: int, height: int, texel: str = "RGBA16F", color: tuple[float, ...] = (0, 0, 0, 0)
) -> Texture:
    """Texels without a point are never drawn, and may be read with no weight."""
    _clear([texture := new_texture(width, height, texel)], color)
    return texture
