"""A run's time: the stretches between changes, and the moments kept as frames."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby
from typing import Any

import numpy as np

from hebb_core.arrays import Array
from hebb_core.network_kinds import kind_of
from hebb_core.settings import Settings
from hebb_core.settings.changes import NUDGE, Roster


@dataclass(frozen=True)
class Epoch:
    """A stretch with no change in it, from `start` samples on.

    `settings` are those in force: no changes, and k and l count the neurons present.
    `principal` (k,) and `interneurons` (l,) mark those neurons among all that the run ever has.
    `nudges` are those made at its start, each as a neuron's number and a factor.
    """

    start: int
    settings: Settings
    principal: Array
    interneurons: Array
    nudges: tuple[tuple[int, float], ...] = ()

    @property
    def present(self) -> Array:
        """(k + l,): both populations' marks, the principal neurons first."""
        return np.concatenate([self.principal, self.interneurons])


@lru_cache(maxsize=8)
def epochs(settings: Settings) -> tuple[Epoch, ...]:
    """The run's epochs in order. Changes after its last sample are never reached."""
    now = settings.replace(changes=()) if settings.changes else settings
    roster = Roster.full(settings.k, settings.l)
    stretches: list[tuple[int, Settings, Roster, tuple[Any, ...]]] = [(0, now, roster, ())]
    reached = [change for change in settings.changes if change.at <= settings.samples]
    for at, group in groupby(reached, key=lambda change: change.at):
        changes = list(group)
        roster = roster.after(changes)
        values = {change.name: change.value for change in changes if change.neuron is None}
        now = now.replace(**values | {"k": sum(roster.principal), "l": sum(roster.interneurons)})
        nudges = tuple(change.value for change in changes if change.name == NUDGE)
        stretches.append((at, now, roster, nudges))
    k = len(roster.principal)
    l = len(roster.interneurons) if kind_of(settings).has_interneurons else 0
    return tuple(
        Epoch(at, then, _padded(present.principal, k), _padded(present.interneurons, l), nudges)
        for at, then, present, nudges in stretches
    )


def frame_times(settings: Settings, detail: float = 1.0) -> Array:
    """The sample counts at which frames are kept: about 200 for 10,000 samples.

    Learning is fastest at first, so frames start one sample apart and each gap is 4% of the time
    so far, up to a fiftieth of the run, or a hundredth if it has changes. Their number grows only
    with the logarithm of its length. A `detail` of 0.5 doubles the gaps.
    """
    end = settings.samples
    times = _spaced(end, end / (100 if settings.changes else 50), detail)
    reached = (change.at for change in settings.changes if change.at <= end)
    return np.array(sorted({*times, *reached}), dtype=np.int64)


@lru_cache(maxsize=16)
def _spaced(end: int, widest: float, detail: float) -> tuple[int, ...]:
    times = [0]
    while times[-1] < end:
        gap = max(1, int(min(0.04 * times[-1], widest) / detail))
        unit = 10 ** (len(str(gap)) - 1)  # round numbers are easier to read on screen
        times.append(min(end, (times[-1] + gap + unit // 2) // unit * unit))
    return tuple(times)


def _padded(present: tuple[bool, ...], size: int) -> Array:
    return np.array((present + (False,) * size)[:size], dtype=bool)
