"""Holds a view's axes and colour scales still from one run to another.

If a lesson says that a bar doubles, the student can see that only on an axis that fits both runs.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from hebb_core import Trace
from hebb_core.trace import joined
from hebb_lab.views.machinery.view import Drawing, View
from hebb_lab.views.parts import plots

_Properties = Mapping[str, Mapping[str, Any]]


def with_shared_scales(views: Sequence[View], companions: Sequence[Trace]) -> tuple[View, ...]:
    """The same views, on scales that also fit the `companions`."""
    if not companions:
        return tuple(views)
    whole = list(map(joined, dict.fromkeys(companions)))
    return tuple(replace(view, draw=partial(_draw, view, whole)) for view in views)


def _draw(view: View, companions: list[Trace], trace: Trace, pinned: Trace | None) -> Drawing:
    own = view.draw(trace, pinned)
    others = [view.draw(run, pinned) for run in companions if run is not trace]
    sizes = {name: max(each.sizes.get(name, 0) for each in (own, *others)) for name in own.sizes}
    if sizes != own.sizes:
        own = view.draw(trace, pinned, sizes)
    properties = dict(own.properties)
    for other in others:
        for name in own.properties.keys() & other.properties.keys():
            properties |= _widened(name, properties, other.properties)
    return replace(own, properties=properties)


def _widened(name: str, own: _Properties, other: _Properties) -> _Properties:
    """The range or colour scale `name`, made to cover both. Other models stay as they are."""
    mine, theirs = own[name], other[name]
    first, last = ("start", "end") if "start" in mine else ("low", "high")
    labels, their_labels = _labels(own, name), _labels(other, name)
    if first not in mine or _contradict(labels, their_labels):
        return {}
    low, high = sorted([mine[first], mine[last]])
    ends = sorted([low, high, theirs[first], theirs[last]], reverse=mine[first] > mine[last])
    widened = {name: {**mine, first: ends[0], last: ends[-1]}}
    if labels and abs(theirs[last] - theirs[first]) > high - low:
        # The wider axis supplies the ticks, but within this run's range only shared ones stay.
        kept = {at: x for at, x in their_labels.items() if at in labels or not low <= at <= high}
        widened |= plots.ticks(name, kept)
        if name == "x" and "time" in other:  # the axis' label mentions any forecast
            widened["time"] = dict(other["time"])
    return widened


def _labels(properties: _Properties, axis: str) -> dict[float, str]:
    """What `plots.ticks` has put along an axis, if anything."""
    formatter = properties.get(f"{axis}_labels")
    return dict(formatter["args"]["labels"]) if formatter else {}


def _contradict(labels: dict[float, str], others: dict[float, str]) -> bool:
    """Whether a place has two names, or a name two places, as on a linear and a log axis."""
    pairs = {*labels.items(), *others.items()}
    return len(pairs) > min(len({at for at, _ in pairs}), len({text for _, text in pairs}))
