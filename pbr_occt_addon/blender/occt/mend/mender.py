"""Decides from the check's findings what to bake, and puts the results on the stand-ins."""

from collections import defaultdict
from typing import Any, NamedTuple

import bpy
import numpy as np

from ....common import Array
from ....formats.plain_material import PlainMaterial
from ....progress import Steps, in_turn
from ....scene.scene import INSTANCE_SHAPE
from ....sync.mesh.columns import column
from ....sync.objects.instances import instance_randoms, matrix_rows, object_traits
from ....sync.occt.check.rules import Finding
from .baker import LARGEST_MAP, Baked, Baker
from .faces import Faces, read_corners
from .report import Outcome

# A bake ends these faults of a material,
_BAKED_AWAY = {
    *("nodes", "shader", "default-material", "vertex-colors", "texture-transform", "sampler"),
    *("color-space", "map-strength", "unused-alpha"),
}
# lessens these,
_EASED = {
    "emission-strength": "each channel of its emission now stops at 1, as on a screen",
    "metal-alpha": "it is cut out where it is wholly clear, but opaque where it is partly so",
    "blending": "its colour is brightened against the double fade, as far as white, but it "
    "blends unsorted and casts no shadow",
    "transmission": "its transmission has become blended alpha, which neither tints nor bends",
}
# and would only fix a wrong picture in place with these.
_UNBAKEABLE = {"missing-image", "image-source"}
_UV_RULES = {"uv-map", "mirrored-uvs", "flat-uvs"}
_DEEDS = {
    "area-lamp": "a wide spot of the same brightness stands in for it, with shadows only in its "
    "middle 45 degrees",
    "negative-scale": "its mirroring is applied to a copy of its mesh",
    "no-material": "its faces that have no material are grey, as in Blender",
    "uv-map": "the UV map that its images use is now the first",
    "mirrored-uvs": "its faces with mirrored UVs have a normal map that suits them",
    "flat-uvs": "its faces without UVs no longer turn black",
}
_USUAL_ATLAS, _SMALLEST_ATLAS = 1024, 32
_ATLAS_BUDGET = 2 * LARGEST_MAP**2  # texels in all, which bounds the time and the file's size


class _Job(NamedTuple):
    baker: Baker
    faces: Faces
    mesh: Any  # the stand-in's


