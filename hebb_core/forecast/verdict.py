"""In plain words: why a run has no forecast, or why even its forecast falls short of theory."""

from collections.abc import Iterator

import numpy as np

from hebb_core.arrays import diagonal, off_diagonal
from hebb_core.measures.diagnosis import (
    NEAR_THRESHOLD,
    is_still_learning,
    lacks_interneurons,
    nearest_to_threshold,
    unfinished,
)
from hebb_core.network_kinds import kind_of
from hebb_core.phrases import sample_count
from hebb_core.theory.states import State
from hebb_core.trace import Trace

ENOUGH_POWERS = 10
"""If a component near α has had time to change by this many powers of ten, it is not to blame."""
MIXED = 0.01
"""Two outputs whose correlation is above this still share a component."""


def can_go_on(trace: Trace) -> bool:
    """Whether a forecast could take this trace further."""
    return trace.status == "ok" and not _obstacle(trace)


def why_no_forecast(trace: Trace) -> str:
    """Why a run cannot have the forecast that its settings ask for, or "" if it can."""
    if trace.status != "ok":
        return "There is no forecast of a run that has become unstable."
    if trace.settings.forecast <= trace.samples[-1]:
        return f"There is no forecast: it must go beyond the run's {trace.samples[-1]:,} samples."
    return _obstacle(trace)


def _obstacle(trace: Trace) -> str:
    if trace.rule:
        return f"There is no forecast under {trace.rule}: only the paper's rules can be averaged."
    if trace.stages[-1].epoch.settings.memory is not None:
        return (
            "There is no forecast with a memory: learning rates then stay high, and the noise of "
            "single samples never averages out. Run it longer instead."
        )
    return ""


def forecast_warnings(run: Trace, forecast: Trace) -> tuple[str, ...]:
    """The forecast's own warnings, and then those of the run that still hold."""
    outdated = set(unfinished(run))
    found = [*_shortfall(forecast), *(text for text in run.warnings if text not in outdated)]
    if any(change.at > run.settings.samples for change in run.settings.changes):
        found.append("The forecast leaves out changes that come after the last real sample.")
    return tuple(found)


def _shortfall(forecast: Trace) -> Iterator[str]:
    stage, when = forecast.stages[-1], sample_count(forecast.samples[-1])
    active, predicted = forecast.active_neurons[-1], stage.optimum.active
    if forecast.status == "unstable":
        cause = "The weights drift to where the activity no longer settles."
        if lacks_interneurons(stage):
            cause = "There are too few interneurons to hold the activity."
        yield f"The forecast turns unstable after {when} samples. {cause}"
    elif forecast.status == "unfinished":
        yield (
            f"The forecast stops at {when} samples, at the limit of its work. "
            "With fewer neurons or a smaller γ it goes further."
        )
    elif is_still_learning(forecast):
        gap = f"{active} active, not {predicted}"
        gap = "the variances miss the optimum" if active == predicted else gap
        yield f"Still learning at {when}: {gap}. {_why_slow(forecast)}"
    elif _is_mixed(forecast):
        yield f"At {when} the outputs still correlate a little: close components unmix last of all."


def _why_slow(forecast: Trace) -> str:
    stage = forecast.stages[-1]
    settings = stage.epoch.settings
    if kind_of(settings).has_threshold:
        # While it is faint, a component's variance goes as T to the power 2 (λ/α - 1).
        nearest = nearest_to_threshold(stage)
        power = 2 * abs(nearest / settings.alpha - 1)
        if power < 1e-9:
            return "An eigenvalue equals α, so nothing makes its component grow."
        elapsed = np.log10(forecast.samples[-1] / forecast.samples[0])
        if power <= 2 * NEAR_THRESHOLD and power * elapsed < ENOUGH_POWERS:
            return (
                f"The eigenvalue {nearest:.4g} is so near α that its component changes tenfold "
                f"only once in {1 / power:,.0f} powers of ten."
            )
    if forecast.active_neurons[-1] > stage.optimum.active > 0 and 0 < settings.gamma < 0.5:
        return "A small γ silences spare neurons very slowly."
    return "Learning goes as a power of T, and here the power is small."


def _is_mixed(forecast: Trace) -> bool:
    stage, active = forecast.stages[-1], forecast.states[-1] == State.ACTIVE
    if stage.epoch.settings.gamma == 0 or lacks_interneurons(stage) or not active.any():
        return False
    covariance = forecast.present_covariance[-1][np.ix_(active, active)]
    spreads = np.sqrt(diagonal(covariance))
    return bool(np.abs(off_diagonal(covariance) / np.outer(spreads, spreads)).max() > MIXED)
