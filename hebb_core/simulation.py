"""From settings to a trace, for one run or many."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np

from hebb_core.arguments import as_table, require_settings, setting_out
from hebb_core.data.table import Table
from hebb_core.engine.batch import Progress, run_batch
from hebb_core.engine.stepping import Work, cores, in_turns
from hebb_core.engine.workload import (
    CALL_MICROSECONDS,
    MAX_RUN_BYTES,
    NUMBA_START_MICROSECONDS,
    Workload,
)
from hebb_core.forecast.continuation import with_forecasts
from hebb_core.loops import Method, choose_method, is_settled
from hebb_core.measures.diagnosis import limit_may_help
from hebb_core.model.own_rule import OwnRule
from hebb_core.model.own_weights import checked_weights, is_symmetric
from hebb_core.model.rule import RESCUE_LIMITS
from hebb_core.network_kinds import Update, kind_of
from hebb_core.replay import weights_at
from hebb_core.settings import Settings, checked_number
from hebb_core.synapses import Weights
from hebb_core.trace import Trace

Trace._replay = weights_at


def simulate(
    settings: Settings | None = None,
    *,
    data: Any = None,
    backend: str | None = None,
    solver: str = "direct",
    rule: Update | None = None,
    weights: Weights | None = None,
    progress: Progress | None = None,
    **values: Any,
) -> Trace:
    """Run one network and return its trace. The same settings always give the same run.

    Parameters
    ----------
    settings : Settings, optional
        The paper's, if left out. Keywords such as ``gamma=0`` replace single values.
    data : array, data frame or Table, optional
        Rows to learn from in place of the Gaussian input. Unless `settings` or `alpha` is
        given, α is the one that `prepare` proposes.
    backend : {"numpy", "numba", "paper"}, optional
        By default Numba, if it is installed. "paper" runs `hebb_core.paper` as it is written.
    solver : {"direct", "jacobi"}
        Solve for each fixed point, or iterate toward it as the paper does, far more slowly.
    rule : callable, optional
        ``rule(weights, x, y, z, settings)`` returns the new `Weights`, after each sample has
        settled. It takes the place of the network's update, and runs on the paper backend.
    weights : Weights, optional
        Start from these, with their D, in place of random ones. They must fit k, l and n.
    progress : callable, optional
        Is told the fraction done, every few milliseconds and always in the calling thread.
        Work pauses while it blocks, and an exception from it cancels the run.

    Examples
    --------
    >>> int(simulate().active_neurons[-1]), int(simulate(gamma=0).active_neurons[-1])
    (4, 10)
    """
    settings, table = setting_out(settings, data)
    settings = settings.replace(**values)
    method = choose_method(backend, solver, None if rule is None else OwnRule(rule))
    if weights is not None:
        n = settings.n if table is None else len(table.eigenvalues)
        weights = checked_weights(weights, settings, n)
        if method.backend == "numba" and not is_symmetric(weights):
            method = replace(method, backend="numpy")
    (trace,) = _traces([settings], table, progress, 1.0, method, sparing=False, start=weights)
    return trace


def simulate_many(
    runs: Iterable[Settings],
    *,
    data: Any = None,
    detail: float = 1.0,
    backend: str | None = None,
    solver: str = "direct",
    rule: Update | None = None,
    progress: Progress | None = None,
) -> Iterator[Trace]:
    """Yield a trace for each of `runs`, in order, each the same as it would be alone.

    Numba spreads the runs over the cores; with NumPy, neighbours of one size run as a batch.
    `detail`, from 0.01 to 10, scales the number of frames; stability is checked at each frame.
    The other arguments are those of `simulate`.

    Examples
    --------
    >>> seeds = [Settings(network="pca", samples=500, seed=seed) for seed in range(3)]
    >>> [trace.status for trace in simulate_many(seeds)]
    ['ok', 'ok', 'ok']
    """
    listed = [require_settings(settings) for settings in runs]
    table, detail = as_table(data), checked_number("detail", detail, (0.01, 10))
    own = None if rule is None else OwnRule(rule)
    return _traces(listed, table, progress, detail, choose_method(backend, solver, own), False)


def simulate_ends(
    runs: list[Settings],
    table: Table | None,
    progress: Progress | None,
    method: Method | None = None,
) -> Iterator[Trace]:
    """Traces with few frames, in half the time. Their ends and statuses are `simulate`'s."""
    return _traces(runs, table, progress, 1.0, method or choose_method(), sparing=True)


