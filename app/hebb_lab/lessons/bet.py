"""How a bet on the survivors came out: who survived, and how well chance and each clue did."""

from dataclasses import dataclass

import numpy as np

from hebb_core import State, Trace
from hebb_core.arrays import Array


@dataclass(frozen=True)
class Clue:
    """A rule for betting, the neurons that it `picks`, and how many of those survived."""

    name: str
    picks: tuple[int, ...]
    hits: int


@dataclass(frozen=True)
class Outcome:
    """Neurons are numbered from 1. `chance` is the mean score of a bet made at random."""

    survivors: tuple[int, ...]
    chance: float
    clues: tuple[Clue, ...]

    @property
    def best(self) -> Clue:
        return max(self.clues, key=lambda clue: clue.hits)


def outcome_of(trace: Trace, at: int, picks: int) -> Outcome:
    """For a bet on `picks` of the first k neurons, made after `at` samples of this run.

    The survivors are the neurons that are active at the end of the run, or of its forecast.
    """
    k = trace.settings.k
    is_active = (trace.forecast or trace).states[-1, :k] == State.ACTIVE
    frame = int(np.searchsorted(trace.samples, at, "right")) - 1
    clues = []
    for name, values in _clues(trace, frame).items():
        highest = np.argsort(-values[:k], kind="stable")[:picks]
        clues.append(Clue(name, _numbers(highest), int(is_active[highest].sum())))
    return Outcome(_numbers(np.flatnonzero(is_active)), picks * is_active.mean(), tuple(clues))


def _clues(trace: Trace, frame: int) -> dict[str, Array]:
    """What could be known of each neuron at this frame. Each clue bets on its highest values."""
    stage = trace.stages[trace.stage_of_frame[frame]]
    along_strong = trace.filters[frame] @ stage.source.eigenvectors[:, : stage.optimum.m]
    return {
        "Weights along the strong components": np.linalg.norm(along_strong, axis=1),
        "Output variance": np.diag(trace.present_covariance[frame]),
        "Weight norm": trace.weight_norms[frame],
    }


def _numbers(indices: Array) -> tuple[int, ...]:
    return tuple(sorted(int(index) + 1 for index in indices))
