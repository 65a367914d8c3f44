"""Draws the map of the runs, and that of theory's counts on the same axes."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
from bokeh.models import LinearColorMapper

from hebb_core.experiments.sweep.axes import Axis
from hebb_core.experiments.sweep.boundaries import Boundary
from hebb_core.phrases import counted, sample_count
from hebb_core.settings.notation import spell
from hebb_lab.frontend import palette
from hebb_lab.frontend.wording import describe
from hebb_lab.pages.map.measures import COUNT, DROPOUT_TIME, Measure
from hebb_lab.pages.map.readings import NOT_YET, UNKNOWN, UNSTABLE, Reading, readings_of
from hebb_lab.pages.map.survey import Survey
from hebb_lab.views.machinery.scene import item_of
from hebb_lab.views.machinery.view import Drawing, Fixed, Key, StaticPlot
from hebb_lab.views.parts import plots

OPEN = "open-cell"
_EDGES = ("left", "right", "bottom", "top")
_TIP = '<div style="max-width: min(22em, 80vw)"><b>@place</b><br>@outcome<br>@note</div>'
_BOUNDARY = Key("dashed", palette.THEORY, "theory's count changes")


def measured_map(survey: Survey, samples: float | None, measure: Measure) -> StaticPlot:
    """The map at the end of the real runs, or as it is forecast for so many `samples`."""
    about = "Each cell is one run. Click it to watch that run."
    drawing = _measured(survey, samples, measure)
    title, item = f"{measure.label} in each run", _item(of_counts=measure is COUNT)
    return StaticPlot(measure.card("map"), title, about, item, drawing)


def predicted_map(survey: Survey) -> StaticPlot:
    about = "The count after an endless run. With γ = 0 all neurons share the kept components."
    item = _item(of_counts=True)
    return StaticPlot("map_theory", "What theory predicts", about, item, _predicted(survey))


@cache
def _item(of_counts: bool) -> str:
    plot = plots.new_plot(" ", " ")
    plot.update(tags=[f"act:{OPEN}"])
    plot.ygrid.visible = False
    for name, axis in (("x", plot.xaxis[0]), ("y", plot.yaxis[0])):
        axis.update(name=f"{name}_axis", axis_label_text_font_size="13px")
        plots.own_ticks(axis, name)
    columns = (*_EDGES, "x", "y", "count", "text", "place", "outcome", "note")
    cells = plots.source("cells", *columns)
    shades = palette.fading(palette.PRINCIPAL if of_counts else palette.COOL, strongest=0.7)
    scale = LinearColorMapper(shades, low=0, high=1, nan_color="#00000000", name="scale")
    boxes = plot.quad(
        source=cells,
        fill_color={"field": "count", "transform": scale},
        line_color=palette.DROPPED,
        line_alpha=0.25,
    )
    # Bokeh keeps a tooltip within a narrow screen only if it is above or below the pointer.
    plots.hover(plot, boxes, _TIP, attachment="vertical")
    hatch = {"hatch_pattern": "/", "hatch_color": palette.DROPPED, "hatch_alpha": 0.3}
    plot.quad(0, 1, 1, 0, color=None, name="hatch", visible=False, **hatch)
    unstable = plots.source("unstable", *_EDGES)
    plot.quad(source=unstable, color=palette.NEGATIVE, fill_alpha=0.45, line_alpha=0)
    lines = plots.source("boundaries", "x0", "y0", "x1", "y1")
    plot.segment(source=lines, color=palette.THEORY, line_width=2, line_dash=[5, 3])
    look = {"text_font_size": "13px" if of_counts else "11px", "text_line_height": 0.9}
    plot.text(source=cells, anchor="center", text_align="center", text_color=palette.THEORY, **look)
    return item_of(plot)


def _measured(survey: Survey, samples: float | None, measure: Measure) -> Drawing:
    readings = readings_of(survey, samples, measure)
    waiting = len(survey.theory) - len(readings)
    outcomes = [
        f"{reading.outcome}. Theory: {theory}."
        for reading, theory in zip(readings, survey.theory, strict=False)
    ]
    texts, shades = [each.text for each in readings], [each.value for each in readings]
    unstable = [index for index, text in enumerate(texts) if text == UNSTABLE]
    done = f"{len(readings)} of " * bool(waiting) + counted(len(survey.theory), "run")
    keys = [Key("cross", palette.NEGATIVE, "unstable")]
    if samples is not None:
        done = f"Forecast for {sample_count(samples)}, {done}"
        keys.append(Key("none", palette.THEORY, "hatched: forecast, not samples"))
    if UNKNOWN in texts:
        lacking = {COUNT: "no forecast", DROPOUT_TIME: "none to drop out"}.get(measure, "no value")
        keys.append(Key("none", palette.THEORY, f"{UNKNOWN} {lacking}"))
    properties: plots.Properties = {"hatch": {"visible": bool(samples)}}
    if measure.is_error:
        keys.insert(0, Key("bar", palette.COOL, "more colour, more error"))
        # The scale is the same at every time, so an error that shrinks is seen to fade.
        low, high = error_range(survey, measure)
        properties["scale"] = {"low": low, "high": high}
    elif measure is DROPOUT_TIME:
        keys.insert(0, Key("bar", palette.COOL, "more colour, sooner"))
        # Later is paler, so that the blank of "not yet" lies beyond the latest time.
        shades = [time and -math.log(time) for time in shades]
        latest = -math.log(2 * survey.sweep.settings_at(-1, -1).samples)
        properties["scale"] = {"low": latest, "high": max(filter(None, shades), default=0)}
    drawing = _drawing(
        survey,
        shades + [None] * waiting,
        texts + [""] * waiting,
        outcomes + ["Not computed."] * waiting,
        [textwrap.shorten(" ".join(reading.notes), 240) for reading in readings] + [""] * waiting,
        f"{done}: {_summary(readings, measure)}, {len(unstable)} unstable",
        keys,
        unstable,
        # Theory's lines are about the count, and a dashed one would hide a longer text.
        survey.sweep.boundaries if measure is COUNT else (),
    )
    return replace(drawing, properties={**drawing.properties, **properties})


def _summary(readings: list[Reading], measure: Measure) -> str:
    if measure is COUNT:
        return f"{sum(reading.agrees for reading in readings)} with theory's count"
    known = sorted((each.value, each.text) for each in readings if each.value is not None)
    ends = dict.fromkeys(text for _, text in known[:1] + known[-1:])
    span = f"{' to '.join(ends)} {measure.unit}" if known else "no values"
    late = sum(each.text == NOT_YET for each in readings)
    return span + f", {late} not yet" * bool(late)


def error_range(survey: Survey, measure: Measure) -> tuple[float, float]:
    """Round numbers of decibels below and above all the errors at the end of the real runs."""
    errors = [each.value for each in readings_of(survey, None, measure) if each.value is not None]
    low, high = min(errors, default=0), max(errors, default=0)
    return 5 * math.floor(low / 5) - 5, 5 * math.ceil(high / 5)


def _predicted(survey: Survey) -> Drawing:
    counts = [each.active if each.applies else None for each in survey.theory]
    known = sorted({count for count in counts if count is not None})
    readout = "no prediction: too few interneurons"
    if known:
        span = f"{known[0]} to {known[-1]}" if len(known) > 1 else f"always {known[0]}"
        readout = f"{span} active after an endless run"
    return _drawing(
        survey,
        counts,
        ["?" if count is None else str(count) for count in counts],
        [f"Theory: {each}." for each in survey.theory],
        [""] * len(counts),
        readout,
        [Key("none", palette.THEORY, "? too few interneurons")] * (None in counts),
        unstable=[],
        boundaries=survey.sweep.boundaries,
    )


def _drawing(
    survey: Survey,
    counts: Sequence[float | None],
    texts: list[str],
    outcomes: list[str],
    notes: list[str],
    readout: str,
    keys: list[Key],
    unstable: list[int],
    boundaries: Sequence[Boundary],
) -> Drawing:
    x, y = survey.sweep.x, survey.sweep.y
    row, column = np.divmod(np.arange(len(counts)), len(x.values))
    across, up = on_plot(x, x.edges), on_plot(y, y.edges)
    sides = (across[column], across[column + 1], up[row], up[row + 1])
    edges = dict(zip(_EDGES, sides, strict=True))
    places = [f"{describe(x.name, a)}, {describe(y.name, b)}" for b in y.values for a in x.values]
    upright = [line.x0 for line in boundaries if line.x0 == line.x1]
    level = [line.y0 for line in boundaries if line.y0 == line.y1]
    cells = edges | {
        "x": _clear_of(upright, x)[column],
        "y": _clear_of(level, y)[row],
        "count": np.array(counts, dtype=float),
        "text": texts,
        "place": places,
        "outcome": outcomes,
        "note": notes,
    }
    lines = {
        end: on_plot(axis, [getattr(line, end) for line in boundaries])
        for end, axis in (("x0", x), ("y0", y), ("x1", x), ("y1", y))
    }
    sources = {
        "cells": cells,
        "unstable": {name: edge[unstable] for name, edge in edges.items()},
        "boundaries": lines,
    }
    scale: plots.Properties = {"scale": {"high": survey.most_neurons}}
    return Drawing(
        sources={
            name: {column: Fixed(values) for column, values in columns.items()}
            for name, columns in sources.items()
        },
        properties=axis_properties("x", x) | axis_properties("y", y) | scale,
        readouts=[readout],
        legend=[_BOUNDARY] * bool(boundaries) + keys,
    )


def on_plot(axis: Axis, values: Any) -> Any:
    """Where values of the axis lie on the plot, from 0 at the first edge to 1 at the last.

    The values themselves will not do, because columns travel as float32 and seeds can be large.
    """
    first, last = axis.edges[[0, -1]]
    return (np.asarray(values, dtype=float) - first) / (last - first)


def _clear_of(lines: list[float], axis: Axis) -> Any:
    """Where each cell's number stands: at its value, or beside a line that would strike it out."""
    widths = np.diff(axis.edges)[:, None]
    spots = np.array(axis.values)[:, None] + widths * [0, 0.12, -0.12, 0.25, -0.25]
    room = np.abs(spots[..., None] - lines).min(axis=-1, initial=np.inf) / widths
    best = np.minimum(room, 0.24).argmax(axis=1)  # the first that has room enough
    return on_plot(axis, spots[np.arange(len(spots)), best])


def index_at(axis: Axis, drawn: float) -> int:
    """Which of the axis's cells lies at this coordinate. Beside them all, it is out of range."""
    return int(np.searchsorted(on_plot(axis, axis.edges), drawn, side="right")) - 1


def axis_properties(name: str, axis: Axis) -> plots.Properties:
    texts = [spell(value) for value in axis.values]
    every = 1 if name == "y" else 1 + sum(len(text) + 1 for text in texts) // 50
    places = on_plot(axis, axis.values).tolist()
    labels = dict(zip(places[::every], texts[::every], strict=True))
    return plots.ticks(name, labels) | {f"{name}_axis": {"axis_label": axis.label}}
