"""The command line: one parser for `pbr-occt`, `python -m` and `blender --command`."""

import argparse
import importlib
from collections.abc import Sequence

from ...common import Cancelled, UserError
from ...shipped import version
from .console import allow_any_text, tell
from .wildcards import expand_inputs

BAD_INPUT = 1
INTERRUPTED = 130
_COMMANDS = {
    "render": "render a model or a .blend file to an image",
    "bake": "bake an HDRI into image-based lighting",
    "check": "list what OCCT will drop or change of a scene",
    "export": "write a scene for an OCCT application",
    "selftest": "tell whether the graphics driver draws rightly",
}


def run(arguments: Sequence[str], program: str = "pbr-occt") -> int:
    allow_any_text()
    parser = argparse.ArgumentParser(
        program, description="OCCT PBR: instant, exact PBR in Blender."
    )
    parser.add_argument("--version", action="version", version=f"pbr-occt {version()}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in _COMMANDS.items():
        its_parser = commands.add_parser(name, help=summary, description=summary)
        if name in arguments[:1]:  # the others may need Blender, which need not be running
            module = importlib.import_module(f".{name}", __name__)
            module.add_arguments(its_parser)
    try:
        parsed = parser.parse_args(arguments)
        expand_inputs(parsed)
        return module.run(parsed)
    except SystemExit as stop:  # argparse has printed the help, or what was wrong
        return int(stop.code or 0)
    except (UserError, OSError) as error:
        tell(f"{program}: {error}")
        return BAD_INPUT
    except (KeyboardInterrupt, Cancelled):
        tell(f"{program}: cancelled")
        return INTERRUPTED
