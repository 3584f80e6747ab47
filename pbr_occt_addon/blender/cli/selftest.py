"""`pbr-occt selftest`"""

import argparse
import re

from ..selftest import report
from ..selftest.cases import CASES
from .console import blender_silenced

HAS_FAILED = 4
_QUOTED_LINES = 20  # of what Blender said while a scene went wrong, such as a compiler's errors
_OUTER_FRAMES = re.compile(r"(?:  File .*\n(?:    .*\n)*)+(?=  File )")  # of a traceback


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = f"The exit status is 0 if every scene is right, and otherwise {HAS_FAILED}."


def run(arguments: argparse.Namespace) -> int:
    """Each line is printed at once, so that a crash leaves the report up to there."""
    with blender_silenced():
        heading = report.heading()
    print(*heading, sep="\n", flush=True)
    failures = 0
    for case in CASES:
        with blender_silenced() as chatter:
            outcome, said = report.outcome(case), chatter()
        print(outcome, flush=True)
        if outcome.startswith(report.FAILED):
            failures += 1
            for line in _OUTER_FRAMES.sub("", said.replace("\r", "")).splitlines()[:_QUOTED_LINES]:
                print(f"{'':{len(report.FAILED)}}| {line}")
    print(report.verdict(failures, len(CASES)))
    return HAS_FAILED if failures else 0
