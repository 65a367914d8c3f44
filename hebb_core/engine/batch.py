"""Takes runs of one shape through their samples side by side, a short step at a time."""

from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import replace

import numpy as np

from hebb_core.arrays import Array
from hebb_core.data.inputs import BLOCK, input_for
from hebb_core.data.table import Table
from hebb_core.engine.recording import Recorder
from hebb_core.engine.workload import Workload
from hebb_core.loops.contract import Snapshots
from hebb_core.measures.diagnosis import LIMIT_FAILED, lacks_interneurons, limit_may_help
from hebb_core.model.initialisation import rewire, starting_synapses
from hebb_core.model.jitter import kick_size, kick_times, kicks_between
from hebb_core.model.rule import RESCUE_LIMITS, Rule
from hebb_core.settings import Settings
from hebb_core.settings.timeline import epochs
from hebb_core.synapses import Synapses
from hebb_core.theory.offline import optimum
from hebb_core.theory.states import thresholds
from hebb_core.trace import Stage, Trace

Progress = Callable[[float], None]


def stages_of(settings: Settings, table: Table | None) -> tuple[Stage, ...]:
    stages = []
    for epoch in epochs(settings):
        now = epoch.settings
        source = input_for(now, table)
        stages.append(Stage(epoch, source, optimum(now, source), thresholds(now, source)))
    return tuple(stages)


def run_batch(
    runs: Sequence[Settings], table: Table | None, workload: Workload
) -> Generator[float, None, list[Trace]]:
    """Run settings that agree in size, length and changes, yielding the fraction done so far.

    With ``step_limit="auto"``, a run on a table that goes unstable is learned again with a limit.
    """
    done = 0.0

    def learned(attempts: Sequence[Settings]) -> Generator[float, None, list[Recorder]]:
        nonlocal done
        plans = []
        for settings in attempts:
            plans.append(stages_of(settings, table))
            yield done
        batch = _Batch(plans, workload)
        for _ in batch.steps():
            # The fraction never falls, and reaches 1 only once the traces are made.
            done = max(done, batch.seen / (runs[0].samples + 1))
            yield done
        return batch.recorders

    def rescued(lost: Trace) -> Generator[float, None, Trace]:
        """The first attempt that is stable, or else the one that lasts longest."""
        best = replace(lost, warnings=(*lost.warnings, LIMIT_FAILED))
        for limit in RESCUE_LIMITS:
            (recorder,) = yield from learned([lost.settings.replace(step_limit=limit)])
            again = recorder.trace(lost.settings, table)
            if again.status == "ok" or lacks_interneurons(again.stages[-1]):
                return again
            best = max(best, again, key=lambda trace: trace.samples[-1])
        return best

    traces = []
    for settings, recorder in zip(runs, (yield from learned(runs)), strict=True):
        trace = recorder.trace(settings, table)
        if table is not None and settings.step_limit == "auto" and limit_may_help(trace):
            trace = yield from rescued(trace)
        traces.append(trace)
    return traces


def enter_stage(state: Synapses, plan: Sequence[Stage], index: int, workload: Workload) -> None:
    """Wire one network, held along its input's axes, for stage `index` of its plan, in place."""
    stage, source, axes = plan[index], plan[index].source, workload.axes
    if index:
        before = plan[index - 1]
        wired = Synapses(axes(before.source).from_axes(state.feedforward), state.recurrent)
        rewire(wired, before.epoch, stage.epoch, source.eigenvalues, source.burst)
    else:
        wired = starting_synapses(stage.epoch, source.eigenvalues, source.burst)
        if workload.start is not None:
            wired.put(stage.epoch.present, Synapses.of(workload.start))
    state.feedforward[:] = axes(source).to_axes(wired.feedforward)
    state.recurrent[:] = wired.recurrent


