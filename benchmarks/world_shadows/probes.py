"""Single measurements of world shadows. Each loads its product once, as that takes long."""

import json
import os
import re
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

import bpy
import flip_evaluator
import numpy as np

import pbr_occt_addon
from pbr_occt_addon.blender.gpu.context import ensure_gpu
from pbr_occt_addon.blender.lighting.final import final_world
from pbr_occt_addon.blender.properties import read_options
from pbr_occt_addon.blender.studio.light import studio_mapping
from pbr_occt_addon.progress import finish
from pbr_occt_addon.render.film import Film
from pbr_occt_addon.render.geometry.draw_list import DrawList
from pbr_occt_addon.render.gpu.blocks import HALF_CEILING
from pbr_occt_addon.render.gpu.textures import framebuffer, new_texture
from pbr_occt_addon.render.pipelines.standard import StandardPipeline
from pbr_occt_addon.render.visibility.bake import VisibilityBake
from pbr_occt_addon.render.visibility.layout import lay_out
from pbr_occt_addon.scene.scene import Scene
from pbr_occt_addon.sync.images import gpu_texture
from pbr_occt_addon.sync.objects.cameras import camera_view
from pbr_occt_addon.sync.scene_reader import SceneReader

from .. import pictures
from ..equal_flip import Frame, read, tuned_cycles_at
from ..probes import MARK, _clocks, _nudged

IS_QUICK = bool(os.environ.get("PBR_OCCT_BENCH_QUICK"))
_REDRAWS = 15
_TEXEL_BYTES = {"RGBA32F": 16, "RGBA16F": 8, "RG32F": 8, "R16F": 2}  # the others have 4


def product(name: str) -> dict[str, float]:
    scene = pictures.build(name)
    reference = "cycles_24" if IS_QUICK else pictures.reference_of(name)
    name += ".half" * IS_QUICK
    percent = 50 if IS_QUICK else 100

    def render(renderer: str, size: int = percent) -> float:
        pictures.choose(scene, renderer)
        scene.render.resolution_percentage = size
        cpu = _clocks(bpy.ops.render.render)[2]
        bpy.data.images["Render Result"].save_render(str(pictures.path_of(name, renderer)))
        return cpu

    frames: dict[str, Frame] = {}

    def warm_frame(_: str, renderer: str) -> Frame:
        if renderer not in frames:
            if renderer in ("standard", "tuned_1"):
                render(renderer, 10 if renderer == "tuned_1" else percent)
            cpu = render(renderer)
            error = flip_evaluator.evaluate(read(name, reference), read(name, renderer), "LDR")[1]
            frames[renderer] = Frame(error, cpu, 0, 0)
        return frames[renderer]

    if not pictures.path_of(name, reference).exists():
        render(reference)
    ours = warm_frame(name, "standard")
    equal, equal_cpu = tuned_cycles_at(name, ours.flip, warm_frame)
    found = {"flip": ours.flip, "cpu": ours.cpu, "equal": equal, "equal_cpu": equal_cpu}
    return found | {"flip_of_two": warm_frame(name, "tuned_2").flip}


def costs(name: str) -> dict[str, float]:
    scene = pictures.build(name)
    scene.render.resolution_x, scene.render.resolution_y = 1280, 720
    scene.pbr_occt.use_world_shadows = False
    plain = [_clocks(_nudged(scene, bpy.ops.render.render))[2] for _ in range(4)][1:]
    ensure_gpu()
    content = SceneReader().update(bpy.context.evaluated_depsgraph_get())
    before = _resident()
    made, seconds = _baked(content)
    found = {"plain_frame": np.median(plain), "bake": seconds, "bytes": _resident() - before}
    redraws = _redraws(scene, content)
    found |= redraws | {"bytes": found["bytes"] + redraws["bytes"]}
    larger = _refined(content)
    found |= {"triangles": _triangles(content), "more_triangles": _triangles(larger)}
    del made
    return found | {"larger_bake": _baked(larger)[1]} | _after_changes(scene)


def _after_changes(scene: Any) -> dict[str, float]:
    """Frames with shadows that need no bake."""
    scene.pbr_occt.use_world_shadows = True
    bpy.ops.render.render()
    found = {"warm": _clocks(_nudged(scene, bpy.ops.render.render))[2]}
    studio_mapping(scene).inputs["Rotation"].default_value[2] += 0.1
    return found | {"turned": _clocks(bpy.ops.render.render)[2]}


