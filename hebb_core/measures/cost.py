"""A run's objective over time, term by term, beside its value at the optimum."""

from dataclasses import dataclass

import numpy as np

from hebb_core.arrays import Array
from hebb_core.measures.moments import aligned_moments, present_moments
from hebb_core.model import objectives
from hebb_core.model.objectives import Moments, Objective, Term
from hebb_core.trace import Stage, Trace


@dataclass(frozen=True, eq=False)
class Course:
    """A term's size in each frame, and its size at the optimum: both (frames,)."""

    term: Term
    values: Array
    optimal: Array


@dataclass(frozen=True, eq=False)
class Cost:
    """The objective divided by T², as if each frame's weights had answered every sample.

    Theory assumes an interneuron for each kept component. With fewer, the optimum is NaN.
    """

    terms: tuple[Course, ...]

    @property
    def total(self) -> Array:
        return np.sum([each.term.sign * each.values for each in self.terms], axis=0)

    @property
    def optimal_total(self) -> Array:
        return np.sum([each.term.sign * each.optimal for each in self.terms], axis=0)

    @property
    def is_saddle(self) -> bool:
        """Whether interneurons push the total up, so that it need not fall."""
        return any(each.term.contested for each in self.terms)


def cost(trace: Trace) -> Cost:
    """The cost of the run's network, under the settings in force at each frame."""
    objective: Objective = getattr(objectives, trace.settings.network.upper())
    present = present_moments(trace)
    values, optimal = np.empty((2, len(objective.terms), len(trace.samples)))
    for index, stage in enumerate(trace.stages):
        frames, settings = trace.stage_of_frame == index, stage.epoch.settings
        best = _at_optimum(objective, stage)
        for row, term in enumerate(objective.terms):
            values[row, frames] = term.size(present, settings)[frames]
            optimal[row, frames] = np.nan if best is None else term.size(best, settings)
    courses = map(Course, objective.terms, values, optimal)
    return Cost(tuple(each for each in courses if not each.term.optional or each.values.any()))


def _at_optimum(objective: Objective, stage: Stage) -> Moments | None:
    x = stage.source.eigenvalues
    y = stage.optimum.eigenvalues[: len(x)]
    if objective.interneuron_variance is None:
        return aligned_moments(x, y, np.zeros_like(y))
    z = objective.interneuron_variance(stage.epoch.settings, x[: len(y)])
    enough = np.count_nonzero(z) <= stage.epoch.interneurons.sum()
    return aligned_moments(x, y, z) if enough else None
