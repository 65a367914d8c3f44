"""The race for the components: each neuron's present variance on a logarithmic scale."""

import math
from typing import Any

import numpy as np

from hebb_core import State, Trace
from hebb_core.arrays import Array
from hebb_core.theory.fading import Fading, fading
from hebb_lab.frontend import palette
from hebb_lab.frontend.wording import number, power_of_ten
from hebb_lab.views.machinery.view import Column, Drawing, Framed, Growing, Key, Sizes, View
from hebb_lab.views.parts import neuron_curves, plots, states
from hebb_lab.views.parts.time_axis import TimeAxis

MOST_DECADES = 8
"""The axis spans no more than this, so that the race at its top can still be followed."""
LAW_ABOVE = 0.6
"""The law's line ends this many decades above the strongest spare neuron's curve."""
LONGEST, SHORTEST = math.log(10), math.log(1.5)
"""The stretches over which a slope is fitted: in ln T, or with a memory in memories."""


def _build() -> Any:
    plot = neuron_curves.build("Variance", [("Now", "@now{0.00e+0}")], "now")
    plots.own_ticks(plot.yaxis[0], "y")
    plot.ygrid.ticker = plot.yaxis[0].ticker
    dashed = {"color": palette.THEORY, "line_width": 1.5, "line_dash": [5, 4], **plots.MOVING}
    line = plot.line("x", "y", source=plots.source("law", "x", "y"), **dashed)
    plots.hover(plot, line, "The law gives the slope of this line, and not its height.")
    return plot


def _decades(trace: Trace) -> Array:
    """(frames, k): log₁₀ of the variances, or NaN for an absent neuron.

    It is −∞ where a variance is zero, or too small for a forecast to resolve.
    """
    with np.errstate(divide="ignore"):
        decades = np.log10(np.maximum(np.nan_to_num(trace.present_variances), 0))
    return np.where(trace.states == State.ABSENT, np.nan, decades)


def _sizes(*runs: Array) -> Sizes:
    """How many decades the axis reaches above and below a variance of 1, in whole halves."""
    finite = np.concatenate([each[np.isfinite(each)] for each in runs])
    top = math.ceil(2 * finite.max(initial=0)) / 2
    bottom = max(math.floor(2 * finite.min(initial=top - 2)) / 2, top - MOST_DECADES)
    return {"above": top, "below": -bottom}


def _draw(trace: Trace, pinned: Trace | None, sizes: Sizes | None = None) -> Drawing:
    # The law is a straight line in logarithmic time, or with a memory in linear time.
    axis = TimeAxis(trace, wants_linear=trace.stages[-1].epoch.settings.memory is not None)
    decades, behind = _decades(trace), _decades(pinned or trace)
    sizes = sizes or _sizes(decades, behind)
    bottom, top = -sizes["below"], sizes["above"]
    is_below = decades < bottom
    lines = _inside(decades, bottom)
    sources = neuron_curves.sources(axis, lines, pinned, _inside(behind, bottom))
    # A curve that has left the plot keeps a mark at its edge, which must not look like a value.
    sources["curves"] |= {
        "y": Framed(np.where(is_below, bottom, decades)),
        "now": Framed(trace.present_variances),
        "marker": Framed(
            np.where(is_below, len(State), trace.states),
            labels=(*states.PRINCIPAL.markers, "inverted_triangle"),
        ),
    }
    laws = [None if trace.rule else fading(s.epoch.settings, s.source) for s in trace.stages]
    line = _law_line(trace, laws, np.where(is_below, np.nan, decades))
    line[line > top + 0.1] = np.nan
    law: dict[str, Column] = {"x": Growing(axis.position(trace.samples)), "y": Growing(line)}
    legend = neuron_curves.legend(axis, pinned)
    legend += [Key("below", palette.DROPPED, "off the scale")] * bool(is_below.any())
    drawn = [laws[index] for index in np.unique(trace.stage_of_frame[np.isfinite(line)])]
    legend += [Key("dashed", palette.THEORY, _scope(law)) for law in drawn[-1:] if law]
    powers = range(math.ceil(bottom), math.floor(top) + 1)
    labels = {power: power_of_ten(power) for power in powers if len(powers) < 7 or power % 2 == 0}
    return Drawing(
        sources=sources | {"law": law},
        properties=axis.properties
        | plots.span("y", bottom - 0.04 * (top - bottom), top + 0.1)
        | plots.ticks("y", labels),
        readouts=_readouts(trace, laws),
        legend=legend,
        sizes=sizes,
    )


def _inside(decades: Array, bottom: float) -> Array:
    """The curves, broken off where they leave the plot, so that none runs along its edge."""
    return np.where(decades < bottom, np.nan, decades)