class Mender:
    """`remove` must follow, whatever happens."""

    def __init__(self, findings: list[Finding]) -> None:
        self._findings = findings
        self._rules: dict[tuple[str, str], set[str]] = defaultdict(set)
        for finding in findings:
            self._rules[finding.kind, finding.name].add(_rule_of(finding))
        self._bakers: dict[Any, Baker] = {}
        self._jobs: list[_Job] = []
        self._unmended: set[str] = set()  # objects with a material that cannot be baked
        self._placeholders: dict[int, tuple[Any, PlainMaterial]] = {}

    @property
    def materials(self) -> dict[str, PlainMaterial]:
        """By the name of the empty material that holds each one's place."""
        return {holder.name: plain for holder, plain in self._placeholders.values()}

    def variant(self, item: Any) -> Any:
        """Equal for the instances of a mesh that can share its bakes."""
        bakers = self._bakers_of(item.object)
        if any(it.dependence.on_placement for it in bakers.values()):
            return _instance(item).tobytes()
        has_bump = any(it.dependence.on_scale for it in bakers.values())
        return tuple(bakers), has_bump and f"{item.matrix_world.median_scale:.3g}"

    def read(self, item: Any, mesh: Any) -> None:
        """`mesh` is a copy of the item's, and has not been changed yet."""
        obj = item.object
        if bakers := self._bakers_of(obj):
            needs = {need for baker in bakers.values() for need in baker.needs}
            corners = read_corners(obj, mesh if obj.data.is_editmode else obj.data, needs)
            slots = _face_slots(mesh)
            for slot, baker in bakers.items():
                if (chosen := slots == slot).any():
                    self._jobs.append(_Job(baker, Faces(corners, chosen, _instance(item)), mesh))

    def bake_steps(self) -> Steps[None]:
        tiled = [job.baker.tiled_uvs(job.faces) for job in self._jobs]
        wanted = [0 if it else _atlas_size(job) for job, it in zip(self._jobs, tiled, strict=True)]
        limit = LARGEST_MAP
        while limit > _SMALLEST_ATLAS and (np.minimum(wanted, limit) ** 2).sum() > _ATLAS_BUDGET:
            limit //= 2
        works = [
            baker.tile_steps(faces, *uvs) if uvs else baker.atlas_steps(faces, min(size, limit))
            for (baker, faces, _), uvs, size in zip(self._jobs, tiled, wanted, strict=True)
        ]
        for job, baked in zip(self._jobs, (yield from in_turn(works)), strict=True):
            self._apply(job, baked)

    def outcomes(self, more: list[Finding]) -> list[Outcome]:
        bakers = {job.baker.name: job.baker for job in self._jobs}
        found = [self._outcome(it, bakers) for it in self._findings + more]
        for name, baker in bakers.items():
            found += [Outcome("Partly mended", "Material", name, it) for it in baker.shortfalls]
        return sorted(dict.fromkeys(found), key=Outcome.rank)

    def remove(self) -> None:
        bpy.data.batch_remove([holder for holder, _ in self._placeholders.values()])

    def _outcome(self, finding: Finding, bakers: dict[str, Baker]) -> Outcome:
        rule, subject = _rule_of(finding), (finding.kind, finding.name)
        if finding.kind == "Material" and finding.name in bakers:
            if rule in _EASED:
                return Outcome("Partly mended", *subject, _EASED[rule])
            if rule in _BAKED_AWAY:
                rules = ", ".join(sorted(self._rules[subject] & _BAKED_AWAY))
                deeds = " and ".join(bakers[finding.name].deeds)
                return Outcome("Mended", *subject, f"baked into {deeds} ({rules})")
        elif rule in _DEEDS and not (rule in _UV_RULES and finding.name in self._unmended):
            return Outcome("Mended", *subject, _DEEDS[rule])
        return Outcome("Not mended", *subject, f"{finding.effect}. {finding.remedy}")

    def _bakers_of(self, obj: Any) -> dict[int, Baker]:
        """By slot, for those that need a bake."""
        own, found = self._rules["Object", obj.name_full], {}
        for slot, material in enumerate([it.material for it in obj.material_slots] or [None]):
            rules = self._rules["Material", material.name_full] if material else set()
            is_faulty = material is None or rules & (_BAKED_AWAY | _EASED.keys())
            if not (is_faulty or own & {*_UV_RULES, "negative-scale"}):
                continue
            key = material and material.original.session_uid
            if key not in self._bakers:
                self._bakers[key] = Baker.of(material)
            baker = self._bakers[key]
            has_normal_map = any(it.kind == "TANGENT" for it in baker.material.attributes)
            if is_faulty or has_normal_map or ("uv-map" in own and baker.material.textures):
                if rules & _UNBAKEABLE or baker.dependence.on_camera:
                    self._unmended.add(obj.name_full)
                else:
                    found[slot] = baker
        return found

    def _apply(self, job: _Job, baked: Baked) -> None:
        mesh, (uvs, materials) = job.mesh, baked
        layer = mesh.uv_layers[0] if mesh.uv_layers else mesh.uv_layers.new()
        first = column(layer.uv, "vector", 2)
        first[job.faces.corners] = uvs[job.faces.corners]
        layer.uv.foreach_set("vector", first.ravel())
        slots = _face_slots(mesh)
        for plain, chosen in materials:
            if id(plain) not in self._placeholders:
                holder = bpy.data.materials.new(f"~{len(self._placeholders):09}")
                self._placeholders[id(plain)] = holder, plain
            slots[chosen] = len(mesh.materials)
            mesh.materials.append(self._placeholders[id(plain)][0])
        mesh.polygons.foreach_set("material_index", slots)


def _rule_of(finding: Finding) -> str:
    is_glass = (finding.rule, finding.detail) == ("input", "Transmission Weight")
    return "transmission" if is_glass else finding.rule


def _face_slots(mesh: Any) -> Array:
    slots = column(mesh.polygons, "material_index", 1, np.int32)[:, 0]
    return slots.clip(0, max(len(mesh.materials) - 1, 0))


def _instance(item: Any) -> Array:
    row = np.array(matrix_rows(item.matrix_world) + object_traits(item.object), np.float32)
    row = row.reshape(INSTANCE_SHAPE)
    if item.parent:
        row[4, 0] = instance_randoms([item.random_id])[0]
    return row


def _atlas_size(job: _Job) -> int:
    """Room for its images, which new UVs use less well, and for a few texels on each triangle."""
    images = 2 * max(job.baker.dependence.size)
    side = max(_USUAL_ATLAS, images, 4 * len(job.faces.triangles) ** 0.5)
    return min(2 ** int(np.ceil(np.log2(side))), LARGEST_MAP)
