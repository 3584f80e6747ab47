"""`pbr-occt finishes`"""

import argparse
from itertools import groupby

from ..studio.finishes.catalogue import FINISHES


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Give one to parts with `pbr-occt render --material PATTERN=FINISH[:HEX]`."


def run(arguments: argparse.Namespace) -> int:
    for group, finishes in groupby(FINISHES.values(), lambda it: it.group):
        print(f"{group}:", *(f"  {it.name:<20}{it.summary}" for it in finishes), sep="\n")
    return 0