def _is_decided(trace: Trace) -> Array:
    """(frames,): whether as many neurons are active as theory predicts, after some learning."""
    return (trace.active_neurons == trace.predicted_active) & (trace.samples > 0)


def _law_line(trace: Trace, laws: list[Fading | None], decades: Array) -> Array:
    """(frames,): the law's slope beside the spare neurons, in each stage once its race is over."""
    line = np.full(len(decades), np.nan)
    strongest = np.fmax.reduce(np.where(trace.states == State.ACTIVE, np.nan, decades), axis=1)
    is_decided = _is_decided(trace)
    for index, law in enumerate(laws):
        frames = np.flatnonzero(trace.stage_of_frame == index)
        # A stage's first frame is left out, which parts its line from that of the stage before.
        last_open = max(frames[~is_decided[frames]], default=frames[0] if len(frames) else 0)
        frames = frames[(frames > last_open) & np.isfinite(strongest[frames])]
        if law is not None and not law.jitter and len(frames) > 1:
            samples = trace.samples[frames].astype(float)
            with np.errstate(divide="ignore"):
                fall = np.log10(np.maximum(law.fall(samples, samples[0]), 1e-30))
            line[frames] = fall - fall[-1] + strongest[frames[-1]] + LAW_ABOVE
    return line


def _is_bound(law: Fading) -> bool:
    return law.limited_by == "discarded" and not law.discarded


def _scope(law: Fading) -> str:
    """What theory's slope is of, which is why the measured one can differ from it."""
    if _is_bound(law):
        return "theory: a bound, as nothing is discarded"
    return f"theory: slowest part, set by {'γ' if law.limited_by == 'gamma' else 'a discarded λ'}"


@np.errstate(divide="ignore", invalid="ignore")
def _measured_slopes(trace: Trace) -> Array:
    """(frames,): fitted to the spare neurons' total variance, since the race was last decided."""
    stage, frames, samples = trace.stage_of_frame, np.arange(len(trace.samples)), trace.samples
    memory = np.array([each.epoch.settings.memory or 0 for each in trace.stages])[stage]
    x = np.where(memory, samples / memory, np.log(samples))
    is_spare = np.isin(trace.states, (State.SILENT, State.DROPPED))
    y = np.log(np.sum(trace.present_variances, axis=1, where=is_spare))
    begins = np.r_[True, ~_is_decided(trace)[:-1] | (np.diff(stage) > 0)]
    earliest = np.where(memory, samples - LONGEST * memory, samples / math.exp(LONGEST))
    first = np.searchsorted(samples, earliest, side="right") - 1
    first = np.maximum(first, np.maximum.accumulate(frames * begins))
    # Least squares from each frame's `first` to itself, by running sums.
    terms = np.where(np.isfinite(x + y), [x**0, x, y, x * x, x * y], 0)
    n, sx, sy, sxx, sxy = terms.cumsum(axis=1) - (terms.cumsum(axis=1) - terms)[:, first]
    slopes = (n * sxy - sx * sy) / (n * sxx - sx * sx)
    return np.where(np.isfinite(y) & (n > 1) & (x - x[first] >= SHORTEST), slopes, np.nan)


def _readouts(trace: Trace, laws: list[Fading | None]) -> list[str]:
    lines = []
    columns = (
        trace.stage_of_frame,
        trace.active_neurons,
        _is_decided(trace),
        _measured_slopes(trace),
    )
    for index, active, is_decided, slope in zip(*(each.tolist() for each in columns), strict=True):
        if (law := laws[index]) is None:
            lines.append(f"{active} active; no law of fading holds here")
        elif not is_decided:
            lines.append(f"{active} active; the race is open")
        elif law.jitter:
            lines.append(f"{active} active; jitter puts a floor under the rest")
        else:
            measured = f"measured {number(slope, 2)}, " if math.isfinite(slope) else ""
            theory = f"theory {'≤ ' * _is_bound(law)}{number(-2 * law.exponent, 2)}"
            lines.append(f"{'per memory' if law.memory else 'slope'}: {measured}{theory}")
    return ["no samples yet", *lines[1:]]


RACE = View(
    "race",
    "The race",
    "Each neuron's output variance, given its weights at that moment, on a log scale. Once the "
    "race is decided the spare neurons fade. The measured slope is their total's, over the last "
    "tenfold of samples; with a memory, it is how far its natural logarithm falls in one memory. "
    "The dashed line has the slope of the law of fading. That is of a neuron's slowest part, set "
    "by γ or by the strongest discarded eigenvalue λ, so the curves are steeper until their faster "
    "parts are gone. A curve stops where it leaves the scale, or a forecast cannot resolve it.",
    _build,
    _draw,
)
