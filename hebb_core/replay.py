"""The weights at any sample of a run. A trace does not store them, so the run is learned again."""

from dataclasses import replace
from threading import Lock
from weakref import WeakKeyDictionary

import numpy as np

from hebb_core.data.inputs import BLOCK
from hebb_core.engine.batch import enter_stage
from hebb_core.engine.blas import one_blas_thread
from hebb_core.engine.learner import Learner
from hebb_core.engine.workload import Workload
from hebb_core.forecast.continuation import continued
from hebb_core.loops import Method, choose_method
from hebb_core.model.own_rule import OwnRule
from hebb_core.settings import checked_number
from hebb_core.synapses import Synapses, Weights
from hebb_core.trace import FRAME_FIELDS, Trace


class _Replay:
    """A run after `seen` samples. It is kept, so that a later sample need not start afresh."""

    def __init__(self, trace: Trace) -> None:
        workload = Workload.of(trace.settings, trace.data, 1.0, _method(trace))
        self._workload = workload = replace(workload, start=trace.origin.weights)
        self._stages, self._index, self.seen = trace.stages, 0, 0
        self._state = Synapses(np.empty((workload.k, workload.n)), np.empty((workload.p,) * 2))
        enter_stage(self._state, self._stages, 0, workload)

    def weights_after(self, sample: int) -> Weights:
        workload, state = self._workload, self._state
        while self.seen < sample:
            stage = self._stages[self._index]
            changes = [later.epoch.start for later in self._stages[self._index + 1 :]]
            stop = min(sample, (self.seen // BLOCK + 1) * BLOCK, *changes)
            inputs = np.empty((1, stop - self.seen, workload.n))
            workload.axes(stage.source).fill_along_axes(inputs[0], self.seen)
            stops = np.array([stop - self.seen])
            Learner([stage], workload).learn(state[None], inputs, self.seen, stops)
            self.seen = stop
            if stop in changes:
                self._index += 1
                enter_stage(state, self._stages, self._index, workload)
        axes = workload.axes(self._stages[self._index].source)
        return Synapses(axes.from_axes(state.feedforward), state.recurrent).weights


_replays: WeakKeyDictionary[Trace, _Replay] = WeakKeyDictionary()
_taking = Lock()


def weights_at(trace: Trace, sample: float) -> Weights:
    """The work of `Trace.weights_at`."""
    real_end, end = trace.samples[trace.real_frames - 1], (trace.forecast or trace).samples[-1]
    sample = checked_number("sample", sample, (0, float(end)), whole=True)
    if sample > real_end:
        return _forecast_weights(trace, sample)
    # While it is in use the replay is taken out, so neither a thread nor an error can spoil it.
    with _taking:
        replay = _replays.pop(trace, None)
    if replay is None or replay.seen > sample:
        replay = _Replay(trace)
    with one_blas_thread():
        weights = replay.weights_after(int(sample))
    recorded = trace.weight_norms[trace.samples == sample]
    if trace.rule and not np.allclose(recorded, weights.norms, rtol=1e-4):
        raise ValueError(
            f"weights_at learns the run again, and the rule {trace.rule} did not repeat itself: "
            "it must not keep a state or draw random numbers"
        )
    with _taking:
        _replays[trace] = replay
    return weights


def _forecast_weights(trace: Trace, sample: float) -> Weights:
    """The forecast's steps do not depend on where it ends, so a shorter one passes the same way."""
    real = trace.real_frames
    arrays = {name: getattr(trace, name)[:real] for name in FRAME_FIELDS}
    is_run = trace.forecast_from is None
    last = trace.weights if is_run else weights_at(trace, trace.samples[real - 1])
    run = replace(trace, status="ok", weights=last, forecast_from=None, **arrays)
    return (continued(run, float(sample), sparing=True).forecast or run).weights


def _method(trace: Trace) -> Method:
    origin = trace.origin
    if trace.rule is None:
        # A trace may be opened where Numba is not installed, so that is left to the default.
        return choose_method(None if trace.backend == "numba" else trace.backend, origin.solver)
    if origin.rule is None:
        raise ValueError(
            f"weights_at learns the run again, but a pickled trace does not keep its rule "
            f"{trace.rule}: simulate it again"
        )
    return choose_method("paper", origin.solver, OwnRule(origin.rule))
