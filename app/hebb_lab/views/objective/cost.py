"""The objective over time, with a lane for each term."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from hebb_core import Trace
from hebb_core.arrays import Array
from hebb_core.measures.cost import Cost, cost
from hebb_core.network_kinds import Term, kind_of
from hebb_lab.frontend import palette
from hebb_lab.frontend.wording import number, pinned_label
from hebb_lab.views.machinery.view import Column, Drawing, Fixed, Framed, Growing, Key, Sizes, View
from hebb_lab.views.parts import plots
from hebb_lab.views.parts.time_axis import DOTTED, TimeAxis, time_plot

HEIGHT = 0.92
"""The height of a lane. The lanes' floors are 1 apart."""
TALLEST_SPIKE = 3
"""A lane makes room for this many times a term's usual size."""


def _build() -> Any:
    plot = time_plot("Size")
    plot.ygrid.visible = False
    plot.yaxis.update(major_tick_line_color=None, major_label_text_font_size="0px")
    plot.yaxis.axis_line_alpha = 0
    lanes = plots.source("lanes", "floor", "ceiling", "title", "colour")
    plot.hstrip("floor", "ceiling", source=lanes, color="colour", alpha=0.1, line_width=0)
    pinned = plots.source("pinned", "xs", "ys")
    plot.multi_line("xs", "ys", source=pinned, color=palette.PINNED, alpha=0.6, line_width=4)
    optimal = plots.source("optimal", "xs", "ys")
    plot.multi_line("xs", "ys", source=optimal, color=palette.THEORY, line_dash=[5, 4])
    columns = ("xs", "ys", "colour", "meaning", "x", "y", "marker", "right", "ceiling", "value")
    terms = plots.source("terms", *columns)
    moving = {"source": terms, **plots.MOVING}
    curves = plot.multi_line("xs", "ys", color="colour", line_width=2, **moving)
    plots.hover(plot, curves, "@meaning")
    ahead = plots.source("forecast", "xs", "ys", "colour")
    plot.multi_line("xs", "ys", source=ahead, color="colour", line_width=2, **DOTTED)
    plot.scatter("x", "y", marker="marker", color="colour", size=7, **moving)
    text = {"text_color": palette.THEORY, "text_font_size": "11px", "text_baseline": "top"}
    plot.text(0, "ceiling", "title", source=lanes, x_offset=3, y_offset=1, **text)
    plot.text("right", "ceiling", "value", text_align="right", y_offset=1, **text, **moving)
    return plot


@dataclass(frozen=True, eq=False)
class _Curve:
    """A term's size, without its sign, and its size at the optimum."""

    term: Term
    values: Array
    optimal: Array

    @property
    def sign(self) -> str:
        return "−" if self.term.tex.startswith("-") else "+"

    @property
    def is_contested(self) -> bool:
        """Whether the term involves the interneurons, which work to raise it."""
        return "{Z}" in self.term.tex

    @property
    def colour(self) -> str:
        return palette.INTERNEURON if self.is_contested else palette.PRINCIPAL

    @property
    def in_words(self) -> list[str]:
        both = zip(self.values.tolist(), self.optimal.tolist(), strict=True)
        return [f"{now:.1f}" + f" ({best:.1f})" * math.isfinite(best) for now, best in both]

    def room(self, trace: Trace) -> float:
        """The size that the lane must fit: the optimum, and the term at each stage's start."""
        starts = np.diff(trace.stage_of_frame, prepend=-1) > 0
        needed = plots.largest(np.nan_to_num(self.optimal), self.values[starts])
        usual = max(plots.usual_top(self.values, trace.samples), needed)
        return max(min(float(self.values.max()), TALLEST_SPIKE * usual), usual)


@dataclass(frozen=True)
class _Lane:
    """A term's own scale: zero is at `floor`, and `top` is `share` above it, under the text."""

    floor: float
    top: float
    share: float

    def heights(self, values: Array) -> Array:
        return self.floor + self.share * np.minimum(values / self.top, 1)

    def line(self, values: Array) -> Array:
        """The curve, broken off where it leaves the lane, as a flat top would look like a value."""
        inside = np.pad(values <= self.top, 1)
        return np.where(inside[:-2] | inside[1:-1] | inside[2:], self.heights(values), np.nan)


def _curves(trace: Trace, found: Cost) -> dict[str, _Curve]:
    """The terms' curves by title, without interneuron terms that are switched off, as by ρ = 0."""
    terms = kind_of(trace.settings).terms
    curves = [
        _Curve(terms[name], np.abs(course.values), np.abs(course.optimal))
        for name, course in found.terms.items()
    ]
    curves.sort(key=lambda curve: curve.is_contested)
    return {each.term.title: each for each in curves if each.values.any() or not each.is_contested}


