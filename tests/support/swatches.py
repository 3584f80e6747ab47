"""Renders many small node set-ups in one picture, with the engine and with Cycles."""

import math

import bpy
import numpy as np

from . import build, images

TILE = 24  # pixels
LIFT = 4.0  # added to what is shown, to tell it from the black background


class Swatch:
    """One case: an object in its own tile, whose material shows a socket as emission."""

    def __init__(self, location, material=None):
        self.location = location
        self.material = material or build.material("Emission")
        self.material.cycles.emission_sampling = "NONE"
        self.tree = self.material.node_tree
        self.object = None
        self.tolerance = 0.004
        self.share = 0.97  # the rest may straddle an edge

    def node(self, kind, inputs=None, **settings):
        return build.node(self.tree, kind, inputs, **settings)

    def out(self, kind, inputs=None, output=None, **settings):
        """A new node's named output, or else its first visible one."""
        outputs = self.node(kind, inputs, **settings).outputs
        return next(s for s in outputs if s.enabled and output in (None, s.name, s.identifier))

    def sweep(self, index=0, low=-2.0, high=2.0):
        """A vector whose components each run over the range, in a way that `index` picks."""
        slopes = np.roll([(0.93, 0.07), (0.11, 0.89), (-0.58, 0.42)], index, axis=0)
        uv = self.out("TexCoord", output="UV")
        start, parts = low + 0.0137 * index, {}  # so that no two sweeps tie
        for axis, (u, v) in enumerate(slopes * (high - low)):
            u, v = (v, u) if index % 2 else (u, v)
            inputs = {0: uv, 1: (u, v, 0)}
            slope = self.out("VectorMath", inputs, operation="DOT_PRODUCT")
            parts[axis] = self.out("Math", {0: slope, 1: start - min(u, 0) - min(v, 0)})
        return self.out("CombineXYZ", parts)

    def number(self, index=0, low=-2.0, high=2.0):
        return self.node("SeparateXYZ", {0: self.sweep(0, low, high)}).outputs[index]

    def shape(self, kind="plane", **settings):
        size = {"size": 1} if kind in ("plane", "grid") else {}
        self.object = build.primitive(
            kind, self.material, location=self.location, **(size | settings)
        )
        return self.object

    def ball(self, scale=(1, 1, 1), smooth=True):
        ball = self.shape("uv_sphere", smooth=smooth, radius=0.48, segments=16, ring_count=8)
        ball.rotation_euler, ball.scale = (0.9, 0.4, 0.3), scale
        return ball

    def choose(self, socket, elsewhere):
        """`socket` on this swatch, and `elsewhere` on the others that share its material."""
        here = {0: self.out("ObjectInfo", output="Location"), 1: self.location}
        away = self.out("VectorMath", here, operation="DISTANCE")
        return self.out("Mix", {0: away, 4: socket, 5: elsewhere}, data_type="VECTOR")

    def show(self, socket):
        if socket.type != "SHADER":
            lifted = self.out("VectorMath", {0: socket, 1: (LIFT,) * 3})
            socket = self.out("Emission", {"Color": lifted})
        self.tree.links.new(socket, self.tree.nodes["Output"].inputs["Surface"])


class Sheet:
    """`cases` maps names to functions that take a `Swatch` and return the socket to show.

    `per_material` cases share a shader, which saves compiling one for each.
    """

    def __init__(
        self, cases, perspective=False, world=(0, 0, 0), per_material=1, working_space=None
    ):
        bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True, load_ui=False)
        if working_space:
            bpy.ops.wm.set_working_color_space(working_space=working_space)
        scene = bpy.context.scene
        scene.render.engine = "PBR_OCCT"
        scene.render.dither_intensity = 0
        scene.pbr_occt.samples = 1
        build.world(world)
        side = math.ceil(math.sqrt(len(cases)))
        scene.render.resolution_x = scene.render.resolution_y = side * TILE
        middle = ((side - 1) / 2, -(side - 1) / 2)
        lens = {"lens": 36 * 4} if perspective else {"type": "ORTHO", "ortho_scale": side}
        build.camera((*middle, 4 * side), **lens).rotation_euler = (0, 0, 0)

        self._tiles, material, shown = {}, None, None
        for index, (name, case) in enumerate(cases.items()):
            row, column = divmod(index, side)
            shares = index % per_material > 0
            swatch = Swatch((column, -row, 0), material if shares else None)
            shown = swatch.choose(case(swatch), shown) if shares else case(swatch)
            swatch.show(shown)
            material = swatch.material
            if swatch.object is None:
                swatch.shape()
            area = np.s_[row * TILE : (row + 1) * TILE, column * TILE : (column + 1) * TILE, :3]
            self._tiles[name] = (area, swatch.tolerance, swatch.share)
        self._ours = images.render()
        self._cycles = images.render_cycles()

    def check(self, name):
        area, tolerance, share = self._tiles[name]
        ours, cycles = self._ours[area], self._cycles[area]
        drawn = ~(np.maximum(ours, cycles).max(axis=-1) <= 0)
        assert drawn.mean() > 0.1, "the tile is too dark to judge"
        allowed = tolerance * np.maximum(1, abs(cycles - LIFT) * (cycles > LIFT))
        agreed = (abs(ours - cycles) <= allowed).all(axis=-1)[drawn].mean()
        worst = np.unravel_index(abs(ours - cycles).max(axis=-1).argmax(), drawn.shape)
        assert agreed >= share, (
            f"{agreed:.0%} agree; at worst {ours[worst] - LIFT} for {cycles[worst] - LIFT}"
        )


def options(kind, setting):
    """Every choice that this Blender offers for a node's setting."""
    properties = getattr(bpy.types, "ShaderNode" + kind).bl_rna.properties
    return [item.identifier for item in properties[setting].enum_items]


class Cases(dict):
    def add(self, *variants):
        """Register a function of a `Swatch`, once for each variant of its other arguments."""

        def register(function):
            for variant in variants or [()]:
                args = variant if isinstance(variant, tuple) else (variant,)
                name = "-".join([function.__name__, *map(str, args)])
                self[name] = lambda swatch, args=args: function(swatch, *args)
            return function

        return register
