"""The command line: one parser for `pbr-occt`, `python -m` and `blender --command`."""

import argparse
import importlib
import signal
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from ...common import Cancelled, UserError
from ...formats.cad.cache import caching_meshes
from ...formats.cad.child import sharing_occt
from ...formats.cad.options import ReadOptions
from ...formats.cad.reader import reading_ahead
from ...formats.cad.signatures import KINDS
from ...shipped import version
from .. import startup
from . import signals
from .console import allow_any_text, tell
from .wildcards import expand_inputs

BAD_INPUT = 1
_COMMANDS = {
    "render": "render a model or a .blend file to an image",
    "parts": "list a model's parts, with their counts and appearances",
    "finishes": "list the finishes that --material can give",
    "bake": "bake an HDRI into image-based lighting",
    "check": "list what OCCT will drop or change of a scene",
    "export": "write a scene for an OCCT application",
    "selftest": "tell whether the graphics driver draws rightly",
}
_WITHOUT_BLENDER = ("bake", "finishes", "-h", "--help", "--version")


class _StoreOnce(argparse.Action):
    def __call__(self, parser: Any, namespace: Any, values: Any, option: str | None = None) -> None:
        """Nobody expects a picture for each number of samples, but one might for each view."""
        given = vars(namespace).setdefault("given", {})
        if given.setdefault(self.dest, repr(values)) != repr(values) and self.dest != "samples":
            tell(f"Warning: {option} is given more than once, and only the last counts")
        setattr(namespace, self.dest, values)


def run(arguments: Sequence[str], program: str = "pbr-occt", starts_blender: bool = False) -> int:
    allow_any_text()
    try:
        with signals.interruptible(), caching_meshes(_own_folder()), ExitStack() as head_start:
            # `bake` starts Blender by itself, for the files and options that need it.
            is_needed = arguments and arguments[0] not in _WITHOUT_BLENDER
            if starts_blender and (is_needed or startup.is_running()):
                _begin_reading(arguments, head_start)
                startup.start()
            return _run(arguments, program)
    except SystemExit as stop:  # argparse has printed the help, or what was wrong
        return int(stop.code or 0)
    except (UserError, OSError) as error:
        tell(f"{program}: {error}")
        return BAD_INPUT
    except (KeyboardInterrupt, Cancelled):
        tell(f"{program}: cancelled")
        return 128 + (signals.received[0][0] if signals.received else signal.SIGINT)


def _own_folder() -> Path | None:
    """An extension may write only into the folder that Blender keeps for it."""
    if not __name__.startswith("bl_ext."):
        return None
    extension = ".".join(__name__.split(".")[:3])
    return Path(importlib.import_module("bpy").utils.extension_path_user(extension, path="cache"))


def _begin_reading(arguments: Sequence[str], stack: ExitStack) -> None:
    """OCCT works while Blender starts. The parser needs Blender, so this guesses the usual."""
    first = Path(arguments[1] if len(arguments) > 1 else "")
    is_usual = not any(it.startswith(("--env", "--fin", "--no-fin")) for it in arguments)
    if first.suffix.lower() in KINDS and is_usual:
        stack.enter_context(sharing_occt())
        stack.enter_context(reading_ahead(first, ReadOptions("MEDIUM", True, True)))


def _run(arguments: Sequence[str], program: str) -> int:
    parser = argparse.ArgumentParser(
        program, description="OCCT PBR: instant, exact PBR in Blender."
    )
    parser.add_argument("--version", action="version", version=f"pbr-occt {version()}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in _COMMANDS.items():
        its_parser = commands.add_parser(name, help=summary, description=summary)
        if name in arguments[:1]:  # the others may need Blender, which need not be running
            module = importlib.import_module(f".{name}", __name__)
            its_parser.register("action", None, _StoreOnce)
            module.add_arguments(its_parser)
    parsed = parser.parse_args(arguments)
    expand_inputs(parsed)
    return module.run(parsed)
