"""Copies a STEP file, and the part files that it names, into a folder for OCCT to read."""

from pathlib import Path, PureWindowsPath

from ....common import InputError
from ...models.companions import find_companion
from ..packing import contents
from ..signatures import check_whole, is_step
from .exchange import Entity, Exchange
from .marks import Marks
from .palette import Palette
from .triangles import rewrite_triangles

_MOST_NESTED = 100
_NO_FILE = "itself"


class _Loop(InputError):
    """Unlike other trouble with a part file, it refuses the whole."""


class StepFiles:
    def __init__(self, folder: Path, keeps_names: bool) -> None:
        self.marks = Marks(Palette(keeps_names))
        self.warnings: list[str] = []
        self.files: dict[str, Exchange] = {}  # by the name of the copy
        self.sources: dict[str, Path] = {}
        self.names_others = False
        self._folder = folder
        self._copies: dict[Path, str] = {}
        self._causes: dict[str, str] = {}

    def copy(self, path: Path, data: bytes, chain: tuple[Path, ...] = ()) -> Path:
        name = self._copies[path] = f"{len(self._copies)}.stp"
        file = self.files[name] = Exchange(data)
        self.sources[name] = path
        said = [file.doubt] * bool(file.doubt) + self.marks.read(file) + rewrite_triangles(file)
        self.warnings += [f'its part file "{path.name}" {it}' if chain else it for it in said]
        for names, places in _references(file):
            self.names_others = True
            if copy := self._follow(file, names, (*chain, path)):
                for entity, index in places:
                    values = entity.values
                    file.replace(entity, [*values[:index], copy, *values[index + 1 :]])
        with (self._folder / name).open("wb") as output:
            output.writelines(file.copy())
        return self._folder / name

    def unread_warnings(self, names: list[str]) -> list[str]:
        """For the files that OCCT asked for in vain."""
        names = sorted({*names} - {_NO_FILE})
        warnings = [self._causes[name] for name in names if name in self._causes]
        rest = [self.sources.get(it, PureWindowsPath(it)).name for it in names]
        rest = [f'"{it}"' for it, name in zip(rest, names, strict=True) if name not in self._causes]
        return warnings + [f"needs {', '.join(rest)}, which is missing or unreadable"] * bool(rest)

    def _follow(self, file: Exchange, names: list[str], chain: tuple[Path, ...]) -> str | None:
        """What the copy should name in their place."""
        found = (find_companion(chain[-1].parent, name) for name in names if "\0" not in name)
        path = next((it.resolve() for it in found if it), None)
        if path is None or not is_step(path):
            return None
        if path == chain[-1] and file.has("CLOSED_SHELL", "OPEN_SHELL", "COORDINATES_LIST"):
            return _NO_FILE  # only a note of where it was saved
        if path in chain or len(chain) > _MOST_NESTED:
            loop = " > ".join(f'"{it.name}"' for it in (*chain, path))
            raise _Loop(f"its files refer to each other in a loop: {loop}")
        if path not in self._copies:
            try:
                data = contents(path)
                check_whole("STEP", data, data)
                self.copy(path, data, chain)
            except _Loop:
                raise
            except InputError as error:
                name = self._copies.setdefault(path, f"{len(self._copies)}.stp")
                self._causes[name] = f'needs "{path.name}", which {error}'
        return self._copies[path]


def _references(file: Exchange) -> list[tuple[list[str], list[tuple[Entity, int]]]]:
    """For each other file: the names that it may go by, and the fields from which OCCT takes it."""
    found = {it: ([it.text(0), it.text(1)], [(it, 0)]) for it in file.all("DOCUMENT_FILE")}
    for assignment in file.all("APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT"):
        name, source = assignment.text(0), assignment.entity(2).text(0)
        for names, places in (found[it] for it in assignment.entities(3) if it in found):
            names[:0] = [f"{source}/{name}"] * bool(source) + [name, source]
            places.append((assignment, 0))
    for definition in file.all("PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS"):  # AP203's way
        for document in (it for it in definition.entities(4) if it.is_a("DOCUMENT")):
            found[document] = [document.text(1)], [(document, 1)]
    return list(found.values())
