"""The slow part of the tab: running up to a sample, and iterating its activity."""

from dataclasses import dataclass

import numpy as np

from hebb_core import State, Table, UnstableError
from hebb_core.arrays import Array
from hebb_core.engine.batch import Plan, Progress
from hebb_core.experiments.sample.one_sample import Sample, sample_of
from hebb_core.experiments.sample.settling import Settling
from hebb_lab.visit.run import Run, trace_of


@dataclass(frozen=True)
class Question:
    run: Run
    number: int
    eta: float


@dataclass(frozen=True, eq=False)
class History:
    """What only the whole run tells.

    That is its neurons' `states` after each count of `samples`, and its `stages`, which have
    any step limit that it needed.
    """

    samples: Array
    states: Array
    stages: Plan

    def frame_before(self, number: int) -> int:
        return int(np.searchsorted(self.samples, number)) - 1


@dataclass(frozen=True, eq=False)
class Inspection:
    """The answer to a `Question`.

    If the run went unstable earlier, `sample` is the one after its last sound frame.
    `failed` is the iteration at the η that was asked for, if that had to be lowered.
    """

    question: Question
    history: History
    sample: Sample
    settling: Settling
    failed: Settling | None

    @property
    def dropped(self) -> list[int]:
        """The neurons that the Live tab shows as dropped out just before this sample."""
        states = self.history.states[self.history.frame_before(self.sample.number)]
        return np.flatnonzero((states == State.DROPPED) & self.sample.epoch.principal).tolist()


def inspect(question: Question, earlier: Inspection | None, progress: Progress) -> Inspection:
    """Reuses what it can of the `earlier` answer, so that η and the next sample cost no run."""
    if earlier is not None and earlier.question.run == question.run:
        history, known = earlier.history, earlier.sample
    else:
        trace = trace_of(question.run, lambda done: progress(done / 2))
        history, known = History(trace.samples, trace.states, trace.stages), None
    run = history.stages, question.run.table
    try:
        sample = _sample(*run, question.number, known, lambda done: progress(0.5 + done / 2))
    except UnstableError:
        sound = history.samples[history.frame_before(question.number)]
        sample = _sample(*run, int(sound) + 1, known, progress)
    settling = sample.settle(question.eta)
    failed = sample.settle(question.eta, lower=False) if settling.eta < question.eta else None
    return Inspection(question, history, sample, settling, failed)


def _sample(
    stages: Plan,
    table: Table | None,
    number: int,
    known: Sample | None,
    progress: Progress,
) -> Sample:
    if known is not None and number == known.number:
        return known
    if known is not None and known.stable and number == known.number + 1:
        return known.next()
    return sample_of(stages, table, number, progress)
