"""Takes a run just far enough to show its outcome: by a forecast, or by more samples."""

from dataclasses import replace
from functools import partial

from hebb_core.engine.batch import Progress
from hebb_core.forecast.times import FARTHEST
from hebb_core.forecast.verdict import can_go_on, why_no_forecast
from hebb_core.measures.diagnosis import is_still_learning
from hebb_core.phrases import sample_count
from hebb_core.trace import joined
from hebb_lab.sharing.jobs import Job
from hebb_lab.views.machinery.takeover import awaits_successor
from hebb_lab.visit import editing
from hebb_lab.visit.run import Run, trace_of
from hebb_lab.visit.state import Visit

HORIZONS = (1e30, 1e100, FARTHEST)


def fast_forward(visit: Visit) -> None:
    run = visit.run

    def play_on(horizon: float) -> None:
        if visit.run == run:
            visit.show(visit.settings.replace(forecast=horizon), play=True)

    find = partial(horizon_for, run, visit.playhead)
    visit.jobs.start("fast-forward", "Forecasting", lambda job: find(job.progress), play_on)


def await_successor(visit: Visit) -> None:
    """After a neuron is removed or weakened, make the run long enough for another to step in."""
    run = visit.run

    def long_enough(job: Job) -> Run:
        longer = run
        while awaits_successor(trace_of(longer, job.progress)):
            if longer.settings.samples >= editing.MAX_SAMPLES:
                return run  # only a forecast can show it, which the page offers
            longer = replace(longer, settings=editing.longer(longer.settings))
        return longer

    def go_on(longer: Run) -> None:
        if visit.run == run != longer:
            visit.show(longer, play=True)

    if not run.settings.forecast:
        visit.jobs.start("successor", "Learning", long_enough, go_on)


def horizon_for(run: Run, playhead: float, progress: Progress | None = None) -> float:
    """The first of `HORIZONS` by which the run has settled, and that the visitor has yet to see.

    So a second click goes further only once the first one's forecast has played to its end.
    """
    forecast = run.settings.forecast or 0
    further = [each for each in HORIZONS if each >= forecast and each > min(playhead, forecast)]
    if not further:
        raise ValueError(f"A forecast goes no further than {sample_count(FARTHEST)} samples.")
    for horizon in further:
        trace = trace_of(run.with_settings(forecast=horizon), progress)
        if trace.forecast is None:
            raise ValueError(why_no_forecast(trace))
        if not can_go_on(joined(trace)) or not is_still_learning(trace.forecast):
            break
    return horizon
