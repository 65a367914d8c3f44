"""The paper's three figures as numbers, at its settings or any others."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from hebb_core.arguments import held_steady, setting_out
from hebb_core.arrays import Array
from hebb_core.data.inputs import input_for
from hebb_core.data.table import Table
from hebb_core.engine.batch import Progress
from hebb_core.experiments.fair_start import how_starts_differ
from hebb_core.network_kinds import ADAPTIVE, PCA, WHITENING, kind_of
from hebb_core.phrases import counted
from hebb_core.settings import Settings, checked_number
from hebb_core.settings.timeline import frame_times
from hebb_core.simulation import simulate_many
from hebb_core.theory.offline import optimum, output_variance
from hebb_core.trace import Trace

NETWORKS = {kind.title: kind.name for kind in (PCA, ADAPTIVE, WHITENING)}
"""The networks that the paper's figures show, by their titles."""
GAMMAS = (0.0, 0.5, 1.0)
ERRORS = ("eigenvalue", "subspace", "decorrelation")
MAX_RUNS = 1000


@dataclass(frozen=True, eq=False)
class InputOutput:
    """One panel of Fig. 1A-C: what an offline solution makes of each input eigenvalue.

    Attributes
    ----------
    threshold : float
        The function is zero below this: α, or for PCA the last eigenvalue that gets a neuron.
    curve : (4, 2)
        The corners of the function, as (input, output).
    input_eigenvalues, output_eigenvalues : (n,)
        Descending. Past the k-th the output is zero, even above the threshold.
    """

    network: str
    threshold: float
    curve: Array
    input_eigenvalues: Array
    output_eigenvalues: Array


@dataclass(frozen=True, eq=False)
class Figure1:
    """`panels` are A, B and C: PCA, adaptive PCA and whitening."""

    settings: Settings
    panels: tuple[InputOutput, ...]
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class ErrorCurve:
    """One error at one γ, over many runs.

    Attributes
    ----------
    mean_db, spread_db : (frames,)
        The mean and standard deviation of the error in dB. NaN with too few runs for either.
    averaged : (frames,)
        How many runs went into them: those that stayed stable and have a value there.
    unstable : int
        How many runs were left out whole.
    """

    gamma: float
    mean_db: Array
    spread_db: Array
    averaged: Array
    unstable: int


@dataclass(frozen=True, eq=False)
class ErrorPanel:
    """One panel of Fig. 2, with a curve for each γ.

    `error` is "eigenvalue", "subspace" or "decorrelation". `random_projection_db` (frames,) is
    the dashed line of the decorrelation panels, and None in the others.
    """

    network: str
    error: str
    curves: tuple[ErrorCurve, ...]
    random_projection_db: Array | None


@dataclass(frozen=True, eq=False)
class Figure2:
    """`panels` go row by row, as in the paper. `samples` (frames,) is their shared x axis."""

    settings: Settings
    runs: int
    samples: Array
    panels: tuple[ErrorPanel, ...]
    notes: tuple[str, ...]

    def panel(self, network: str, error: str) -> ErrorPanel:
        for panel in self.panels:
            if (panel.network, panel.error) == (network, error):
                return panel
        raise ValueError(
            f"there is no panel {network!r}, {error!r}: the networks are "
            f"{', '.join(NETWORKS.values())} and the errors are {', '.join(ERRORS)}"
        )


@dataclass(frozen=True, eq=False)
class Figure3:
    """`traces` are the same run at γ = 0 and at γ = 1. The figure shows their last frames."""

    settings: Settings
    traces: tuple[Trace, ...]
    notes: tuple[str, ...]


