"""The objective over time, with a lane for each term."""

import math
from typing import Any

import numpy as np

from hebb_core import Trace
from hebb_core.arrays import Array
from hebb_core.measures.cost import Cost, Course, cost
from hebb_lab.frontend import palette
from hebb_lab.views import plots
from hebb_lab.views.pinned import pinned_label
from hebb_lab.views.time_axis import TimeAxis, time_plot
from hebb_lab.views.view import Column, Drawing, Fixed, Framed, Growing, Key, Sizes, View


def _build() -> Any:
    plot = time_plot("Size of each term")
    plot.ygrid.visible = False
    plot.yaxis.update(major_tick_line_color=None, major_label_text_font_size="0px")
    lanes = plots.source("lanes", "floor", "ceiling", "name")
    plot.hspan(y="floor", source=lanes, color=palette.DROPPED, alpha=0.4)
    pinned = plots.source("pinned", "xs", "ys")
    plot.multi_line("xs", "ys", source=pinned, color=palette.PINNED, alpha=0.6, line_width=4)
    optimal = plots.source("optimal", "xs", "ys")
    plot.multi_line("xs", "ys", source=optimal, color=palette.THEORY, line_dash=[5, 4])
    terms = plots.source("terms", "xs", "ys", "colour", "formula", "x", "y", "marker", "value")
    moving = {"source": terms, "color": "colour", **plots.MOVING}
    curves = plot.multi_line("xs", "ys", line_width=2, **moving)
    plot.scatter("x", "y", marker="marker", size=7, **moving)
    plots.hover(plot, curves, [("Term", "@formula"), ("Now (optimum)", "@value")])
    text = {"text_color": palette.THEORY, "text_font_size": "11px", "text_baseline": "top"}
    plot.text(0, "ceiling", "name", source=lanes, x_offset=4, **text)
    values = plots.source("values", "x", "ceiling", "value")
    plot.text("x", "ceiling", "value", source=values, text_align="right", **text, **plots.MOVING)
    return plot


class _Lanes:
    """Each term has its own scale, from zero at the floor of its lane, under a line of text."""

    def __init__(self, names: list[str], sizes: Sizes) -> None:
        self.floors = {name: len(names) - 1 - index for index, name in enumerate(names)}
        self.tops = {name: plots.round_up(sizes[name]) for name in names}
        self.share = 0.88 - 0.065 * len(names)

    def heights(self, name: str, values: Array) -> Array:
        return self.floors[name] + self.share * np.minimum(values / self.tops[name], 1)

    def curve(self, name: str, values: Array) -> Array:
        """It breaks off where it leaves the lane, since a flat top would look like a value."""
        inside = np.pad(values <= self.tops[name], 1)
        is_drawn = inside[:-2] | inside[1:-1] | inside[2:]
        return np.where(is_drawn, self.heights(name, values), np.nan)


def _room(course: Course, trace: Trace) -> float:
    """For where a term starts, stays and should end, though not for every spike between."""
    usual = plots.usual_top(course.values, trace.samples)
    return max(usual, float(course.values[0]), 1.2 * plots.largest(np.nan_to_num(course.optimal)))


def _draw(trace: Trace, pinned: Trace | None, sizes: Sizes | None = None) -> Drawing:
    own, axis = cost(trace), TimeAxis(trace)
    courses = {each.term.name: each for each in own.terms}
    rooms = {name: _room(each, trace) for name, each in courses.items()}
    legend = _legend(own)
    before: list[Course] = []
    if pinned is not None:
        # Another network's term may have the same name and a different formula.
        terms = [each.term for each in own.terms]
        before = [each for each in cost(pinned).terms if each.term in terms]
        rooms |= {c.term.name: max(rooms[c.term.name], _room(c, pinned)) for c in before}
        legend += [Key("line", palette.PINNED, pinned_label(trace, pinned))] * bool(before)
    sizes = sizes or rooms
    lanes = _Lanes(list(courses), sizes)
    floors, x = np.array(list(lanes.floors.values())), axis.position(trace.samples)
    xs = np.tile(x, (len(courses), 1))
    beyond = np.array([each.values > lanes.tops[name] for name, each in courses.items()])
    values = plots.words(np.transpose([_in_words(each) for each in own.terms]))
    sources: dict[str, dict[str, Column]] = {
        "lanes": {
            "floor": Fixed(floors),
            "ceiling": Fixed(floors + 0.95),
            "name": Fixed([f"{_sign(each)} {name}" for name, each in courses.items()]),
        },
        "terms": {
            "xs": Growing(xs),
            "ys": Growing([lanes.curve(name, each.values) for name, each in courses.items()]),
            "colour": Fixed([_colour(each) for each in own.terms]),
            "formula": Fixed([f"{_sign(each)} {each.term.formula} / T²" for each in own.terms]),
            "x": Framed(xs.T),
            "y": Framed(np.transpose([lanes.heights(n, c.values) for n, c in courses.items()])),
            "marker": Framed(beyond.T, labels=("circle", "triangle")),
            "value": values,
        },
        "values": {
            "x": Fixed([axis.properties["x"]["end"]] * len(courses)),
            "ceiling": Fixed(floors + 0.95),
            "value": values,
        },
        "optimal": {
            "xs": Fixed(xs),
            "ys": Fixed([lanes.heights(name, each.optimal) for name, each in courses.items()]),
        },
        "pinned": {
            "xs": Fixed([axis.position((pinned or trace).samples)] * len(before)),
            "ys": Fixed([lanes.curve(each.term.name, each.values) for each in before]),
        },
    }
    totals = zip(own.total.tolist(), own.optimal_total.tolist(), strict=True)
    return Drawing(
        sources={**sources, **axis.sources},
        properties=axis.properties | plots.span("y", -0.03 * len(courses), len(courses)),
        readouts=[f"total {plots.number(now)}; {_optimum(best)}" for now, best in totals],
        legend=legend,
        sizes=sizes,
    )


def _sign(course: Course) -> str:
    return "+" if course.term.sign > 0 else "−"


def _colour(course: Course) -> str:
    return palette.INTERNEURON if course.term.contested else palette.PRINCIPAL


def _in_words(course: Course) -> list[str]:
    both = zip(course.values.tolist(), course.optimal.tolist(), strict=True)
    return [f"{now:.1f}" + f" ({best:.1f})" * math.isfinite(best) for now, best in both]


def _optimum(total: float) -> str:
    if math.isnan(total):
        return "too few interneurons for theory"
    return f"at the optimum {plots.number(total)}"


def _legend(own: Cost) -> list[Key]:
    keys = [Key("line", palette.PRINCIPAL, "neurons lower the total")]
    if own.is_saddle:
        keys.append(Key("line", palette.INTERNEURON, "interneurons raise it"))
    if np.isfinite(own.optimal_total).any():
        keys.append(Key("dashed", palette.THEORY, "(optimum)"))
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
