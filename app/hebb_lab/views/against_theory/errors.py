"""The error curves of Fig. 2, in decibels."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from hebb_core import Trace
from hebb_core.arrays import Array
from hebb_core.forecast.continuation import FLOOR_DB
from hebb_core.theory.batch_pca import batch_curve
from hebb_lab.frontend import palette
from hebb_lab.frontend.wording import number, pinned_label
from hebb_lab.views.machinery.view import (
    Column,
    Drawing,
    Fixed,
    Framed,
    Growing,
    Key,
    Numbers,
    View,
)
from hebb_lab.views.parts import plots
from hebb_lab.views.parts.time_axis import DOTTED, TimeAxis, time_plot

NO_OUTPUT = "the output is always zero, and an error of 0 has no value in dB"


@dataclass(frozen=True)
class _Reference:
    """A dashed line to judge an error by. `curve` gives its samples, and its errors at them."""

    label: str
    curve: Callable[[Trace], tuple[Array, Array]]


_NO_REFERENCE = _Reference("", lambda _: (np.zeros(0), np.zeros(0)))
_CHANCE = _Reference("random projection", lambda trace: (trace.samples, trace.random_projection_db))
# Batch PCA needs real samples, so its line ends where a forecast begins.
_BATCH_PCA = _Reference(
    "batch PCA",
    lambda trace: batch_curve(trace.stages, trace.data, int(trace.samples[trace.real_frames - 1])),
)


def _build(colour: str, reference: _Reference) -> Any:
    plot = time_plot("Error (dB)")
    lines: dict[str, tuple[str, dict[str, Any]]] = {
        "reference": (reference.label, {"color": palette.THEORY, "line_dash": [5, 4]}),
        "pinned": ("Pinned", {"color": palette.PINNED, "line_width": 4, "alpha": 0.6}),
        "curve": ("Error", {"color": colour, "line_width": 2, **plots.MOVING}),
    }
    for name, (label, style) in lines.items():
        line = plot.line("x", "y", source=plots.source(name, "x", "y", "samples"), **style)
        tooltips = [("Samples", "@samples{0,0}"), (label, "@y{0.0} dB")]
        mode = "vline" if name == "curve" else "mouse"
        plots.hover(plot, line, tooltips, mode=mode, line_policy="nearest")
    ahead = plots.source("forecast", "x", "y", "samples")
    line = plot.line("x", "y", source=ahead, color=colour, line_width=2, **DOTTED)
    tooltips = [("Forecast for", "@samples samples"), ("Error", "@y{0.0} dB")]
    plots.hover(plot, line, tooltips, mode="vline", line_policy="nearest")
    head = plots.source("head", "x", "y")
    plot.scatter("x", "y", source=head, size=7, color=colour, **plots.MOVING)
    return plot


def _draw(
    field: str,
    colour: str,
    reference: _Reference,
    why_not: Callable[[Trace], str],
    trace: Trace,
    pinned: Trace | None,
) -> Drawing:
    axis, errors = TimeAxis(trace), getattr(trace, field)
    nothing = np.zeros(0)
    legend = [Key("line", colour, "this run")]

    def curve(kind: Callable[[Array], Column], samples: Array, y: Array) -> dict[str, Column]:
        # The sample counts of a forecast would not fit in float32.
        told = np.where(samples < 1e9, samples, np.nan)
        return {"x": kind(axis.position(samples)), "y": kind(y), "samples": kind(told)}

    yardstick, before = reference.curve(trace), (nothing, nothing)
    ahead = nothing
    if pinned is not None:
        real, ahead = axis.of_pinned(pinned, getattr(pinned, field))
        before = pinned.samples, real
        legend.append(Key("line", palette.PINNED, pinned_label(trace, pinned)))
    if np.isfinite(yardstick[1]).any():
        legend.append(Key("dashed", palette.THEORY, reference.label))

    shown = np.concatenate([errors, before[1], ahead, yardstick[1], [-10, 10]])
    low, high = 10 * math.floor(np.nanmin(shown) / 10), 10 * math.ceil(np.nanmax(shown) / 10)
    head: dict[str, Column] = {
        "x": Framed(axis.position(trace.samples)[:, None]),
        "y": Framed(errors[:, None]),
    }
    instead = dict.fromkeys(np.flatnonzero(np.isnan(errors)).tolist(), "undefined here")
    for frame in range(trace.real_frames, len(errors)):
        if errors[frame] <= FLOOR_DB:
            instead[frame] = f"below {number(FLOOR_DB, 0)} dB"
    reason = f"Undefined: {why_not(trace)}." if np.isnan(errors).all() else ""
    if math.isnan(errors[0]):
        instead[0] = "no samples yet"
    return Drawing(
        sources={
            "curve": curve(Growing, trace.samples, axis.real(errors)),
            "forecast": axis.forecast(
                x=axis.position(trace.samples),
                y=axis.ahead(errors),
                samples=axis.when(trace.samples) if axis.has_forecast else [],
            ),
            "pinned": curve(Fixed, *before),
            "reference": curve(Fixed, *yardstick),
            "head": head,
            **axis.sources,
            **axis.pinned_forecast(pinned, ahead),
        },
        properties=axis.properties | plots.span("y", low - 1, high + 1),
        readouts=["undefined"] if reason else Numbers("{} dB", errors[:, None], 1, instead),
        legend=[] if reason else legend * (len(legend) > 1) + axis.legend,
        message=reason,
    )


def _no_samples(trace: Trace) -> str:
    return "the run became unstable at once" if trace.samples[-1] == 0 else NO_OUTPUT


def _no_subspace(trace: Trace) -> str:
    return trace.stages[-1].optimum.no_subspace or "the output spans too few directions"


def _no_pairs(trace: Trace) -> str:
    alone = trace.stages[-1].epoch.settings.k == 1
    return "one neuron has nothing to correlate with" if alone else _no_samples(trace)


def _no_interneuron_pairs(trace: Trace) -> str:
    return {
        0: "the PCA network has no interneurons",
        1: "one interneuron has nothing to correlate with",
    }.get(int(trace.stages[-1].epoch.interneurons.sum()), _no_samples(trace))


def _error_view(
    name: str,
    title: str,
    about: str,
    why_not: Callable[[Trace], str],
    colour: str = palette.PRINCIPAL,
    reference: _Reference = _NO_REFERENCE,
) -> View:
    about += " Lower is better: 10 dB less is a tenth of the squared error."
    draw = partial(_draw, f"{name}_db", colour, reference, why_not)
    return View(name, title, about, partial(_build, colour, reference), draw)


EIGENVALUE_ERROR = _error_view(
    "eigenvalue_error",
    "Eigenvalue error",
    "How far the eigenvalues of the output's covariance are from the optimal ones.",
    _no_samples,
)
SUBSPACE_ERROR = _error_view(
    "subspace_error",
    "Subspace error",
    "How far the directions that the network passes on are from the input's principal subspace. "
    "The dashed line is batch PCA, which keeps every sample that the network has seen so far.",
    _no_subspace,
    reference=_BATCH_PCA,
)
DECORRELATION_ERROR = _error_view(
    "decorrelation_error",
    "Decorrelation error",
    "How much the outputs covary. The dashed line is the mean for the optimum, rotated at random.",
    _no_pairs,
    reference=_CHANCE,
)
INTERNEURON_ERROR = _error_view(
    "interneuron_decorrelation_error",
    "Interneuron decorrelation error",
    "How much the interneurons covary.",
    _no_interneuron_pairs,
    palette.INTERNEURON,
)
