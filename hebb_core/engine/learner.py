"""Gives a loop its rule and its jitter, and spares it the steps that it has taken before."""

from collections.abc import Hashable
from functools import cached_property, lru_cache

import numpy as np

from hebb_core.arrays import Array
from hebb_core.engine.workload import Workload
from hebb_core.loops.contract import Snapshots
from hebb_core.model.jitter import kick_size, kick_times, kicks_between
from hebb_core.model.rule import Rule
from hebb_core.synapses import Synapses
from hebb_core.trace import Stage

_LARGEST_STEP_BYTES = 32_000


@lru_cache(maxsize=1500)
def _earlier(step: Hashable) -> list[Snapshots]:
    """A place for what this step gives, empty at first. Together they take 50 MB at the most."""
    return []


class Learner:
    """Teaches runs side by side, while each is in its one of the `stages`."""

    def __init__(self, stages: list[Stage], workload: Workload) -> None:
        self.stages, self._workload = stages, workload

    def learn(self, state: Synapses, inputs: Array, seen: int, stops: Array) -> Snapshots:
        """As a `Loop`, for runs that have `seen` samples."""
        size = (2 * len(stops) + 1) * (state.feedforward.nbytes + state.recurrent.nbytes)
        if not self._workload.resumes or size > _LARGEST_STEP_BYTES:
            return self._with_jitter(state, inputs, seen, stops)
        # These decide the step, whatever came before it and however long the run goes on.
        epoch = self.stages[0].epoch
        arrays = state.feedforward, state.recurrent, epoch.present, seen + stops
        causes = epoch.settings.replace(samples=1), self._workload.method, seen
        known = _earlier((*causes, *(array.tobytes() for array in arrays)))
        if not known:
            known[:] = [self._with_jitter(state, inputs, seen, stops)]
        last = known[0].synapses[:, -1]
        state.feedforward[:], state.recurrent[:] = last.feedforward, last.recurrent
        return known[0]

    @cached_property
    def _rule(self) -> Rule:
        runs, k = [stage.epoch.settings for stage in self.stages], self._workload.k
        return Rule.of(runs, k, self._workload.p - k, self.stages[0].epoch.present)

    def _with_jitter(self, state: Synapses, inputs: Array, seen: int, stops: Array) -> Snapshots:
        """The loop stops at each kick too, but only the `stops` that were asked for are given."""
        workload, rule, end = self._workload, self._rule, seen + int(stops[-1])
        loop, n = workload.method.loop, workload.n
        if not any(map(kick_size, rule.settings)):
            return loop(state, rule, inputs, stops)
        due = kick_times(seen, end) - seen
        every = np.union1d(stops, due)
        kicks = np.zeros((len(inputs), len(every), workload.k, n + workload.p - workload.k))
        for stage, own in zip(self.stages, kicks, strict=True):
            own[every.searchsorted(due)] = kicks_between(stage.epoch, n, seen, end)
            own[..., :n] = workload.axes(stage.source).to_axes(own[..., :n])
        found, asked = loop(state, rule, inputs, every, kicks), every.searchsorted(stops)
        products = np.add.reduceat(found.products, np.append(0, asked[:-1] + 1), axis=1)
        return Snapshots(found.synapses[:, asked], products)
