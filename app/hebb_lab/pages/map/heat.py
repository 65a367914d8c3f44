"""The map, and beside it theory's, on the same axes and in the same colours."""

import textwrap
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
from bokeh.models import LinearColorMapper

from hebb_core.experiments.sweep.axes import Axis
from hebb_core.phrases import counted, sample_count
from hebb_core.settings.notation import spell
from hebb_core.settings.timeline import epochs
from hebb_lab.frontend import palette
from hebb_lab.frontend.wording import describe
from hebb_lab.pages.map.readings import UNKNOWN, UNSTABLE, readings_of
from hebb_lab.pages.map.survey import Survey
from hebb_lab.views import plots
from hebb_lab.views.scene import item_of
from hebb_lab.views.view import Drawing, Fixed, Key, StaticPlot

OPEN = "open-cell"
_EDGES = ("left", "right", "bottom", "top")
_TIP = '<div style="max-width: 22em"><b>@place</b><br>@outcome<br>@note</div>'
_BOUNDARY = Key("dashed", palette.THEORY, "theory's count changes")


def measured_map(survey: Survey, samples: float | None) -> StaticPlot:
    """At the end of the real runs, or as forecast for so many `samples`."""
    about = "Each cell is one run. Click it to watch that run."
    return StaticPlot(
        "map", "Active neurons in each run", about, _item(), _measured(survey, samples)
    )


def predicted_map(survey: Survey) -> StaticPlot:
    about = "The count after an endless run. With γ = 0 all neurons share the kept components."
    return StaticPlot("map_theory", "What theory predicts", about, _item(), _predicted(survey))


@cache
def _item() -> str:
    plot = plots.new_plot(" ", " ")
    plot.update(tags=[f"act:{OPEN}"])
    plot.ygrid.visible = False
    for name, axis in (("x", plot.xaxis[0]), ("y", plot.yaxis[0])):
        axis.update(name=f"{name}_axis", axis_label_text_font_size="13px")
        plots.own_ticks(axis, name)
    columns = (*_EDGES, "x", "y", "count", "text", "place", "outcome", "note")
    cells = plots.source("cells", *columns)
    shades = palette.fading(palette.PRINCIPAL, strongest=0.7)
    scale = LinearColorMapper(shades, low=0, high=1, nan_color="#00000000", name="scale")
    boxes = plot.quad(
        source=cells,
        fill_color={"field": "count", "transform": scale},
        line_color=palette.DROPPED,
        line_alpha=0.25,
    )
    plots.hover(plot, boxes, _TIP)
    hatch = {"hatch_pattern": "/", "hatch_color": palette.DROPPED, "hatch_alpha": 0.3}
    plot.quad(0, 1, 1, 0, color=None, name="hatch", visible=False, **hatch)
    unstable = plots.source("unstable", *_EDGES)
    plot.quad(source=unstable, color=palette.NEGATIVE, fill_alpha=0.45, line_alpha=0)
    lines = plots.source("boundaries", "x0", "y0", "x1", "y1")
    plot.segment(source=lines, color=palette.THEORY, line_width=2, line_dash=[5, 3])
    plot.text(source=cells, anchor="center", text_color=palette.THEORY, text_font_size="13px")
    return item_of(plot)


