"""OCCT PBR: a render engine for Blender, and a baker of image-based lighting."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .api import Picture


def picture(source: Any, **options: Any) -> "Picture":
    """Render a file, or a shape of OCP, CadQuery or build123d, with the options of `render`."""
    from .api import Picture

    return Picture(source, options)


def register() -> None:
    """Add the engine, its settings, operators and panels to Blender."""
    # Imported here so that `pbr_occt_addon.ibl` works without Blender.
    from .blender import registration

    registration.register()


def unregister() -> None:
    """Take out all that `register` added."""
    from .blender import registration

    registration.unregister()
