"""Holds a view's axes and colour scales still from one run to another.

A lesson says that a bar doubles. For it to be seen to, the axis must fit both runs all along.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from hebb_core import Trace
from hebb_lab.views.plots import Properties
from hebb_lab.views.view import Drawing, View

_ENDS = (("start", "end"), ("low", "high"))
"""Of a range, and of a colour scale."""


def held(views: Sequence[View], companions: Sequence[Trace]) -> tuple[View, ...]:
    """The same views, on scales that also fit the `companions`."""
    if not companions:
        return tuple(views)
    return tuple(replace(view, draw=partial(_draw, view, companions)) for view in views)


def _draw(view: View, companions: Sequence[Trace], trace: Trace, pinned: Trace | None) -> Drawing:
    runs = list(dict.fromkeys([trace, *companions]))
    drawings = [view.draw(run, pinned) for run in runs]
    sizes = {name: max(each.sizes.get(name, 0) for each in drawings) for name in drawings[0].sizes}
    own = drawings[0] if sizes == drawings[0].sizes else view.draw(trace, pinned, sizes)
    properties = {name: dict(values) for name, values in own.properties.items()}
    for other in drawings[1:]:
        _widen(properties, other.properties)
    return replace(own, properties=properties)


def _widen(own: Properties, other: Mapping[str, Mapping[str, Any]]) -> None:
    for name in own.keys() & other.keys():
        mine, theirs = own[name], other[name]
        for first, last in _ENDS:
            if first not in mine or not _mean_the_same(_labels(own, name), _labels(other, name)):
                continue
            if abs(theirs[last] - theirs[first]) > abs(mine[last] - mine[first]):
                ticks = other.keys() & {f"{name}_ticks", f"{name}_labels"}
                own |= {part: dict(other[part]) for part in ticks}
            ends = [mine[first], mine[last], theirs[first], theirs[last]]
            ends.sort(reverse=mine[first] > mine[last])
            mine[first], mine[last] = ends[0], ends[-1]


def _labels(properties: Mapping[str, Mapping[str, Any]], axis: str) -> dict[float, str]:
    """What `plots.ticks` has put along an axis, if anything."""
    formatter = properties.get(f"{axis}_labels")
    return dict(formatter["args"]["labels"]) if formatter else {}


def _mean_the_same(labels: dict[float, str], others: dict[float, str]) -> bool:
    """A linear and a logarithmic axis, for one, name the same place differently."""
    return all(labels[place] == others[place] for place in labels.keys() & others.keys())