def _measured(survey: Survey, samples: float | None) -> Drawing:
    readings = readings_of(survey, samples)
    waiting = len(survey.theory) - len(readings)
    outcomes = [
        f"{reading.outcome}. Theory: {theory}."
        for reading, theory in zip(readings, survey.theory, strict=False)
    ]
    unstable = [index for index, reading in enumerate(readings) if reading.sign == UNSTABLE]
    agreeing = sum(reading.agrees for reading in readings)
    done = f"{len(readings)} of " * bool(waiting) + counted(len(survey.theory), "run")
    keys = [Key("cross", palette.NEGATIVE, "unstable")]
    if samples is not None:
        done = f"Forecast for {sample_count(samples)}, {done}"
        keys.append(Key("none", palette.THEORY, "hatched: forecast, not samples"))
    if any(reading.sign == UNKNOWN for reading in readings):
        keys.append(Key("none", palette.THEORY, f"{UNKNOWN} no forecast"))
    drawing = _drawing(
        survey,
        [reading.active for reading in readings] + [None] * waiting,
        [reading.text for reading in readings] + [""] * waiting,
        outcomes + ["Not computed."] * waiting,
        [textwrap.shorten(" ".join(reading.notes), 240) for reading in readings] + [""] * waiting,
        f"{done}: {agreeing} with theory's count, {len(unstable)} unstable",
        keys,
        unstable,
    )
    return replace(drawing, properties={**drawing.properties, "hatch": {"visible": bool(samples)}})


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
    )


def _drawing(
    survey: Survey,
    counts: list[int | None],
    texts: list[str],
    outcomes: list[str],
    notes: list[str],
    readout: str,
    keys: list[Key],
    unstable: list[int],
) -> Drawing:
    sweep = survey.sweep
    x, y = sweep.x, sweep.y
    row, column = np.divmod(np.arange(len(counts)), len(x.values))
    across, up = _drawn(x, x.edges), _drawn(y, y.edges)
    sides = (across[column], across[column + 1], up[row], up[row + 1])
    edges = dict(zip(_EDGES, sides, strict=True))
    places = [f"{describe(x.name, a)}, {describe(y.name, b)}" for b in y.values for a in x.values]
    upright = [line.x0 for line in sweep.boundaries if line.x0 == line.x1]
    level = [line.y0 for line in sweep.boundaries if line.y0 == line.y1]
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
        end: _drawn(axis, [getattr(line, end) for line in sweep.boundaries])
        for end, axis in (("x0", x), ("y0", y), ("x1", x), ("y1", y))
    }
    sources = {
        "cells": cells,
        "unstable": {name: edge[unstable] for name, edge in edges.items()},
        "boundaries": lines,
    }
    most = epochs(sweep.settings_at(-1, -1))[-1].settings.k
    return Drawing(
        sources={
            name: {column: Fixed(values) for column, values in columns.items()}
            for name, columns in sources.items()
        },
        properties=_axis("x", x) | _axis("y", y) | {"scale": {"high": most}},
        readouts=[readout],
        legend=[_BOUNDARY] * bool(sweep.boundaries) + keys,
    )


def _drawn(axis: Axis, values: Any) -> Any:
    """From 0 at the first edge to 1 at the last. Columns travel as float32, and seeds are large."""
    first, last = axis.edges[[0, -1]]
    return (np.asarray(values, dtype=float) - first) / (last - first)


def _clear_of(lines: list[float], axis: Axis) -> Any:
    """Where each cell's number stands: at its value, or beside a line that would strike it out."""
    widths = np.diff(axis.edges)[:, None]
    spots = np.array(axis.values)[:, None] + widths * [0, 0.12, -0.12, 0.25, -0.25]
    room = np.abs(spots[..., None] - lines).min(axis=-1, initial=np.inf) / widths
    best = np.minimum(room, 0.24).argmax(axis=1)  # the first that has room enough
    return _drawn(axis, spots[np.arange(len(spots)), best])


def index_at(axis: Axis, drawn: float) -> int | None:
    """Which of the axis's cells lies at this coordinate of the plot."""
    index = int(np.searchsorted(_drawn(axis, axis.edges), drawn, side="right")) - 1
    return index if 0 <= index < len(axis.values) else None


def _axis(name: str, axis: Axis) -> plots.Properties:
    texts = [spell(value) for value in axis.values]
    every = 1 if name == "y" else 1 + sum(len(text) + 1 for text in texts) // 50
    places = _drawn(axis, axis.values).tolist()
    labels = dict(zip(places[::every], texts[::every], strict=True))
    return plots.ticks(name, labels) | {f"{name}_axis": {"axis_label": axis.label}}
