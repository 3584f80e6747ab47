"""What is shipped beside the code: in the extension next to the package, in a wheel inside it."""

import tomllib
from pathlib import Path

_PACKAGE = Path(__file__).parent


def shipped(name: str) -> Path:
    return _PACKAGE / name if (_PACKAGE / name).exists() else _PACKAGE.parent / name


def version() -> str:
    return tomllib.loads(shipped("blender_manifest.toml").read_text("utf-8"))["version"]


def how_to_get(requirement: str, as_extension: str) -> str:
    """An extension may not send its users to pip, which would not reach Blender's Python anyway."""
    return as_extension if __name__.startswith("bl_ext.") else f"run `pip install {requirement}`"
