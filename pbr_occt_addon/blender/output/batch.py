"""The pictures of several files. None replaces a file before all inputs are known."""

from collections.abc import Callable, Generator, Sequence
from contextlib import ExitStack
from pathlib import Path

from ...common import UserError
from ...formats.models.companions import noting_companions
from ..loading.formats import files_in_use, format_of

# Given a file's number, the list of all inputs, to add to, and a stack on whose closing its
# staged files appear. Returns those files.
Work = Callable[[int, list[Path], ExitStack], list[Path]]
Outcome = list[Path] | UserError | OSError


def run_batch(
    sources: Sequence[Path | None], work: Work
) -> Generator[tuple[int, Outcome], None, None]:
    """Yields each file's number, with what was written or why not, as soon as that is certain."""
    inputs: list[Path] = []
    waiting: dict[int, tuple[ExitStack, list[Path]]] = {}
    last = max((number for number, it in enumerate(sources) if _may_read_images(it)), default=0)
    with ExitStack() as undo, noting_companions(inputs):
        for number in range(len(sources)):
            try:
                with ExitStack() as stages:
                    written = work(number, inputs, stages)
                    waiting[number] = undo.enter_context(stages.pop_all()), written
            except (UserError, OSError) as error:
                inputs += files_in_use()
                yield number, error
            for done, (stages, written) in list(waiting.items()):
                if number >= last or not any(path.exists() for path in written):
                    del waiting[done]
                    yield done, _published(stages, written)


def _published(stages: ExitStack, written: list[Path]) -> Outcome:
    try:
        stages.close()
    except (UserError, OSError) as error:
        return error
    return written


def _may_read_images(path: Path | None) -> bool:
    return bool(path and (found := format_of(path)) and found.has_images)