def simulate_at(
    settings: Settings, times: Iterable[int], progress: Progress | None = None
) -> Trace:
    """`simulate`'s run, with frames at these sample counts, and at 0, each change and the end.

    It is for a run that grows by a change at a time: a stretch with a few frames is not learned
    again if an earlier call had the same past, and the same frames in that stretch.
    """
    workload = Workload.of(settings, None, 1.0, choose_method().for_network(settings))
    wanted = np.array([0, *times, *(c.at for c in settings.changes), settings.samples], np.int64)
    frames = np.unique(wanted.clip(0, settings.samples))
    workload = replace(workload, lazy=True, resumes=True, times=frames)
    workload.require_room()
    (trace,) = in_turns([_work([settings], workload, None)], 1, progress or (lambda _: None))
    return trace


def helpful_limit(trace: Trace, progress: Progress | None = None) -> float | None:
    """The step limit with which this unstable run would be stable, or None if there is none.

    It finds out by trying, so it takes as long as a run or two. For any other run it is instant.
    """
    was_tried = trace.data is not None and trace.settings.step_limit == "auto"
    if was_tried or trace.forecast_from is not None or not limit_may_help(trace):
        return None
    for limit in RESCUE_LIMITS:
        limited = trace.settings.replace(step_limit=limit, forecast=None)
        (end,) = simulate_ends([limited], trace.data, progress)
        if end.status == "ok":
            return limit
    return None


def _traces(
    listed: list[Settings],
    table: Table | None,
    progress: Progress | None,
    detail: float,
    method: Method,
    sparing: bool,
    start: Weights | None = None,
) -> Iterator[Trace]:
    batches: list[tuple[list[Settings], Workload]] = []
    for (_, chosen), neighbours in groupby(
        listed, key=lambda settings: (_shape(settings), method.for_network(settings))
    ):
        alike = list(neighbours)
        workload = Workload.of(alike[0], table, detail, chosen)
        workload = replace(workload, sparing=sparing, lazy=len(listed) == 1, start=start)
        workload.require_room()
        size = workload.batch_size
        batches += [(alike[first : first + size], workload) for first in range(0, len(alike), size)]

    def report(done: float) -> None:
        if progress is not None:
            progress(done / len(listed))

    # NumPy's loop holds the GIL most of the time, so more threads would not speed it up.
    largest = max((workload.memory for _, workload in batches), default=1)
    compiled = all(workload.compiled for _, workload in batches)
    threads = min(cores(), len(batches), MAX_RUN_BYTES // (2 * largest)) if compiled else 1
    return in_turns((_work(*batch, table) for batch in batches), threads, report)


def _work(runs: list[Settings], workload: Workload, table: Table | None) -> Work[Trace]:
    steps = run_batch(runs, table, workload)
    if any(settings.forecast for settings in runs):
        steps = with_forecasts(steps, workload.sparing)
    return Work(steps, len(runs))


def quickest_backend(runs: Iterable[Settings], table: Table | None = None) -> str | None:
    """The `backend` for a process that will do only these runs, such as a command.

    That is NumPy if it would finish before Numba had started, and otherwise None, for the default.
    """
    if is_settled():
        return None
    microseconds = 0.0
    for settings in runs:
        workload = Workload.of(settings, table, 1.0, Method("numpy", "direct"))
        microseconds += settings.samples * (CALL_MICROSECONDS + workload.sample_microseconds)
        if microseconds > NUMBA_START_MICROSECONDS:
            return None
    return "numpy"


def _shape(s: Settings) -> tuple[Any, ...]:
    jitters = s.jitter > 0, s.memory is None
    return kind_of(s).has_interneurons, s.n, s.k, s.l, s.samples, s.changes, jitters
