"""Section planes: each is an empty, through whose X and Y axes the model is cut."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import bpy
import numpy as np

from ...common import Array, InputError
from ...sync.sections.planes import MOST_PLANES, UNCUT, eye_of, plane_row, sections_of
from .contents import Contents, read_contents
from .owned import add_object
from .parts.patterns import Names
from .parts.showing import is_part

AXES = ("X", "Y", "Z")
_TURNS = {"X": (0, math.pi / 2, 0), "Y": (math.pi / 2, 0, 0), "Z": (0, 0, 0)}  # to face +X, -Y, +Z


class Section(NamedTuple):
    axis: str
    fraction: float = 0.5


def parse_section(text: str) -> Section:
    axis, equals, number = text.upper().partition("=")
    try:
        fraction = float(number) if equals else 0.5
    except ValueError:
        fraction = math.nan
    if axis not in AXES or not 0 <= fraction <= 1:
        raise InputError("give x, y or z, and perhaps a fraction from 0 to 1, as in y=0.25")
    return Section(axis, fraction)


def add_section(scene: Any, section: Section) -> Any:
    """At that fraction of the way along the bounds of the whole model. Returns its object."""
    items = scene.pbr_occt.sections
    for index in reversed(range(len(items))):
        if not (items[index].plane and items[index].plane.users_collection):
            items.remove(index)
    if len(items) >= MOST_PLANES:
        raise InputError(f"a scene can have {MOST_PLANES} sections, and this one has them")
    points = read_contents(scene, in_viewport=True).points
    if not len(points):
        raise InputError("there is no model to cut")
    low, high, index = points.min(axis=0), points.max(axis=0), AXES.index(section.axis)
    place = (low + high) / 2
    place[index] = low[index] + section.fraction * (high[index] - low[index])
    plane = add_object(scene, f"Section {section.axis}", None)
    plane.location, plane.rotation_euler = place, _TURNS[section.axis]
    plane.empty_display_type, plane.empty_display_size = "CUBE", 0.55 * (high - low).max()
    plane.scale.z = 1e-3
    items.add().plane = plane
    bpy.context.view_layer.update()  # type: ignore[union-attr]
    return plane


def remove_section(scene: Any, index: int) -> None:
    plane = scene.pbr_occt.sections[index].plane
    scene.pbr_occt.sections.remove(index)
    if plane:
        bpy.data.objects.remove(plane)


def set_uncut(scene: Any, objects: Any, is_uncut: bool) -> int:
    """For these and all below them. Returns how many parts those are."""
    parts = list(filter(is_part, Names(scene.objects).below(objects)))
    for obj in parts:
        obj[UNCUT] = is_uncut
        obj.update_tag(refresh={"OBJECT"})
    return len(parts)


def what_is_left(scene: Any, contents: Contents, toward_eye: Any) -> Array | None:
    """For framing. Of a part that is cut, the points that go are laid on the planes.

    None if there is no section, or if they leave nothing.
    """
    rows = [plane_row(it, it.plane, np.append(toward_eye, 0)) for it in sections_of(scene)]
    left = [np.empty((0, 3))]
    for points, is_uncut in contents.uses() if rows else ():
        stays = np.isfinite(points).all(axis=(1, 2))
        for row in rows:
            heights = (row[:3] @ points + row[3]) * ~is_uncut[:, None]
            stays &= is_uncut | (heights.min(axis=1, initial=0) < 0)
            points = points - heights.clip(0)[:, None] * row[:3, None]
        left.append(points[stays].swapaxes(1, 2).reshape(-1, 3))
    return np.concatenate(left) if any(map(len, left)) else None


@contextmanager
def sides_held(scene: Any) -> Iterator[None]:
    """For a turntable, in which the side that goes must not jump as the camera passes."""
    following = [it for it in sections_of(scene) if it.side == "CAMERA"]
    for section in following:
        row = plane_row(section, section.plane, eye_of(scene.camera))
        section.side = "FRONT" if row @ plane_row(section, section.plane, None) > 0 else "BACK"
    try:
        yield
    finally:
        for section in following:
            section.side = "CAMERA"
