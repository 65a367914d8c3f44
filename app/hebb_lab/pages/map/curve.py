"""For a map along a seed: the mean and spread over the seeds, against the other setting."""

import math
from functools import cache

import numpy as np

from hebb_core.arrays import Array
from hebb_core.experiments.figures import mean_and_spread
from hebb_core.experiments.sweep.axes import Axis
from hebb_core.experiments.sweep.dropout_map import DropoutMap
from hebb_core.forecast.continuation import FLOOR_DB
from hebb_core.phrases import counted, sample_count
from hebb_lab.frontend import palette
from hebb_lab.frontend.wording import describe, number
from hebb_lab.pages.map.heat import axis_properties, error_range, on_plot
from hebb_lab.pages.map.measures import COUNT, DROPOUT_TIME, Measure
from hebb_lab.pages.map.readings import FLOOR, NOT_YET, readings_of
from hebb_lab.pages.map.survey import Survey
from hebb_lab.views.machinery.scene import item_of
from hebb_lab.views.machinery.view import Drawing, Fixed, Key, StaticPlot
from hebb_lab.views.parts import plots

SEEDS = ("seed", "weight_seed")


def against_seeds(sweep: DropoutMap) -> Axis | None:
    """The axis that is not a seed, if the other one is."""
    others = [axis for axis in (sweep.x, sweep.y) if axis.name not in SEEDS]
    return others[0] if len(others) == 1 else None


def mean_curve(survey: Survey, samples: float | None, measure: Measure) -> StaticPlot:
    about = (
        "Each small dot is one run. The line is their mean, and the shade is one standard "
        "deviation either side of it. Runs with no value are left out, but there is no mean time "
        "until every run has one."
    )
    title, drawing = f"{measure.title}, mean over seeds", _drawing(survey, samples, measure)
    return StaticPlot(measure.card("map_curve"), title, about, _item(), drawing)


@cache
def _item() -> str:
    plot = plots.new_plot(" ", " ")
    for name, axis in (("x", plot.xaxis[0]), ("y", plot.yaxis[0])):
        axis.update(name=f"{name}_axis", axis_label_text_font_size="13px")
    plots.own_ticks(plot.xaxis[0], "x")
    plot.yaxis[0].ticker.min_interval = 1
    colour = palette.PRINCIPAL
    band = plots.source("band", "x", "y")
    plot.patch("x", "y", source=band, color=colour, fill_alpha=0.18, line_color=None)
    plot.scatter("x", "y", source=plots.source("runs", "x", "y"), size=4, color=colour, alpha=0.35)
    mean = plots.source("mean", "x", "y", "spread", "place", "outcome")
    for name, dash in (("real", []), ("ahead", [2, 2])):
        plot.line("x", "y", source=mean, color=colour, line_width=2.5, line_dash=dash, name=name)
    theory = plots.source("theory", "x", "y")
    plot.line("x", "y", source=theory, color=palette.THEORY, line_width=1.5, line_dash=[5, 4])
    dots = plot.scatter("x", "y", source=mean, size=8, color=colour)
    plots.hover(plot, dots, "<b>@place</b><br>@outcome", mode="vline", attachment="vertical")
    return item_of(plot)


