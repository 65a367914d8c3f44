"""Claims about a run, written so that a person and a program can both read them."""

import re
from dataclasses import dataclass

import numpy as np

from hebb_core import Trace
from hebb_core.arrays import Array
from hebb_core.phrases import sample_count
from hebb_core.settings import brief
from hebb_core.trace import joined
from hebb_lab.lessons.measures import MEASURES

_NUMBER = r"-?\d{1,9}(?:\.\d{1,9})?"
_CHECK = re.compile(
    rf"""(?:at\ (?P<at>\d{{1,9}}|\d(?:\.\d{{1,9}})?e\d{{1,3}})\ *:\ *)?
    (?P<measure>\w+)(?:\[(?P<rank>[1-9]\d?)\])?\ *(?P<relation>[=<>])\ *
    (?P<numbers>{_NUMBER}(?:\ *,\ *{_NUMBER})*)
    (?:\ *(?:±|\+-)\ *(?P<tolerance>\d{{1,9}}(?:\.\d{{1,9}})?))?""",
    re.VERBOSE | re.ASCII,
)


@dataclass(frozen=True)
class Check:
    """A claim that a measure equals, exceeds or stays below some numbers.

    A single number is compared with every value of the measure, and several numbers with its
    first few values. A `rank`, counted from 1, picks one value.
    """

    text: str
    at: float | None
    measure: str
    rank: int | None
    relation: str
    numbers: tuple[float, ...]
    tolerance: float

    def failure(self, trace: Trace, at: float) -> str:
        """What was found instead, or "" if the claim holds after `at` samples or at its own."""
        trace, at = joined(trace), at if self.at is None else self.at
        if at > trace.samples[-1]:
            return f"{self.text}, but the run stops at sample {sample_count(trace.samples[-1])}"
        frame = int(np.searchsorted(trace.samples, at, "right")) - 1
        found = np.atleast_1d(MEASURES[self.measure](trace, frame))
        if self.rank is not None:
            found = found[self.rank - 1 : self.rank]
        if len(self.numbers) > 1:
            found = found[: len(self.numbers)]
        if len(found) >= len(self.numbers) and self._compare(found).all():
            return ""
        return f"{self.text}, but it is {', '.join(f'{each:.3g}' for each in found) or 'empty'}"

    def _compare(self, found: Array) -> Array:
        excess = found - np.array(self.numbers)
        if self.relation == "=":
            return np.abs(excess) <= self.tolerance
        return excess < 0 if self.relation == "<" else excess > 0


def read_check(text: str) -> Check:
    """The check that a line such as ``at 500: variances = 7, 6 ± 0.5`` spells."""
    found = _CHECK.fullmatch(text.strip().replace("−", "-"))
    if not found or (found["tolerance"] and found["relation"] != "="):
        raise ValueError(
            f"write a check as in 'active = 4', 'subspace_error < -15' or "
            f"'at 500: variances = 7, 6 ± 0.5', not {brief(text)}"
        )
    if found["measure"] not in MEASURES:
        raise ValueError(
            f"{brief(found['measure'])} is not a measure; they are {', '.join(MEASURES)}"
        )
    return Check(
        text=text.strip(),
        at=float(found["at"]) if found["at"] else None,
        measure=found["measure"],
        rank=int(found["rank"]) if found["rank"] else None,
        relation=found["relation"],
        numbers=tuple(map(float, found["numbers"].split(","))),
        tolerance=float(found["tolerance"] or 0),
    )
