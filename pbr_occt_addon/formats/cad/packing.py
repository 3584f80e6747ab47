"""The bytes of a CAD file, out of gzip or zip, and with no byte-order mark."""

import gzip
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import IO

from ...common import InputError
from ..models.text import as_utf8
from . import signatures
from .signatures import GZIP, KINDS, ZIP

_STEP_ROOT = "iso-10303.p21"  # the standard's name for the first file of a zip


def contents(path: Path) -> bytes:
    """Of a zip, its only CAD file."""
    with _unpacking(), path.open("rb") as file:
        start = file.read(4)
        file.seek(0)
        if start.startswith(GZIP):
            data = _read(gzip.GzipFile(fileobj=file))  # type: ignore[arg-type]
        elif start == ZIP:
            archive = zipfile.ZipFile(file)
            data = _read(archive.open(_members(archive)[0]))
        else:
            data = _read(file)
    # Bytes of a code page stay as they are, for `code_pages` to judge.
    is_marked = re.match(rb"\xef\xbb\xbf|\xff\xfe|\xfe\xff|.?\0", data, re.S)
    return as_utf8(data) if is_marked else data


def unzipped(path: Path, folder: Path) -> Path:
    """Puts the files of a zipped assembly into `folder`, and returns the one that holds the rest.

    Any other file is returned as it is.
    """
    with _unpacking(), path.open("rb") as file:
        if file.read(4) != ZIP or len(members := _members(archive := zipfile.ZipFile(file))) < 2:
            return path
        signatures.check_size(sum(member.file_size for member in members))
        texts = {}
        for member in members:
            steps = PureWindowsPath(member.filename).parts
            copy = folder.joinpath(*(it for it in steps if it != ".." and not set(it) & {*":\\"}))
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(data := _read(archive.open(member)))
            texts[copy] = data.lower()
    roots = [it for it in texts if it.name.lower() == _STEP_ROOT] or [
        copy
        for copy in texts
        if not any(_names(text, copy) for other, text in texts.items() if other != copy)
    ]
    if len(roots) != 1:
        raise InputError(f"holds {len(roots or texts)} separate CAD files; unpack it first")
    return roots[0]


def _names(text: bytes, path: Path) -> bool:
    name = path.name.lower().encode(errors="replace")
    return any(before + name + b"'" in text for before in (b"'", b"/", b"\\"))


def _members(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    files = [it for it in archive.infolist() if not it.is_dir() and "__MACOSX/" not in it.filename]
    known = [it for it in files if KINDS.get(PurePosixPath(it.filename).suffix.lower())]
    if not known and len(files) != 1:
        raise InputError("is a zip with no CAD file in it")
    if any(member.flag_bits & 1 for member in known or files):
        raise InputError("is a zip that needs a password")
    return known or files


def _read(file: IO[bytes]) -> bytes:
    pieces = []
    while piece := file.read(2**24):
        pieces.append(piece)
        signatures.check_size(sum(map(len, pieces)))
    return b"".join(pieces)


@contextmanager
def _unpacking() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (EOFError, zipfile.BadZipFile) as error:
        raise InputError("is compressed, and cut short or damaged") from error
    except (zlib.error, lzma.LZMAError, gzip.BadGzipFile, NotImplementedError, ValueError) as error:
        raise InputError(f"is compressed, and cannot be unpacked: {error}") from error
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}") from error
