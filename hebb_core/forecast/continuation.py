"""From the trace of a run to its forecast, in short steps that can be paused or cancelled."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from hebb_core.arrays import Array
from hebb_core.data.inputs import Unturned
from hebb_core.engine.batch import Progress, Steps
from hebb_core.engine.stepping import Work, in_turns
from hebb_core.engine.workload import STEP_MICROSECONDS
from hebb_core.forecast.averaged_rule import AveragedRule
from hebb_core.forecast.solver import Solver
from hebb_core.forecast.times import forecast_times
from hebb_core.forecast.verdict import forecast_warnings, why_no_forecast
from hebb_core.measures.diagnosis import runaway_variance
from hebb_core.measures.measurement import Meter, against_theory
from hebb_core.trace import ERRORS, FRAME_FIELDS, Trace

MOST_MICROSECONDS = 10_000_000
"""A forecast that would take longer than this ends early, as "unfinished"."""
MOST_UNCHECKED_BYTES = 2_000_000
FLOOR_DB = -60.0
"""A forecast's errors stop here. Lower ones would only reflect the solver's tolerance."""


def continued(
    trace: Trace, samples: float, progress: Progress | None = None, sparing: bool = False
) -> Trace:
    """What `simulate` gives for this run with ``forecast=samples``, without learning it again.

    A `sparing` forecast follows the same continuation, but keeps only its `MILESTONES` and its end.
    """
    asking = replace(trace, settings=trace.settings.replace(forecast=samples), forecast=None)
    work = Work(_with_forecast(asking, sparing), 1)
    (result,) = in_turns([work], 1, progress or (lambda _: None))
    return result


def with_forecasts(learning: Steps, sparing: bool) -> Steps:
    """The steps of a batch of runs, and then those of the forecasts that their settings ask for."""
    traces = yield from _as_part(learning, 0, 0.5)
    for index, trace in enumerate(traces):
        share = 0.5 / len(traces)
        steps = _with_forecast(trace, sparing)
        (traces[index],) = yield from _as_part(steps, 0.5 + index * share, share)
    return traces


def _as_part(steps: Steps, start: float, share: float) -> Steps:
    while True:
        try:
            yield start + share * next(steps)
        except StopIteration as finished:
            traces: list[Trace] = finished.value
            return traces


def _with_forecast(trace: Trace, sparing: bool) -> Steps:
    if trace.settings.forecast is None:
        return [trace]
    if reason := why_no_forecast(trace):
        return [replace(trace, warnings=(*trace.warnings, reason))]
    continuation = _Continuation(trace, sparing)
    yield from continuation.steps()
    return [replace(trace, forecast=continuation.forecast())]


class _Continuation:
    """A forecast under way. Its steps do not depend on where it is to end, or on its frames."""

    def __init__(self, trace: Trace, sparing: bool) -> None:
        self._trace, self._rule = trace, AveragedRule(trace)
        self._times = forecast_times(trace.samples[-1], trace.settings.forecast, sparing)
        self._status = "ok"
        self._weights, self._meter = trace.weights, Meter(trace.stages, Unturned, trace)
        self._measured = [{name: getattr(trace, name)[-1:] for name in FRAME_FIELDS}]
        # The solver's states whose stability has yet to be checked, and the frames that wait for
        # that check. Each frame has the index of the first state after it, its time and its state.
        self._unchecked: list[Array] = []
        self._waiting: list[tuple[int, float, Array]] = []

    def steps(self) -> Iterator[float]:
        rule, ahead = self._rule, self._times.tolist()
        start, end = math.log(self._trace.samples[-1]), math.log(ahead[-1])
        a_turn = STEP_MICROSECONDS / rule.microseconds
        most_stages = int(np.clip(4 * a_turn, 5, 250))
        solver = Solver(rule.slope, start, rule.start, rule.small, most_stages)
        runaway = runaway_variance(self._trace.stages[-1])
        while ahead and self._status == "ok":
            turn_ends = solver.evaluations + a_turn
            with np.errstate(all="ignore"):
                while ahead and solver.evaluations < turn_ends and not solver.stuck:
                    if not solver.step():
                        continue
                    while ahead and math.log(ahead[0]) <= solver.time:
                        state = solver.between(math.log(ahead[0]))
                        self._waiting.append((len(self._unchecked), ahead.pop(0), state))
                    self._unchecked.append(solver.value)
            spent = solver.evaluations * rule.microseconds / MOST_MICROSECONDS
            if ahead and (solver.stuck or rule.largest_variance(solver.value) > runaway):
                self._status = "unstable"
            elif ahead and spent > 1:
                self._status = "unfinished"
            # Checking and measuring cost least in bulk.
            is_due = len(self._unchecked) * rule.start.nbytes > MOST_UNCHECKED_BYTES
            if is_due or not ahead or self._status != "ok":
                self._keep_stable_frames()
            yield min(0.99, max(spent, (solver.time - start) / max(end - start, 1e-9)))

    def _keep_stable_frames(self) -> None:
        if not self._unchecked:
            return
        stable = np.logical_and.accumulate(self._rule.is_stable(np.array(self._unchecked)))
        kept = [(time, state) for step, time, state in self._waiting if stable[step]]
        self._unchecked, self._waiting = [], []
        if not stable[-1]:
            self._status = "unstable"
        if kept:
            times, states = map(np.array, zip(*kept, strict=True))
            synapses, sums = self._rule.frames(times, states)
            arrays = self._meter.measure(times, synapses, sums)
            self._measured.append(arrays | against_theory(self._trace.stages, arrays))
            self._weights = synapses[-1].copy().weights

    def forecast(self) -> Trace:
        arrays: dict[str, Any] = {
            name: np.concatenate([part[name] for part in self._measured]) for name in FRAME_FIELDS
        }
        for name in (*ERRORS, "interneuron_decorrelation_error_db"):
            arrays[name] = _floored(arrays[name])
        run = self._trace
        arrays["samples"] = arrays["samples"].astype(float)
        forecast = replace(
            run, status=self._status, weights=self._weights, forecast_from=1, **arrays
        )
        return replace(forecast, warnings=forecast_warnings(run, forecast))


def _floored(errors: Array) -> Array:
    """The errors, raised to `FLOOR_DB`, or to the last real error if that is lower still."""
    floor = np.fmin(FLOOR_DB, errors[0])
    has_vanished = np.isnan(errors) & np.logical_or.accumulate(errors <= floor)
    return np.where(has_vanished, floor, np.maximum(errors, floor))
