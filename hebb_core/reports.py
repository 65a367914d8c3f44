"""A trace for other programs and for people: as JSON, as columns, and as a notebook's summary."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from hebb_core.arrays import Array
from hebb_core.network_kinds import kind_of
from hebb_core.phrases import counted, html_table, sample_count
from hebb_core.theory.states import State

if TYPE_CHECKING:
    from hebb_core.trace import Trace

SUMMARY_VERSION = 1
COLUMNS_VERSION = 1
ERRORS = ("eigenvalue_error_db", "subspace_error_db", "decorrelation_error_db")
_OTHER_ERRORS = ("interneuron_decorrelation_error_db", "random_projection_db")


def summary(trace: Trace) -> dict[str, Any]:
    """The last frame as plain values, for `Trace.summary`."""
    at_end = (
        *("samples", "active_neurons", "predicted_active", "weight_norms"),
        *("output_covariance", "present_covariance", "input_eigenvalues"),
        *("output_eigenvalues", "optimal_eigenvalues", *ERRORS, *_OTHER_ERRORS),
        *("active_interneurons", "interneuron_norms"),
    )
    rows, width = (None, None) if trace.data is None else trace.data.samples.shape
    return {
        "version": SUMMARY_VERSION,
        "network": trace.settings.network,
        "seed": trace.settings.seed,
        "backend": trace.backend,
        "rule": trace.rule,
        "status": trace.status,
        **{name: _plain(getattr(trace, name)[-1]) for name in at_end},
        "neuron_states": state_names(trace.states[-1]),
        "interneuron_states": state_names(trace.interneuron_states[-1]),
        **_dropouts(trace),
        "fade_exponent": trace.fade_exponent,
        "step_limit": trace.step_limit,
        "rows": rows,
        "columns": width,
        "warnings": list(trace.warnings),
        "forecast": trace.forecast and _forecast_summary(trace.forecast),
    }


def state_names(states: Array) -> list[str]:
    return [State(state).name.lower() for state in states]


def columns(run: Trace, whole: Trace, variances: Array) -> dict[str, Any]:
    """A value for each frame of `whole`, which is `run` joined to its forecast, by column name.

    `variances` (frames, k) are those of the covariance that the settings choose.
    """
    frames, real = len(whole.samples), whole.real_frames
    found: dict[str, Any] = {"version": [COLUMNS_VERSION] * frames}
    # As a list, the real counts stay whole numbers beside the forecast's floats.
    found["samples"] = [*run.samples, *whole.samples[len(run.samples) :]]
    for name in ("active_neurons", "predicted_active", *ERRORS, *_OTHER_ERRORS):
        found[name] = getattr(whole, name)
    absent = whole.states == State.ABSENT
    numbered = {
        "weight_norm": np.where(absent, np.nan, whole.weight_norms),
        "output_variance": np.where(absent, np.nan, variances),
        "output_eigenvalue": whole.output_eigenvalues,
        "optimal_eigenvalue": whole.optimal_eigenvalues,
    }
    for name, values in numbered.items():
        found |= {f"{name}_{number}": each for number, each in enumerate(values.T, 1)}
    found["status"] = [run.status] * real + [whole.status] * (frames - real)
    if whole.forecast_from is not None:
        found["is_forecast"] = [0] * real + [1] * (frames - real)
    return found


def as_html(trace: Trace) -> str:
    """How the run ended, in a few lines."""
    what = "Trace" if trace.forecast_from is None else "Forecast"
    source = "Gaussian input" if trace.data is None else trace.data.name
    length = f"{sample_count(trace.samples[-1])} samples in {counted(len(trace.samples), 'frame')}"
    rows = [("settings", repr(trace.settings)), ("status", f"{trace.status}, {length}")]
    if trace.samples[-1] > 0:
        rows.append(("active_neurons", _count(trace)))
        for name in ERRORS:
            error = getattr(trace, name)[-1]
            rows.append((name, "undefined" if np.isnan(error) else f"{error:.1f}"))
    if ahead := trace.forecast:
        when = sample_count(ahead.samples[-1])
        rows.append(("forecast", f"{ahead.status}; active after {when} samples: {_count(ahead)}"))
    rows += [("warning", text) for text in trace.warnings]
    return html_table(f"{what} of the {kind_of(trace.settings).title} network on {source}", rows)


def _count(trace: Trace) -> str:
    present, predicted = np.sum(trace.states[-1] != State.ABSENT), trace.predicted_active[-1]
    return f"{trace.active_neurons[-1]} of {present}; the paper's optimum has {predicted}"


def _forecast_summary(forecast: Trace) -> dict[str, Any]:
    at_end = ("active_neurons", "predicted_active", "present_covariance", "output_eigenvalues")
    return {
        "samples": float(forecast.samples[-1]),
        "status": forecast.status,
        **{name: _plain(getattr(forecast, name)[-1]) for name in (*at_end, *ERRORS)},
        "interneuron_states": state_names(forecast.interneuron_states[-1]),
        **_dropouts(forecast),
        "warnings": list(forecast.warnings),
    }


def _dropouts(trace: Trace) -> dict[str, Any]:
    return {
        "dropout_samples": [_plain(each) for each in trace.dropout_samples],
        "dropout_time": _plain(np.array(trace.dropout_time)),
    }


def _plain(value: Array) -> Any:
    return None if np.ndim(value) == 0 and np.isnan(value) else value.tolist()
