"""Long work as a generator of short steps, which a redraw, a timer or a plain loop can drive.

Each step yields the fraction done. Closing the generator cancels the work. Nothing runs between
two steps: Blender does not allow a Python thread to outlive the call that started it.
"""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from typing import Any, ParamSpec, TypeVar

from .common import Progress, no_progress

P = ParamSpec("P")
T = TypeVar("T")
Steps = Generator[float, None, T]
Runner = Callable[[Callable[[], Any]], Any]  # calls its argument where the GPU can be used


def stage(progress: Progress, start: float, end: float) -> Progress:
    """Shares one `Progress` among the stages of a job."""
    return lambda fraction: progress(start + (end - start) * fraction)


def between(start: float, end: float, steps: Steps[T]) -> Steps[T]:
    """The same work, as one stage of a longer job."""
    with closing(steps):
        while True:
            try:
                fraction = next(steps)
            except StopIteration as last:
                return last.value
            yield min(start + (end - start) * fraction, end)


def in_turn(works: Sequence[Steps[T]]) -> Steps[list[T]]:
    """The result of each, with an equal share of the progress for each."""
    results = []
    for index, work in enumerate(works):
        results.append((yield from between(index / len(works), (index + 1) / len(works), work)))
    return results


def run_here(work: Callable[[], T]) -> T:
    return work()


def finish(steps: Steps[T], progress: Progress = no_progress, run: Runner = run_here) -> T:
    with closing(steps):
        while True:
            try:
                fraction = run(steps.__next__)
            except StopIteration as end:
                return end.value
            progress(fraction)


def blocking(steps: Callable[P, Steps[T]]) -> Callable[P, T]:
    """The function that does all of the work in one call."""
    return lambda *arguments, **options: finish(steps(*arguments, **options))