def _baked(content: Scene) -> tuple[VisibilityBake, float]:
    geometry, made = DrawList(gpu_texture), []
    geometry.load(content)

    def bake() -> None:
        made.append(VisibilityBake(geometry, layout := lay_out(geometry)))
        finish(made[0].steps(geometry, layout))

    seconds = _clocks(bake)[2]
    return made[0], seconds


def _redraws(scene: Any, content: Scene) -> dict[str, float]:
    """With and without, in turns."""
    world, depsgraph = final_world(scene, scene.world), bpy.context.evaluated_depsgraph_get()
    color, depth = new_texture(1280, 720, "RGBA16F"), new_texture(1280, 720, "DEPTH24_STENCIL8")
    target, pipelines = framebuffer(color, depth), [StandardPipeline(gpu_texture) for _ in (0, 1)]

    def draw(is_on: bool) -> None:
        view = camera_view(scene.camera, depsgraph, 1280, 720)
        options = replace(read_options(scene), is_live=True, world_shadows=is_on)
        with target.bind():
            pipelines[is_on].prepare(content, world, options, view)
            pipelines[is_on].draw_draft(view, HALF_CEILING)
            target.read_color(0, 0, 1, 1, 4, 0, "FLOAT")

    for is_on in (False, True):  # as after a rest
        draw(is_on)
        pipelines[is_on].prepare_drafts(np.inf)
        view = camera_view(scene.camera, depsgraph, 1280, 720)
        list(pipelines[is_on].expose(Film(1280, 720), view, 1))
    times = [
        [_clocks(_nudged(scene, lambda it=it: draw(it)))[2] for it in (False, True)]
        for _ in range(_REDRAWS)
    ]
    plain, shadowed = np.median(times, axis=0).tolist()
    return {"plain_orbit": plain, "orbit": shadowed, "bytes": _bytes_beside_bake(pipelines[True])}


def _bytes_beside_bake(pipeline: Any) -> int:
    """Of the cards and the ground's maps."""
    cards, ground = pipeline._world_shadows._cards, pipeline._world_shadows._ground
    named = cards.samplers | cards.receivers.samplers | cards.for_moving_view() | ground.samplers
    maps = ground.light, ground.colors, ground.darkness, ground.with_sheen
    textures = {id(it): it for it in (*named.values(), cards.receivers.depth, *maps)}.values()
    return sum(it.width * it.height * _TEXEL_BYTES.get(it.format, 4) for it in textures)


def _refined(content: Scene) -> Scene:
    """The same shapes, with each triangle cut into nine."""
    corners = np.array([(3 - i - j, i, j) for i in range(4) for j in range(4 - i)], np.float32) / 3
    cuts = [(0, 4, 1), (1, 5, 2), (2, 6, 3), (4, 7, 5), (5, 8, 6), (7, 9, 8)]
    cuts += [(1, 4, 5), (2, 5, 6), (5, 7, 8)]
    groups = []
    for group in content.groups:
        mesh = group.model.mesh
        whole = np.concatenate(list(mesh.parts.values()))
        positions, normals = (
            (corners @ it[whole]).reshape(-1, 3) for it in (mesh.positions, mesh.normals)
        )
        triangles = (10 * np.arange(len(whole))[:, None, None] + cuts).astype(np.int32)
        ends = np.cumsum([len(it) for it in mesh.parts.values()])[:-1]
        parts = [it.reshape(-1, 3) for it in np.split(triangles, ends)]
        fine = replace(
            mesh,
            digest=mesh.digest + b"fine",
            positions=positions,
            normals=normals,
            parts=dict(zip(mesh.parts, parts, strict=True)),
            welds=None,
            triangle_count=9 * len(whole),
        )
        groups.append(
            group._replace(model=group.model._replace(mesh=fine)) if len(whole) > 2 else group
        )
    return replace(content, groups=tuple(groups))


def _triangles(content: Scene) -> int:
    return sum(it.model.mesh.triangle_count * (it.stop - it.start) for it in content.groups)


def _resident() -> int:
    """A software driver's textures are in it."""
    return int(re.findall(r"VmRSS:\s*(\d+)", Path("/proc/self/status").read_text())[0]) * 1024


if __name__ == "__main__":
    pbr_occt_addon.register()
    print(f"\n{MARK}{json.dumps(globals()[sys.argv[1]](*sys.argv[2:]))}", flush=True)
    os._exit(0)