def figure_1(settings: Settings | None = None, *, data: Any = None) -> Figure1:
    """The input-output functions of the three offline solutions, with this input's eigenvalues.

    Examples
    --------
    >>> figure_1().panels[2].output_eigenvalues[:6].tolist()
    [2.0, 2.0, 2.0, 2.0, 0.0, 0.0]
    """
    settings, table = _setting_out(settings, data)
    source = input_for(settings, table)
    spectrum = source.eigenvalues
    kept = min(settings.k, len(spectrum))
    end = 1.15 * max(spectrum[0], settings.alpha)
    panels = []
    for network in NETWORKS.values():
        each = settings.replace(network=network)
        cut = settings.alpha if kind_of(network).has_threshold else float(spectrum[kept - 1])
        at_cut, at_end = output_variance(each, np.array([cut, end]))
        curve = np.array([[0, 0], [cut, 0], [cut, at_cut], [end, at_end]])
        outputs = np.pad(optimum(each, source).eigenvalues[:kept], (0, len(spectrum) - kept))
        panels.append(InputOutput(network, cut, curve, spectrum, outputs))
    notes = []
    if (m := int(np.sum(spectrum >= settings.alpha))) > kept:
        notes.append(
            f"{m} eigenvalues reach α, but with k = {kept} only the strongest get through."
        )
    if settings.changes:
        notes.append("These are the settings at the start, before any change in mid-run.")
    return Figure1(settings, tuple(panels), tuple(notes))


def figure_2(
    settings: Settings | None = None,
    *,
    data: Any = None,
    runs: int = 20,
    detail: float = 1.0,
    progress: Progress | None = None,
) -> Figure2:
    """The three errors of the three networks at γ = 0, 0.5 and 1, each over `runs` seeds.

    The seeds count up from ``settings.seed``. `notes` say which runs were left out, and why.
    `detail` scales the number of points on a curve, as in `simulate_many`.

    Examples
    --------
    >>> figure = figure_2(Settings(samples=1000), runs=2)
    >>> [curve.gamma for curve in figure.panel("whitening", "subspace").curves]
    [0.0, 0.5, 1.0]
    """
    settings, table = _setting_out(settings, data)
    runs = checked_number("runs", runs, (1, MAX_RUNS), whole=True)
    settings, notes = held_steady(settings, "gamma")
    notes += _unequal_starts(2, settings, table)
    seeds = [(settings.seed + index) % 2**32 for index in range(runs)]
    # In this order, consecutive runs with one seed reuse its random draws, and consecutive runs
    # of one size can be learned as a batch.
    planned = [
        settings.replace(network=network, gamma=gamma, seed=seed)
        for alike in ((PCA.name,), (ADAPTIVE.name, WHITENING.name))
        for seed in seeds
        for network in alike
        for gamma in GAMMAS
    ]
    outcomes: dict[str, list[_Outcome]] = {network: [] for network in NETWORKS.values()}
    for trace in simulate_many(planned, data=table, detail=detail, progress=progress):
        outcomes[trace.settings.network].append(_Outcome.of(trace))
    samples = frame_times(settings, detail)[1:]
    panels = tuple(
        _error_panel(network, error, outcomes[network], len(samples))
        for error in ERRORS
        for network in NETWORKS.values()
    )
    concerned: dict[str, list[str]] = {}
    for name, network in NETWORKS.items():
        own = [panel for panel in panels if panel.network == network]
        ended = outcomes[network]
        for remark in (*_left_out(own, samples, runs), *_limited(ended), *_standing(ended)):
            concerned.setdefault(remark, []).append(name)
    for remark, names in concerned.items():
        notes += (remark if len(names) == len(NETWORKS) else f"{' and '.join(names)}: {remark}",)
    return Figure2(settings, runs, samples, panels, notes)


def figure_3(
    settings: Settings | None = None, *, data: Any = None, progress: Progress | None = None
) -> Figure3:
    """The network of `settings` without the decorrelating term, and with it.

    Examples
    --------
    >>> [int(trace.active_neurons[-1]) for trace in figure_3().traces]
    [10, 4]
    """
    settings, table = _setting_out(settings, data)
    settings, notes = held_steady(settings, "gamma")
    notes += _unequal_starts(3, settings, table)
    pair = [run for run, _ in compared(3, settings, table)]
    traces = tuple(simulate_many(pair, data=table, progress=progress))
    shared = [text for text in traces[0].warnings if text in traces[1].warnings]
    own = [
        f"γ = {trace.settings.gamma:g}: {text}"
        for trace in traces
        for text in trace.warnings
        if text not in shared
    ]
    return Figure3(settings, traces, (*notes, *own, *shared))


def compared(
    number: int, settings: Settings, table: Table | None
) -> list[tuple[Settings, Table | None]]:
    """The runs of one seed that a figure sets side by side, as `fair_start` takes them."""
    networks = NETWORKS.values() if number == 2 else [settings.network]
    gammas = {1: (), 2: GAMMAS, 3: (0, 1)}[number]
    return [(settings.replace(network=n, gamma=g), table) for n in networks for g in gammas]


