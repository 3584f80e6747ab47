"""What an Attribute node of type Object or Instancer reads."""

from typing import Any

from ...scene.material import Attribute

Rgba = tuple[float, ...]


def property_values(obj: Any, owner: Any, needs: tuple[Attribute, ...]) -> dict[Attribute, Rgba]:
    """`owner` is the object's instancer, or else the object."""
    return {
        it: _first(_holders(obj, owner if it.kind == "INSTANCER" else obj), it.name)
        for it in needs
        if it.kind in ("OBJECT", "INSTANCER")
    }


def custom_numbers(obj: Any) -> tuple[tuple[str, Rgba | None], ...]:
    """To tell when one has been edited."""
    return tuple((name, _as_rgba(value)) for name, value in obj.items())


def _holders(obj: Any, owner: Any) -> tuple[Any, ...]:
    """In the order in which Cycles asks them."""
    if owner == obj:
        return obj, obj.data
    return *(it.settings for it in owner.particle_systems), owner, obj, obj.data


def _first(holders: tuple[Any, ...], name: str) -> Rgba:
    return next(filter(None, (_value(it, name) for it in holders)), (0, 0, 0, 0))


def _value(holder: Any, name: str) -> Rgba | None:
    """A custom property, or else one of Blender's by its path."""
    if name in holder:
        return _as_rgba(holder[name])
    try:
        return _as_rgba(holder.path_resolve(name)) if name else None
    except ValueError:  # it has no such property
        return None


def _as_rgba(value: Any) -> Rgba | None:
    if isinstance(value, int | float):
        return value, value, value, 1
    numbers = tuple(value) if hasattr(value, "__len__") and 0 < len(value) <= 4 else ()
    if not numbers or not all(isinstance(it, int | float) for it in numbers):
        return None
    return numbers + (0, 0, 0, 1)[len(numbers) :]
