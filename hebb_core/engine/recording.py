"""Gathers one run's frames, measures them a few at a time, and makes its trace."""

from dataclasses import replace
from typing import Any

import numpy as np

from hebb_core.arrays import Array
from hebb_core.data.inputs import BLOCK
from hebb_core.data.table import Table
from hebb_core.engine.workload import Workload
from hebb_core.measures.diagnosis import warnings_for
from hebb_core.measures.measurement import measure
from hebb_core.model.dynamics import is_stable
from hebb_core.settings import Settings
from hebb_core.synapses import Synapses
from hebb_core.trace import Origin, Stage, Trace

# Allocating and freeing one large block makes glibc keep freed memory from then on. Otherwise it
# hands that back to the system, and a run spends a quarter of its time on getting it again.
np.empty(8_000_000, dtype=np.uint8)


class Recorder:
    """Keeps the frames of one run up to the first that is not sound, whose time is `lost_at`.

    With a `sparing` workload every frame is still checked for stability, but only a few are
    measured and kept. The last sound frame is always among them.
    """

    def __init__(self, workload: Workload) -> None:
        self.lost_at: int | None = None
        self._workload = workload
        self._step_frames, self._sparing = workload.step_frames, workload.sparing
        self._stages: list[Stage] = []
        self._waiting: list[tuple[Array, Array, Array, Array]] = []
        self._measured: list[dict[str, Array]] = []
        self._peaks, self._unseen_peaks = np.zeros(1), np.zeros(1)
        self._last: Synapses

    def begin(self, stage: Stage) -> None:
        """Frames from now on belong to `stage`. Those of the stage before must be measured."""
        if self.lost_at is None:
            self._stages.append(stage)

    def add(self, times: Array, synapses: Synapses, sums: Array) -> None:
        """Keep frames, with `sums` their Σ u uᵀ so far. The arrays must not change afterwards."""
        if self.lost_at is None and len(times):
            self._waiting.append((times, synapses.feedforward, synapses.recurrent, sums))

    @property
    def is_due(self) -> bool:
        """Measuring is cheapest in bulk, but a run that has broken down should not go on long."""
        if not self._waiting:
            return False
        times = [each[0] for each in self._waiting]
        is_full = sum(map(len, times)) >= 1.5 * self._step_frames
        is_old = times[-1][-1] - times[0][0] >= 16 * BLOCK
        return bool(is_full or is_old or not np.isfinite(self._waiting[-1][2][-1]).all())

    def measure_waiting(self) -> None:
        if not self._waiting:
            return
        times, feedforward, recurrent, sums = map(np.concatenate, zip(*self._waiting, strict=True))
        self._waiting.clear()
        synapses = Synapses(feedforward, recurrent)
        sound = is_stable(synapses) & (np.abs(sums).max(axis=(1, 2)) < 1e30)
        count = len(sound) if sound.all() else int(np.argmin(sound))
        if count < len(sound):
            self.lost_at = int(times[count])
        if count:
            stage, kept = self._stages[-1], slice(count - 1 if self._sparing else 0, count)
            if self._sparing:
                skipped = synapses[:count].weights
                self._peaks = np.maximum(self._peaks, skipped.norms.max(axis=0))
                inter = np.linalg.norm(skipped.w_zy, axis=-1).max(axis=0)
                self._unseen_peaks = np.maximum(self._unseen_peaks, inter)
            axes = self._workload.axes(stage.source)
            arrays = measure(stage, times[kept], synapses[kept], axes, sums[kept], self._peaks)
            self._measured.append(arrays)
            self._peaks = np.maximum(self._peaks, arrays["weight_norms"].max(axis=0))
            last = synapses[count - 1].copy()
            self._last = Synapses(axes.from_axes(last.feedforward), last.recurrent)

    def trace(self, settings: Settings, table: Table | None) -> Trace:
        method = self._workload.method
        # pop frees the pieces of each array before the next is joined.
        arrays: dict[str, Any] = {
            name: _joined([part.pop(name) for part in self._measured])
            for name in list(self._measured[0])
        }
        times = arrays["samples"]
        stages = tuple(stage for stage in self._stages if stage.epoch.start <= times[-1])
        starts = [stage.epoch.start for stage in stages]
        trace = Trace(
            settings=settings,
            data=table,
            status="ok" if self.lost_at is None else "unstable",
            warnings=(),
            weights=self._last.weights,
            stages=stages,
            stage_of_frame=np.searchsorted(starts, times, "right") - 1,
            backend=method.backend,
            rule=method.rule.name if method.rule else None,
            origin=Origin(
                method.solver, self._workload.start, method.rule and method.rule.function
            ),
            unseen_peaks=tuple(self._unseen_peaks),
            **arrays,
        )
        return replace(trace, warnings=warnings_for(trace, self.lost_at, method.solver))


def _joined(pieces: list[Array]) -> Array:
    return np.ascontiguousarray(pieces[0]) if len(pieces) == 1 else np.concatenate(pieces)
