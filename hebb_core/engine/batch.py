"""Takes runs of one shape through their samples side by side, a short step at a time."""

from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import replace

import numpy as np

from hebb_core.arrays import Array
from hebb_core.data.inputs import input_for
from hebb_core.data.table import Table
from hebb_core.engine.learner import Learner
from hebb_core.engine.recording import Recorder
from hebb_core.engine.workload import Workload
from hebb_core.measures.diagnosis import LIMIT_FAILED, lacks_interneurons, limit_may_help
from hebb_core.model.initialisation import rewire, starting_synapses
from hebb_core.model.rule import RESCUE_LIMITS
from hebb_core.settings import Settings
from hebb_core.settings.timeline import epochs
from hebb_core.synapses import Synapses
from hebb_core.theory.offline import optimum
from hebb_core.theory.states import thresholds
from hebb_core.trace import Stage, Trace

Progress = Callable[[float], None]
Steps = Generator[float, None, list[Trace]]
Plan = tuple[Stage, ...]


def stages_of(settings: Settings, table: Table | None) -> Plan:
    stages = []
    for epoch in epochs(settings):
        now = epoch.settings
        source = input_for(now, table)
        stages.append(Stage(epoch, source, optimum(now, source), thresholds(now, source)))
    return tuple(stages)


def run_batch(runs: Sequence[Settings], table: Table | None, workload: Workload) -> Steps:
    """Run settings that agree in size, length and changes, yielding the fraction done so far."""
    plans = []
    for settings in runs:
        plans.append(stages_of(settings, table))
        yield 0.0
    traces = yield from learned(runs, plans, table, workload)
    for run, (trace, plan) in enumerate(zip(traces, plans, strict=True)):
        if table is not None and trace.settings.step_limit == "auto" and trace.rule is None:
            (traces[run],) = yield from _rescued(trace, plan, workload)
    return traces


def learned(
    runs: Sequence[Settings], plans: list[Plan], table: Table | None, workload: Workload
) -> Steps:
    """Take each run through the stages of its plan, up to the last of the workload's times."""
    batch = _Batch(plans, workload)
    for _ in batch.steps():
        yield batch.seen / (int(workload.times[-1]) + 1)  # it is 1 only once the traces are made
    return [each.trace(run, table) for run, each in zip(runs, batch.recorders, strict=True)]


def _rescued(plain: Trace, plan: Plan, workload: Workload) -> Steps:
    """`plain` if it is stable, or else the run under the loosest step limit that makes it so.

    A change must not alter the past. So up to its last change the run is what it would be without
    that change, and only from there on is a tighter limit tried. If none helps, the attempt that
    lasts longest is taken.
    """

    def attempt(*stages: Stage) -> Steps:
        return learned([plain.settings], [stages], plain.data, workload)

    def last_under(limit: float) -> Stage:
        settings = last.epoch.settings.replace(step_limit=limit)
        return replace(last, epoch=replace(last.epoch, settings=settings))

    best, past, last = plain, plan[:-1], plan[-1]
    if past and plain.status != "ok":
        (without,) = yield from attempt(*past)
        (without,) = yield from _rescued(without, past, workload)
        if without.samples[-1] < last.epoch.start:
            return [without]
        past = without.stages
        if without.step_limit:
            (best,) = yield from attempt(*past, last_under(without.step_limit))
    for limit in (each for each in RESCUE_LIMITS if each < (best.step_limit or np.inf)):
        if best.status == "ok" or lacks_interneurons(best.stages[-1]):
            break
        (again,) = yield from attempt(*past, last_under(limit))
        best = max(best, again, key=lambda trace: trace.samples[-1])
    if limit_may_help(best):
        best = replace(best, warnings=(*best.warnings, LIMIT_FAILED))
    return [best]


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

    def __init__(self, plans: list[Plan], workload: Workload) -> None:
        self.plans, self.workload = plans, workload
        self.recorders = [Recorder(plan, workload) for plan in plans]
        self.seen = 0
        runs, k, p = len(plans), workload.k, workload.p
        self.state = Synapses(np.empty((runs, k, workload.n)), np.empty((runs, p, p)))
        self.sums = np.zeros((runs, p, p))

    def steps(self) -> Iterator[None]:
        ends = [*(stage.epoch.start for stage in self.plans[0][1:]), int(self.workload.times[-1])]
        for index, end in enumerate(ends):
            self._enter_stage(index)
            learner = Learner([plan[index] for plan in self.plans], self.workload)
            while self.seen < end:
                yield from self._learn_block(learner, end, is_last=index + 1 == len(ends))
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
            recorder.add(np.array([self.seen]), state.copy()[None], self.sums[run, None])

    def _learn_block(self, learner: Learner, end: int, is_last: bool) -> Iterator[None]:
        """Learn up to the end of the present block of samples, or of the stage."""
        stages, block = learner.stages, self.workload.block
        start, stop = self.seen, min(end, (self.seen // block + 1) * block)
        inputs = np.empty((len(stages), stop - start, self.workload.n))
        for stage, rows in zip(stages, inputs, strict=True):
            self.workload.axes(stage.source).fill_along_axes(rows, start)
            if len(stages) > 1:
                yield
        # The frame at a change shows the state just after it, so it belongs to the next stage.
        times = self.workload.times
        times = times if is_last else times[times < end]
        while self.seen < stop:
            self._learn_step(learner, inputs[:, self.seen - start :], times)
            yield
            for recorder in self.recorders:
                if recorder.is_due:
                    recorder.measure_waiting()
                    yield

    @np.errstate(all="ignore")
    def _learn_step(self, learner: Learner, inputs: Array, times: Array) -> None:
        """Learn from as many of `inputs` as one step allows, keeping a frame at each of `times`."""
        count = min(inputs.shape[1], self.workload.step_samples)
        first, last = times.searchsorted([self.seen, self.seen + count], side="right")
        frames = times[first:last][: self.workload.step_frames]
        stops = frames - self.seen
        if len(frames) == last - first and count not in stops:
            stops = np.append(stops, count)
        snapshots = learner.learn(self.state, inputs[:, : stops[-1]], self.seen, stops)
        sums = np.empty_like(snapshots.products)
        for stop in range(len(stops)):  # np.cumsum is slow across matrices
            self.sums = np.add(self.sums, snapshots.products[:, stop], out=sums[:, stop])
        self.seen += int(stops[-1])
        for run, recorder in enumerate(self.recorders):
            recorder.add(frames, snapshots.synapses[run, : len(frames)], sums[run, : len(frames)])
