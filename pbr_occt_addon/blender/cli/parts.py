"""`pbr-occt parts`"""

import argparse
import csv
import io
import re
import sys
from pathlib import Path

from ...common import printable
from ..cad.objects import color_name
from ..cad.options import CadOptions
from ..cad.records import read_part
from ..loading.formats import ANY_FORMAT
from ..studio.finishes.appearances import finish_for
from ..studio.parts.listing import Entry, Listing
from .scenes import load_scene

_COLUMNS = ("level", "type", "name", "count", "total", "appearances", "assembly", "file")
# What a spreadsheet would take for a formula, a number, a date, a time or a truth value.
_NOT_TEXT = re.compile(
    r"""(?ix) \s*[=+\-@']
    | \s*( [\d\s.,:/%$€£()-]*\d[\d\s.,:/%$€£()-]*(e[-+]?\d+|[ap]m)? | true | false
    | [\d\s./-]*(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[\s./-]*\d[\d\s,./-]*
    | \d+[\s./-]*(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec) )\s*$"""
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("scene", type=Path, metavar="FILE", help=ANY_FORMAT)
    parser.add_argument("--csv", action="store_true", help="print a table for a spreadsheet")


def run(arguments: argparse.Namespace) -> int:
    options = CadOptions("COARSE", use_finishes=True, separate_bodies=True)
    listing = Listing(load_scene(arguments.scene, options))
    if arguments.csv:
        _print_table(listing)
        return 0
    for entry in listing.entries:
        has_bodies = any(it != entry.obj and it.parent == entry.obj for it in entry.meshes)
        looks = "" if has_bodies or not entry.meshes else f"  [{', '.join(_appearances(entry))}]"
        count = f" x{entry.count}" * (entry.count > 1)
        print("  " * len(entry.path) + printable(f"{entry.name}{count}{looks}"))
    uses = sum(it.total for it in listing.entries if it.role != "body" and it.meshes)
    print(f"{uses} {'part' if uses == 1 else 'parts'}, {len(listing.parts)} different")
    return 0


def _print_table(listing: Listing) -> None:
    writer = csv.writer(table := io.StringIO(), lineterminator="\n")
    writer.writerow(_COLUMNS)
    for entry in listing.entries:
        part = listing.parts.get(entry.kind) if entry.role != "body" else None
        texts = "; ".join(_appearances(entry)), " > ".join(entry.path)
        file = f"{part.file_name}.png" if part else ""
        counts = entry.count, entry.total
        writer.writerow(
            (
                len(entry.path),
                entry.role,
                _as_text(entry.name),
                *counts,
                *map(_as_text, texts),
                file,
            )
        )
    text = table.getvalue()
    # Without this mark, Excel reads a file in the code page of its Windows.
    is_marked = not (text.isascii() or sys.stdout.isatty()) and "utf" in sys.stdout.encoding.lower()
    print("\ufeff" * is_marked + text, end="")


def _as_text(text: str) -> str:
    text = printable(text)
    return f"'{text}" if _NOT_TEXT.match(text) else text


def _appearances(entry: Entry) -> list[str]:
    found = []
    for obj in entry.meshes:
        if not (part := read_part(obj)):
            found += [slot.material.name for slot in obj.material_slots if slot.material]
        for color in part.colors if part else ():
            finish = color and finish_for(color.name, color.rgba[:3])
            name = color.name if color and color.name else color_name(color)
            found.append(f"{name} = {finish.name}" if finish else name)
    return list(dict.fromkeys(found)) or [color_name(None)] * bool(entry.meshes)