class _Batch:
    """The state of the runs after `seen` samples.

    Their feedforward weights are held in the coordinates that `Workload.axes` chooses.
    """

    def __init__(self, plans: list[tuple[Stage, ...]], workload: Workload) -> None:
        self.plans, self.workload = plans, workload
        self.recorders = [Recorder(workload) for _ in plans]
        self.seen = 0
        runs, k, p = len(plans), workload.k, workload.p
        self.state = Synapses(np.empty((runs, k, workload.n)), np.empty((runs, p, p)))
        self.sums = np.zeros((runs, p, p))

    def steps(self) -> Iterator[None]:
        ends = [*(stage.epoch.start for stage in self.plans[0][1:]), int(self.workload.times[-1])]
        for index, end in enumerate(ends):
            self._enter_stage(index)
            stages = [plan[index] for plan in self.plans]
            rule = rule_of(stages, self.workload)
            while self.seen < end:
                yield from self._learn_block(stages, rule, end, is_last=index + 1 == len(ends))
                if all(recorder.lost_at is not None for recorder in self.recorders):
                    return
            for recorder in self.recorders:
                recorder.measure_waiting()
                yield

    @np.errstate(all="ignore")
    def _enter_stage(self, index: int) -> None:
        """Wire each network for its next stage, and keep the result as a frame."""
        for run, (plan, recorder) in enumerate(zip(self.plans, self.recorders, strict=True)):
            state = self.state[run]
            enter_stage(state, plan, index, self.workload)
            recorder.begin(plan[index])
            recorder.add(np.array([self.seen]), state.copy()[None], self.sums[run, None])

    def _learn_block(
        self, stages: list[Stage], rule: Rule, end: int, is_last: bool
    ) -> Iterator[None]:
        """Learn up to the end of the present block of samples, or of the stage."""
        start, stop = self.seen, min(end, (self.seen // BLOCK + 1) * BLOCK)
        inputs = np.empty((len(stages), stop - start, self.workload.n))
        for stage, rows in zip(stages, inputs, strict=True):
            self.workload.axes(stage.source).fill_along_axes(rows, start)
            if len(stages) > 1:
                yield
        # The frame at a change shows the state just after it, so it belongs to the next stage.
        times = self.workload.times
        times = times if is_last else times[times < end]
        while self.seen < stop:
            self._learn_step(stages, rule, inputs[:, self.seen - start :], times)
            yield
            for recorder in self.recorders:
                if recorder.is_due:
                    recorder.measure_waiting()
                    yield

    @np.errstate(all="ignore")
    def _learn_step(self, stages: list[Stage], rule: Rule, inputs: Array, times: Array) -> None:
        """Learn from as many of `inputs` as one step allows, keeping a frame at each of `times`."""
        count = min(inputs.shape[1], self.workload.step_samples)
        first, last = np.searchsorted(times, [self.seen, self.seen + count], side="right")
        frames = times[first:last][: self.workload.step_frames]
        stops = frames - self.seen
        if len(frames) == last - first and count not in stops:
            stops = np.append(stops, count)
        snapshots = learn(self.state, stages, rule, self.workload, inputs, self.seen, stops)
        sums = snapshots.products
        for since_last in sums.swapaxes(0, 1):  # np.cumsum is slow across matrices
            self.sums = np.add(self.sums, since_last, out=since_last)
        self.seen += int(stops[-1])
        for run, recorder in enumerate(self.recorders):
            recorder.add(frames, snapshots.synapses[run, : len(frames)], sums[run, : len(frames)])


def learn(
    state: Synapses,
    stages: list[Stage],
    rule: Rule,
    workload: Workload,
    inputs: Array,
    seen: int,
    stops: Array,
) -> Snapshots:
    """A `Loop` for runs that have `seen` samples and are in these `stages`, with their jitter."""
    loop, inputs, n = workload.method.loop, inputs[:, : stops[-1]], workload.n
    end = seen + int(stops[-1])
    if not any(map(kick_size, rule.settings)):
        return loop(state, rule, inputs, stops)
    due = kick_times(seen, end) - seen
    every = np.union1d(stops, due)
    kicks = np.zeros((len(stages), len(every), workload.k, n + workload.p - workload.k))
    for stage, own in zip(stages, kicks, strict=True):
        own[every.searchsorted(due)] = kicks_between(stage.epoch, n, seen, end)
        own[..., :n] = workload.axes(stage.source).to_axes(own[..., :n])
    found, asked = loop(state, rule, inputs, every, kicks), every.searchsorted(stops)
    products = np.add.reduceat(found.products, np.append(0, asked[:-1] + 1), axis=1)
    return Snapshots(found.synapses[:, asked], products)


def rule_of(stages: list[Stage], workload: Workload) -> Rule:
    """The rule for runs side by side, given the stage that each of them is in."""
    runs = [stage.epoch.settings for stage in stages]
    return Rule.of(runs, workload.k, workload.p - workload.k, stages[0].epoch.present)
