"""An axis of the map as a visitor chooses it. Every cell must be a run that the page can open."""

from dataclasses import dataclass

import numpy as np
import param

from hebb_core import Settings
from hebb_core.experiments.sweep.axes import SWEEPABLE, axis_for
from hebb_core.settings import brief
from hebb_core.settings.notation import spell
from hebb_lab.visit import editing
from hebb_lab.visit.links import one_of
from hebb_lab.visit.run import Run

CELLS = 11


@dataclass(frozen=True)
class Span:
    """A setting, and its first and last value if the visitor has chosen them.

    Examples
    --------
    >>> Span.read("k:2:5").values(Run())
    (2, 3, 4, 5)
    """

    name: str
    ends: tuple[float, float] | None = None

    @classmethod
    def read(cls, text: str) -> "Span":
        name, *texts = text.split(":")
        one_of("an axis", name, SWEEPABLE)
        if len(texts) not in (0, 2):
            raise ValueError(f"write an axis as in gamma or gamma:0:2, not {brief(text)}")
        return cls.between(name, *texts) if texts else cls(name)

    @classmethod
    def between(cls, name: str, start: str, end: str) -> "Span":
        first, last = editing.read(name, start), editing.read(name, end)
        if first is None or last is None or len(_evenly(name, first, last)) < 2 or first > last:
            raise ValueError(
                f"{name} must go from a number up to a larger one, "
                f"not from {spell(first)} to {spell(last)}"
            )
        return cls(name, (first, last))

    def __str__(self) -> str:
        return ":".join([self.name, *map(spell, self.ends or ())])

    def values(self, run: Run) -> tuple[float, ...]:
        if self.ends is not None:
            return _evenly(self.name, *self.ends)
        usual = axis_for(self.name, None, run.settings, run.table).values
        least, most = Settings.param[self.name].softbounds or (0, np.inf)
        if least <= usual[0] and usual[-1] <= most:
            return usual
        if self.name == "alpha":  # not whole numbers, where α would meet an eigenvalue
            return _evenly(self.name, *((0.87, 9.97) if usual[-1] > most else (0.11, 1.11)))
        return _evenly(self.name, max(least, usual[0]), most)


@dataclass(frozen=True)
class Draft:
    """The ends of an axis as they were typed, and the `fault` that keeps them from being used."""

    name: str
    first: str
    last: str
    fault: str = ""


def _evenly(name: str, first: float, last: float) -> tuple[float, ...]:
    spaced = np.linspace(first, last, CELLS).tolist()
    if isinstance(Settings.param[name], param.Integer):
        return tuple(sorted(set(map(round, spaced))))
    return tuple(sorted({round(value, 6) for value in spaced}))
