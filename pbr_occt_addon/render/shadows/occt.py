"""Shadow maps as OCCT fits and draws them: one for each sun and spot, whatever the camera."""

import math

import numpy as np

from ...common import Array
from ...scene.lamp import Lamp, LampKind
from ...scene.scene import Scene
from ...scene.view import View
from ..geometry.boxes import Boxes
from ..geometry.draw_list import DrawList
from ..gpu import compat
from ..gpu.blocks import pack_frame
from ..passes.mesh_pass import DrawEncoder, MeshPass
from ..passes.mesh_programs import MeshShader
from .atlas import ShadowAtlas
from .views import ShadowView

# OCCT's own: its default map size, and the cameras that it fits to a sun and a spot.
_TEXELS = 1024
_SUN_MARGIN = 1.1
_SPOT_SLOPE = math.tan(math.radians(45 / 2))
_SPOT_NEAR = 1.0
_MOST_MEASURED = 4_000_000  # vertices; beyond, instances are measured by their own boxes


class OcctShadowAtlas(ShadowAtlas):
    def __init__(self) -> None:
        super().__init__()
        self._measured: tuple[Scene, Boxes] | None = None
        self._depth_in_color = in_color = not compat.can_write_depth()
        self._caster = MeshShader(
            "occt/caster.frag",
            frozenset({"UNLIT", "DEPTH_IN_COLOR"} if in_color else {"UNLIT"}),
            writes_color=in_color,
            writes_depth=not in_color,
        )

    def _choose_views(self, geometry: DrawList, view: View) -> list[ShadowView]:
        lamps = [lamp for lamp in geometry.scene.lamps if lamp.casts_shadow and geometry.draws]
        self.spans = {lamp: (index, 1, False) for index, lamp in enumerate(lamps)}
        if not lamps:
            return []
        if self._measured is None or self._measured[0] is not geometry.scene:
            self._measured = geometry.scene, _scene_box(geometry)
        box = self._measured[1]
        return [(_sun_view if it.kind is LampKind.SUN else _spot_view)(it, box) for it in lamps]

    def _content(self, geometry: DrawList, view: ShadowView) -> int:
        sides = tuple(material.cull_back for material in geometry.scene.materials.values())
        boxes = geometry.boxes.seen_by(view.camera)
        return hash((int(self._fingerprints[boxes].sum()), sides))

    def _draw_casters(self, geometry: DrawList, camera: View) -> None:
        """Blended surfaces cast no shadow, and nor does the back of a single-sided face."""
        blocks = {"frame": pack_frame(camera)}
        shading = MeshPass(self._caster.for_material, blocks, culls_on_screen=True)
        encoder = DrawEncoder(geometry, shading)
        for index in np.flatnonzero(
            ~geometry.blended & geometry.run_boxes.seen_by(camera)[geometry.runs]
        ):
            draw = geometry.draws[index]
            encoder.draw(draw, "BACK" if geometry.material_of(draw).cull_back else "NONE")


def _scene_box(geometry: DrawList) -> Boxes:
    """Around the vertices themselves: a looser box would move every texel of a sun's map."""
    lows, highs = geometry.boxes.spans(np.zeros(3), np.eye(3))
    budget = _MOST_MEASURED
    for model, _, start, stop in geometry.scene.groups:
        cost = len(model.mesh.positions) * (stop - start)
        if cost <= budget:
            budget -= cost
            rows = geometry.scene.instances[start:stop, :3]
            points = rows[..., :3] @ model.mesh.positions.T + rows[..., 3:]
            lows[start:stop] = np.fmax(lows[start:stop], points.min(axis=2))
            highs[start:stop] = np.fmin(highs[start:stop], points.max(axis=2))
    return Boxes.between(lows.min(axis=0, keepdims=True), highs.max(axis=0, keepdims=True))


def _sun_view(lamp: Lamp, box: Boxes) -> ShadowView:
    forward, up = _axes(lamp)
    width, height, depth = abs(np.array([np.cross(forward, up), up, forward])) @ box.extents[0]
    depth += 1e-5 * (np.abs(box.centres).max() + box.extents.max()) + 1e-9  # for rounding
    half = _SUN_MARGIN * max(width, height, 1e-9)
    origin = tuple(box.centres[0].tolist())
    return ShadowView(origin, tuple(forward), False, half, -depth, depth, _TEXELS, tuple(up))


def _spot_view(lamp: Lamp, box: Boxes) -> ShadowView:
    forward, up = _axes(lamp)
    reach = box.distances(np.array(lamp.position))[0] + 2 * np.linalg.norm(box.extents)
    depths = _SPOT_NEAR, max(float(reach), 1.001 * _SPOT_NEAR)
    return ShadowView(lamp.position, tuple(forward), True, _SPOT_SLOPE, *depths, _TEXELS, tuple(up))


def _axes(lamp: Lamp) -> tuple[Array, Array]:
    """Forward, and an up that is as near to +Y as it can be."""
    forward = -np.array(lamp.axes[2])
    right = np.cross(forward, (0, 1, 0) if math.hypot(*forward[::2]) > 1e-12 else (1, 0, 0))
    up = np.cross(right, forward)
    return forward, up / np.linalg.norm(up)
