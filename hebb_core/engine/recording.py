"""Gathers one run's frames, measures them a few at a time, and makes its trace."""

from typing import Any

import numpy as np

from hebb_core.arrays import Array, diagonal, stacked
from hebb_core.data.inputs import BLOCK
from hebb_core.data.table import Table
from hebb_core.engine.workload import Workload
from hebb_core.measures.diagnosis import warnings_for
from hebb_core.measures.measurement import AGAINST_THEORY, Meter, against_theory
from hebb_core.model.dynamics import is_stable
from hebb_core.settings import Settings
from hebb_core.synapses import Synapses
from hebb_core.trace import EXACT_FILTERS, Origin, Stage, Trace

# Allocating and freeing one large block makes glibc keep freed memory from then on. Otherwise it
# hands that back to the system, and a run spends a quarter of its time on getting it again.
np.empty(8_000_000, dtype=np.uint8)


class Recorder:
    """Keeps the frames of one run up to the first that is not sound, whose time is `lost_at`.

    With a `sparing` workload every frame is still checked for stability and dropout, but only a
    few are kept. The last sound frame is always among them.
    """

    def __init__(self, plan: tuple[Stage, ...], workload: Workload) -> None:
        self.lost_at: int | None = None
        self._plan, self._workload, self._meter = plan, workload, Meter(plan, workload.axes)
        self._step_frames = workload.step_frames
        # Left until they are read, the errors are measured in one go, which must not take long.
        self._is_lazy = workload.lazy and len(workload.times) <= 2 * self._step_frames
        self._waiting: list[tuple[Array, Array, Array, Array]] = []
        self._measured: list[dict[str, Array]] = []
        self._last: Synapses

    def add(self, times: Array, synapses: Synapses, sums: Array) -> None:
        """Keep frames, with `sums` their Σ u uᵀ so far. The arrays must not change afterwards."""
        if self.lost_at is None and len(times):
            self._waiting.append((times, synapses.feedforward, synapses.recurrent, sums))

    @property
    def is_due(self) -> bool:
        """Measuring is cheapest in bulk, but a run that has broken down should not go on long."""
        if not self._waiting:
            return False
        is_full = sum(len(each[0]) for each in self._waiting) >= 1.5 * self._step_frames
        is_old = self._waiting[-1][0][-1] - self._waiting[0][0][0] >= 16 * BLOCK
        return bool(is_full or is_old or not np.isfinite(self._waiting[-1][2][-1]).all())

    def measure_waiting(self) -> None:
        if not self._waiting:
            return
        times, feedforward, recurrent, sums = map(np.concatenate, zip(*self._waiting, strict=True))
        self._waiting.clear()
        synapses = Synapses(feedforward, recurrent)
        sound = is_stable(synapses) & (diagonal(sums).max(axis=1) < 1e30)
        count = int(np.append(sound, False).argmin())
        # Outputs soar just before a fixed point is lost. That last frame is kept, as it shows why.
        early = count if sound.all() else max(0, count - 1)
        if (soaring := self._meter.runs_away(times[:early], synapses[:early])).any():
            count = int(soaring.argmax())
        if count < len(sound):
            self.lost_at = int(times[count])
        if count:
            frames = times[:count], synapses[:count], sums[:count]
            arrays = self._meter.measure(*frames, self._workload.sparing)
            if not self._is_lazy:
                arrays |= against_theory(self._plan, arrays)
                del arrays[EXACT_FILTERS]
            self._measured.append(arrays)
            self._last = synapses[count - 1].copy()

    def trace(self, settings: Settings, table: Table | None) -> Trace:
        method, lost_at = self._workload.method, self.lost_at
        # pop frees the pieces of each array before the next is joined.
        arrays = {
            name: stacked([part.pop(name) for part in self._measured])
            for name in list(self._measured[0])
        }
        stages = self._plan[: arrays["stage_of_frame"][-1] + 1]
        feedforward = self._workload.axes(stages[-1].source).from_axes(self._last.feedforward)
        return Trace.in_part(
            dict.fromkeys(AGAINST_THEORY, _errors)
            | {"warnings": lambda trace: {"warnings": warnings_for(trace, lost_at, method.solver)}},
            settings=settings,
            data=table,
            status="ok" if lost_at is None else "unstable",
            weights=Synapses(feedforward, self._last.recurrent).weights,
            stages=stages,
            backend=method.backend,
            rule=method.rule.name if method.rule else None,
            origin=Origin(
                method.solver, self._workload.start, method.rule and method.rule.function
            ),
            **arrays,
        )


def _errors(trace: Trace) -> dict[str, Any]:
    known = dict(vars(trace))  # another thread may be measuring them too, or have just done so
    return against_theory(trace.stages, known) if EXACT_FILTERS in known else {}