def _drawing(survey: Survey, samples: float | None, measure: Measure) -> Drawing:
    sweep, readings = survey.sweep, readings_of(survey, samples, measure)
    axis = against_seeds(sweep)
    assert axis is not None

    def by_setting(values: list[float | None]) -> Array:
        """(settings, seeds), with NaN for a cell that has no value, or none yet."""
        filled = np.array(values + [None] * (len(survey.theory) - len(values)), dtype=float)
        grid = filled.reshape(len(sweep.y.values), -1)
        return grid.T if axis is sweep.x else grid

    runs = by_setting([reading.value for reading in readings])
    x, (mean, spread, known) = on_plot(axis, axis.values), mean_and_spread(runs.T)
    theory = by_setting([each.active if each.applies else None for each in survey.theory])
    floored = by_setting([reading.text == FLOOR for reading in readings]) == 1
    rows = zip(mean, spread, known, floored.any(axis=1), strict=True)
    outcomes = [_outcome(*row, measure) for row in rows]
    # A mean of only the runs that have finished would be too early.
    late = (by_setting([reading.text == NOT_YET for reading in readings]) == 1).any(axis=1)
    mean[late] = spread[late] = np.nan
    sources = {
        "band": _band(x, mean - spread, mean + spread),
        "runs": {"x": np.repeat(x, runs.shape[1]), "y": runs.ravel()},
        "mean": {
            "x": x,
            "y": mean,
            "spread": spread,
            "place": [describe(axis.name, value) for value in axis.values],
            "outcome": outcomes,
        },
        "theory": {"x": x, "y": mean_and_spread(theory.T)[0] if measure is COUNT else x * np.nan},
    }
    readout = f"Mean ± standard deviation of {counted(runs.shape[1], 'seed')}"
    if late.any():
        readout += "; no mean where a run is “not yet”"
    elif left_out := sum(reading.value is None for reading in readings):
        readout += f"; {counted(left_out, 'run')} with no value left out"
    legend = [Key("line", palette.PRINCIPAL, "mean")]
    if samples is not None:
        legend = [Key("dotted", palette.PRINCIPAL, f"mean, forecast for {sample_count(samples)}")]
    legend.append(Key("dot", palette.SILENT, "one run"))
    if measure is COUNT:
        legend.append(Key("dashed", palette.THEORY, "theory"))
    elif floored.any():
        legend.append(Key("none", "", f"{number(FLOOR_DB, 0)} dB is as low as a forecast can see"))
    edges = np.concatenate([runs.ravel(), mean - spread, mean + spread])
    return Drawing(
        sources={
            name: {column: Fixed(values) for column, values in columns.items()}
            for name, columns in sources.items()
        },
        properties=axis_properties("x", axis)
        | plots.span("y", *_extent(survey, samples, measure, edges))
        | {"y_axis": {"axis_label": measure.label}}
        | {"real": {"visible": samples is None}, "ahead": {"visible": samples is not None}},
        readouts=[readout],
        legend=legend,
    )


def _outcome(mean: float, spread: float, runs: int, is_floored: bool, measure: Measure) -> str:
    if not runs:
        return "No run has a value."
    unit = f" {measure.unit or 'active'}"
    if is_floored:
        return f"At most {number(mean)}{unit} over {counted(runs, 'run')}"
    either_side = f" ± {number(spread)}" * int(runs > 1)
    return f"{number(mean)}{either_side}{unit} over {counted(runs, 'run')}"


def _band(x: Array, low: Array, high: Array) -> dict[str, Array]:
    """The outline of each unbroken stretch, out along its top and back. NaN ends each piece."""
    known = np.flatnonzero(np.isfinite(low))
    stretches = np.split(known, np.flatnonzero(np.diff(known) > 1) + 1)
    return {
        name: np.concatenate([np.r_[out[on], back[on][::-1], np.nan] for on in stretches])
        for name, out, back in (("x", x, x), ("y", high, low))
    }


def _extent(
    survey: Survey, samples: float | None, measure: Measure, drawn: Array
) -> tuple[float, float]:
    """The ends of the upright axis. They hold still from one time of the forecast to the next."""
    if measure is COUNT:
        return -0.5, survey.most_neurons + 0.5
    if measure is DROPOUT_TIME:
        return 0, 1.05 * np.nanmax([*drawn, 10])
    if samples is not None:
        return FLOOR_DB - 3, np.nanmax([*drawn, *error_range(survey, measure), FLOOR_DB]) + 1
    known = drawn[np.isfinite(drawn)] if np.isfinite(drawn).any() else np.zeros(1)
    return 5 * math.floor(known.min() / 5) - 1, 5 * math.ceil(known.max() / 5) + 1