def _draw(trace: Trace, pinned: Trace | None, sizes: Sizes | None = None) -> Drawing:
    found, axis = cost(trace), TimeAxis(trace)
    curves, legend = _curves(trace, found), _legend(trace, found)
    rooms = {title: curve.room(trace) for title, curve in curves.items()}
    behind: dict[str, _Curve] = {}
    if pinned is not None:
        # Another network's term may have the same title and a different formula.
        for title, curve in _curves(pinned, cost(pinned)).items():
            if title in curves and curve.term == curves[title].term:
                behind[title], rooms[title] = curve, max(rooms[title], curve.room(pinned))
        legend += [Key("line", palette.PINNED, pinned_label(trace, pinned))] * bool(behind)
    sizes, count = sizes or rooms, len(curves)
    lanes = {
        title: _Lane(count - 1 - place, plots.round_up(sizes[title]), HEIGHT - 0.07 * count)
        for place, title in enumerate(curves)
    }
    sources = _sources(list(zip(lanes.values(), curves.values(), strict=True)), axis)
    other = pinned or trace
    lines = [axis.of_pinned(other, lanes[title].line(c.values)) for title, c in behind.items()]
    sources["pinned"] = {
        "xs": Fixed([axis.position(other.samples)] * len(behind)),
        "ys": Fixed([real for real, _ in lines]),
    }
    sources |= axis.pinned_forecast(pinned, *(ahead for _, ahead in lines))
    sources |= axis.sources
    legend += axis.legend
    totals = zip(found.total.tolist(), found.optimal_total.tolist(), strict=True)
    return Drawing(
        sources=sources,
        properties=axis.properties | plots.span("y", -0.025 * count, count),
        readouts=[f"total {number(now)}; {_optimum(best)}" for now, best in totals],
        legend=legend,
        sizes=sizes,
    )


def _sources(rows: list[tuple[_Lane, _Curve]], axis: TimeAxis) -> dict[str, dict[str, Column]]:
    xs = np.tile(axis.position(axis.trace.samples), (len(rows), 1))
    floors = np.array([lane.floor for lane, _ in rows])
    both = {"ceiling": Fixed(floors + HEIGHT), "colour": Fixed([each.colour for _, each in rows])}
    beyond = np.transpose([curve.values > lane.top for lane, curve in rows])
    lines = np.transpose([lane.line(curve.values) for lane, curve in rows])
    return {
        "forecast": axis.forecast(xs=xs, ys=axis.ahead(lines).T)
        | {"colour": both["colour"] if axis.has_forecast else Fixed([])},
        "lanes": {
            **both,
            "floor": Fixed(floors),
            "title": Fixed([f"{curve.sign} {curve.term.title}" for _, curve in rows]),
        },
        "optimal": {
            "xs": Fixed(xs),
            "ys": Fixed([lane.heights(curve.optimal) for lane, curve in rows]),
        },
        "terms": {
            **both,
            "xs": Growing(xs),
            "ys": Growing(axis.real(lines).T),
            "meaning": Fixed([curve.term.meaning for _, curve in rows]),
            "x": Framed(xs.T),
            "y": Framed(np.transpose([lane.heights(curve.values) for lane, curve in rows])),
            "marker": Framed(beyond, labels=("circle", "triangle")),
            "right": Fixed([0.99 * axis.properties["x"]["end"]] * len(rows)),
            "value": plots.words(np.transpose([curve.in_words for _, curve in rows])),
        },
    }


def _optimum(total: float) -> str:
    if math.isnan(total):
        return "theory needs more interneurons"
    return f"at the optimum {number(total)}"


def _legend(trace: Trace, found: Cost) -> list[Key]:
    if trace.rule:
        keys = [Key("none", "", "the paper's cost, which your rule need not lower")]
    else:
        keys = [Key("line", palette.PRINCIPAL, "neurons lower the total")]
        if kind_of(trace.settings).has_interneurons:
            keys.append(Key("line", palette.INTERNEURON, "interneurons raise it"))
    if np.isfinite(found.optimal_total).any():
        keys.append(Key("dashed", palette.THEORY, "optimum (in brackets)"))
    return keys


COST = View(
    "cost",
    "The cost, term by term",
    "The terms of the network's objective for the present weights, each on its own scale from "
    "zero, with the optimum dashed and in brackets. The neurons work to lower the total. "
    "Interneurons work to raise it, through the orange terms, so with them it need not fall. "
    "A triangle is above the top of its scale.",
    _build,
    _draw,
)