def _unequal_starts(number: int, settings: Settings, table: Table | None) -> tuple[str, ...]:
    said = how_starts_differ(compared(number, settings, table))
    return (said,) if said else ()


def _setting_out(settings: Settings | None, data: Any) -> tuple[Settings, Table | None]:
    """No figure draws a forecast, so its settings, from which labels are worded, name none."""
    settings, table = setting_out(settings, data)
    return settings.replace(forecast=None), table


@dataclass(frozen=True)
class _Outcome:
    """The little that Fig. 2 needs of a trace, so that hundreds need not be held whole."""

    gamma: float
    stable: bool
    errors: dict[str, Array]
    random_projection_db: Array
    caveats: tuple[str, ...]
    was_limited: bool

    @classmethod
    def of(cls, trace: Trace) -> "_Outcome":
        # Frame 0 has no place on a logarithmic axis.
        errors = {error: getattr(trace, f"{error}_error_db")[1:] for error in ERRORS}
        stable, line = trace.status == "ok", trace.random_projection_db[1:]
        was_limited = stable and trace.settings.step_limit == "auto" and bool(trace.step_limit)
        caveats = trace.warnings if stable else ()
        return cls(trace.settings.gamma, stable, errors, line, caveats, was_limited)


def _error_panel(network: str, error: str, outcomes: list[_Outcome], frames: int) -> ErrorPanel:
    curves = []
    for gamma in GAMMAS:
        own = [outcome for outcome in outcomes if outcome.gamma == gamma]
        rows = [outcome.errors[error] for outcome in own if outcome.stable]
        curves.append(ErrorCurve(gamma, *_statistics(rows, frames), len(own) - len(rows)))
    line = None
    if error == "decorrelation":
        line = _statistics([o.random_projection_db for o in outcomes if o.stable], frames)[0]
    return ErrorPanel(network, error, tuple(curves), line)


def _statistics(rows: Sequence[Array], frames: int) -> tuple[Array, Array, Array]:
    return mean_and_spread(np.reshape(rows, (len(rows), frames)))


def mean_and_spread(values: Array) -> tuple[Array, Array, Array]:
    """The mean, standard deviation and count along the first axis, leaving out what is NaN."""
    count = np.sum(~np.isnan(values), axis=0)
    mean = np.nansum(values, axis=0) / np.where(count > 0, count, np.nan)
    variance = np.nansum((values - mean) ** 2, axis=0) / np.where(count > 1, count - 1, np.nan)
    return mean, np.sqrt(variance), count


def _left_out(panels: list[ErrorPanel], samples: Array, runs: int) -> Iterator[str]:
    for curve in panels[0].curves:
        if curve.unstable:
            yield (
                f"{curve.unstable} of {counted(runs, 'run')} at γ = {curve.gamma:g} became "
                "unstable. The curves leave such runs out."
            )
    for panel in panels:
        stable = sum(runs - curve.unstable for curve in panel.curves)
        averaged = np.sum([curve.averaged for curve in panel.curves], axis=0)
        # Where no run has a value, the gap in the curve shows it. That gets a note only if the
        # curve ends in such a gap.
        told = (averaged < stable) & ((averaged > 0) | (averaged[-1] == 0))
        if stable and not averaged.any():
            yield f"The {panel.error} error has no value in any run."
        elif told.any():
            first, last = samples[told][[0, -1]]
            when = f"at sample {first:,}" if first == last else f"in samples {first:,} to {last:,}"
            yield (
                f"The {panel.error} error has no value for up to {stable - averaged[told].min()} "
                f"of {counted(stable, 'stable run')} {when}. Means leave those values out."
            )


def _limited(outcomes: list[_Outcome]) -> Iterator[str]:
    if count := sum(outcome.was_limited for outcome in outcomes):
        yield (
            f"The curves include {counted(count, 'run')} of {len(outcomes):,} that became unstable "
            "under the paper's rule and learned again with a step limit, "
            "which is not strictly local."
        )


def _standing(outcomes: list[_Outcome]) -> list[str]:
    """The warnings that every stable run carries, which are therefore about the settings."""
    lists = [outcome.caveats for outcome in outcomes if outcome.stable]
    return [text for text in lists[0] if all(text in other for other in lists)] if lists else []
