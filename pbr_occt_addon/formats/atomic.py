"""All-or-nothing writing: a name holds its earlier file or the whole new one, never a part."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from ..common import InputError, UserError


def refuse_overwriting(outputs: Iterable[Path], inputs: Iterable[Path]) -> None:
    """Raise if an output is one of the inputs, under any name."""
    sources = [source for source in inputs if source.exists()]
    for output in outputs:
        if output.exists() and any(output.samefile(source) for source in sources):
            raise InputError(f"{output}: is an input, and is not overwritten; write elsewhere")


@contextmanager
def staged_folder(folder: Path, inputs: Iterable[Path] = ()) -> Iterator[Path]:
    """Yield an empty folder. Its files move into `folder` if the block ends without an error.

    `folder` is made if need be, and other files in it stay. None of `inputs` is replaced.
    """
    made = [each for each in (folder, *folder.parents) if not each.exists()]
    scratch = None
    try:
        if folder.exists() and not folder.is_dir():
            raise NotADirectoryError(errno.ENOTDIR, "it is a file, not a folder")
        folder.mkdir(parents=True, exist_ok=True)
        # Inside the destination, because a rename is atomic only within one file system.
        scratch = _new_folder_in(folder)
        stage = scratch / "new"
        stage.mkdir()
        yield stage
        names = sorted(path.relative_to(stage) for path in stage.rglob("*") if path.is_file())
        refuse_overwriting((folder / name for name in names), inputs)
        _move_all(names, stage, folder, scratch)
    except OSError as error:
        if scratch and error.filename and scratch.name not in str(error.filename):
            raise  # about some other file, which it names
        raise UserError(f"{folder}: cannot write there: {error.strerror or error}") from error
    finally:
        if scratch:
            shutil.rmtree(scratch, ignore_errors=True)
        for each in made:
            if each.is_dir() and not any(each.iterdir()):
                each.rmdir()


def write_files(stage: Path, files: Mapping[str, bytes]) -> None:
    """Fill a staged folder so that, even after a kill, no part of a file has that file's name."""
    stage.mkdir(parents=True, exist_ok=True)
    for name, data in files.items():
        (stage / ".partial").write_bytes(data)
        (stage / ".partial").replace(stage / name)


def _new_folder_in(folder: Path) -> Path:
    """Not `mkdtemp`: on Windows, files take its private rights with them when they move out."""
    path = folder / f".pbr-occt-{secrets.token_hex(4)}.partial"
    path.mkdir()
    return path


def _refuse_folder(path: Path) -> None:
    if path.is_dir():
        raise InputError(f"{path}: is a folder, so no file can be written under that name")


def _move_all(names: list[Path], stage: Path, folder: Path, scratch: Path) -> None:
    earlier = {}
    for index, name in enumerate(names):
        _refuse_folder(folder / name)
        # Some file systems report a full disk only now.
        with (stage / name).open("rb+") as file:
            os.fsync(file.fileno())
        if (folder / name).exists():
            earlier[name] = _keep(folder / name, scratch / f"{index}.earlier")
    try:
        for name in names:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (stage / name).replace(folder / name)
    except BaseException:  # Ctrl-C too
        for name in (name for name in names if not (stage / name).exists()):
            if name in earlier:
                earlier[name].replace(folder / name)
            else:
                (folder / name).unlink()
        raise


def _keep(path: Path, spare: Path) -> Path:
    try:
        spare.hardlink_to(path)
    except OSError:  # FAT and some network drives have no hard links
        shutil.copy2(path, spare)
    return spare
