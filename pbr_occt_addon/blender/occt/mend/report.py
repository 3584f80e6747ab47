"""What the export says that it has mended, and what not."""

from typing import Literal, NamedTuple, get_args

from ....common import printable

Verdict = Literal["Mended", "Partly mended", "Not mended"]


class Outcome(NamedTuple):
    verdict: Verdict
    kind: str  # as of a finding
    name: str
    text: str

    def rank(self) -> int:
        return get_args(Verdict).index(self.verdict)

    def __str__(self) -> str:
        return printable(f'{self.verdict}: {self.kind} "{self.name}": {self.text}.')


def summary(outcomes: list[Outcome]) -> str:
    verdicts = [it.verdict for it in outcomes]
    counts = [f"{verdicts.count(it)} {it.lower()}" for it in get_args(Verdict) if it in verdicts]
    return ", ".join(counts) or "Nothing needed mending"
