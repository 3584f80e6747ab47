"""Finds OCCT's wheel. Another add-on may have brought, and loaded, a version that does not fit."""

import sys
from pathlib import Path

from ...shipped import how_to_get

VERSION = "8.0"
_HOW = how_to_get('".[cad]"', "install the extension's `-cad-` zip for your platform and Blender")
NO_LIBRARY = f"CAD files need OCCT: {_HOW}"


def library_folder() -> Path | None:
    """The folder that holds `OCP`: one of the right version, or else any."""
    loaded = getattr(sys.modules.get("OCP"), "__file__", None)
    places = [*map(Path, sys.path), *([Path(loaded).parents[1]] if loaded else [])]
    places = [it.absolute() for it in places if any(it.glob("OCP*"))]
    fitting = (it for it in places if any(it.glob(f"cadquery_ocp*-{VERSION}.*.dist-info")))
    return next(fitting, places[0] if places else None)


def has_library() -> bool:
    return library_folder() is not None


def misfit() -> str:
    """In the child: why the library that it was given cannot be used, or nothing."""
    try:
        import OCP
    except ImportError as error:
        found = f"does not load ({error})"
    else:
        version = getattr(OCP, "__version__", "an old version")
        if version.startswith(f"{VERSION}."):
            return ""
        found = f"is {version}"
    return (
        f"needs OCP {VERSION}, but the one in {library_folder()} {found}. If another add-on "
        "brought it, remove that add-on, and install this one again"
    )
