"""How runs ended, as lines of text for a person."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from hebb_core import State, Trace
from hebb_core.measures.diagnosis import headlines, interneuron_counts
from hebb_core.network_kinds import kind_of
from hebb_core.phrases import counted, sample_count
from hebb_core.trace import ERRORS, joined
from hebb_lab.exports.provenance import in_a_line

_STATES = {
    State.ACTIVE: "active",
    State.SILENT: "silent",
    State.DROPPED: "dropped out",
    State.ABSENT: "absent",
}
_MOST_WARNINGS = 10


def of_one(trace: Trace) -> Iterator[str]:
    yield in_a_line(trace.settings, trace.data)
    yield headlines(trace)[-1]
    yield _method(trace)
    yield from _last_frame(trace)
    yield from _notes(trace.warnings)
    if forecast := trace.forecast:
        yield ""
        yield f"By the rule's average, after {sample_count(forecast.samples[-1])} samples:"
        yield headlines(forecast)[-1]
        yield from _last_frame(forecast)
        yield from _notes([note for note in forecast.warnings if note not in trace.warnings])


def _last_frame(trace: Trace) -> Iterator[str]:
    yield ""
    for name in _errors(trace):
        yield f"{_title(name):<33}{_decibels(getattr(trace, name)[-1])}"
    yield f"{'Random projection':<33}{_decibels(trace.random_projection_db[-1])}"
    yield ""
    # The variance of the moment is the one that decides a neuron's state.
    variances = np.diag(trace.present_covariance[-1])
    yield "Neuron  Weight norm  Variance now  State"
    for index, state in enumerate(trace.states[-1]):
        norm, variance = trace.weight_norms[-1, index], variances[index]
        yield f"{index + 1:>6}  {norm:>11.3f}  {variance:>12.3f}  {_STATES[State(state)]}"
    if trace.interneuron_states.size:
        yield f"{interneuron_counts(trace)[-1]}."
    if (law := trace.fading) and trace.status == "ok" and trace.forecast_from is None:
        yield f"In theory a spare neuron's variance fades as {law.formula}. {law.words}"
    yield ""
    yield "Output eigenvalues  " + _spectrum(trace.output_eigenvalues[-1])
    yield "Optimal             " + _spectrum(trace.optimal_eigenvalues[-1])


def of_many(traces: Iterable[Trace]) -> Iterator[str]:
    """A row for each run as it ends, then the mean and spread of the stable ones."""
    warnings: Counter[str] = Counter()
    stable, runs = [], 0
    for runs, trace in enumerate(traces, 1):
        if runs == 1:
            titles = [_title(name).split()[0] for name in _errors(trace)]
            yield in_a_line(trace.settings, trace.data)
            yield _method(trace)
            yield "Active neurons, and errors in dB, at the end of each run."
            yield ""
            yield _row("Seed", ["Active", "Predicted", *titles])
        counts = [trace.active_neurons[-1], trace.predicted_active[-1]]
        errors = [getattr(trace, name)[-1] for name in _errors(trace)]
        row = _row(str(trace.settings.seed), [*map(str, counts), *map(_number, errors)])
        if trace.status == "ok":
            stable.append([*counts, *errors])
        else:
            row += f"  unstable after sample {trace.samples[-1]:,}"
        yield row + _outlook(trace.forecast)
        warnings.update(dict.fromkeys((*trace.warnings, *joined(trace).warnings), 1))
    notes = [f"In {count:,} of {runs:,} runs: {text}" for text, count in warnings.most_common()]
    if len(notes) > _MOST_WARNINGS:
        notes[_MOST_WARNINGS:] = [f"--json has {len(notes) - _MOST_WARNINGS:,} more notes."]
    if stable:
        yield from _statistics(np.array(stable, dtype=float))
        if len(stable) < runs:
            notes.insert(0, f"The mean leaves out {counted(runs - len(stable), 'unstable run')}.")
    yield from _notes(notes)


def _outlook(forecast: Trace | None) -> str:
    if forecast is None:
        return ""
    ending = "" if forecast.status == "ok" else f", {forecast.status}"
    when = sample_count(forecast.samples[-1])
    return f"  forecast: {forecast.active_neurons[-1]} active at {when}{ending}"


def _method(trace: Trace) -> str:
    edited = f", with {trace.rule} as edited in paper.py" if trace.rule else ""
    return f"Backend: {trace.backend}{edited}."


def _statistics(rows: np.ndarray) -> Iterator[str]:
    """An error that is undefined in any run has no mean."""
    yield _row("Mean", map(_number, rows.mean(axis=0)))
    if len(rows) > 1:
        yield _row("Std. dev.", map(_number, rows.std(axis=0, ddof=1)))


def _errors(trace: Trace) -> tuple[str, ...]:
    has_interneurons = kind_of(trace.settings).has_interneurons
    return ERRORS + ("interneuron_decorrelation_error_db",) * has_interneurons


def _title(error: str) -> str:
    return error.removesuffix("_db").replace("_", " ").capitalize()


def _number(value: float) -> str:
    return "undefined" if np.isnan(value) else f"{value:.1f}"


def _decibels(value: float) -> str:
    return "undefined" if np.isnan(value) else f"{value:6.1f} dB"


def _spectrum(values: Iterable[float]) -> str:
    return " ".join(f"{abs(value):5.2f}" for value in values)  # rounding can leave -0.00


def _row(first: str, cells: Iterable[str]) -> str:
    widths = (8, 11, 12, 11, 15, 13)
    return f"{first:>10}" + "".join(map(str.rjust, cells, widths))


def _notes(notes: Sequence[str]) -> Iterator[str]:
    if notes:
        yield ""
        yield from (f"Note: {note}" for note in notes)
