"""The values at which a lesson's sliders stop: the step's own, some between, and one beyond."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, product
from typing import Any

import numpy as np
import param

from hebb_core import Settings
from hebb_lab.lessons import Step
from hebb_lab.lessons.sliders import task_range
from hebb_lab.visit import editing, play
from hebb_lab.visit.controls import CONTROLS
from hebb_lab.visit.editing import MAX_SAMPLES

INTERVALS = 6
MOST_RUNS = 50
"""The most runs for one step. If its sliders' stops combine to more, each gets fewer stops."""


def settings_of(step: Step) -> list[Settings]:
    """The settings that a student can reach in this step on a site, beginning with its setup."""
    setup, result = step.setup.settings, step.result.settings
    found = [setup, result]
    if step.handles:
        return list(dict.fromkeys([*found, *_dragged(step)]))
    for values in _combinations(setup, result):
        with suppress(ValueError):  # such as more eigenvalues than dimensions
            found.append(editing.for_page(setup.replace(**values)))
    return list(dict.fromkeys(found))


def _dragged(step: Step) -> Iterator[Settings]:
    """A handle's stop is a timed change at the step's pause."""
    ends = (editing.in_force(each.settings, MAX_SAMPLES) for each in (step.setup, step.result))
    for values in _combinations(*ends):
        settings = step.setup.settings
        with suppress(ValueError):  # beyond the handle's reach
            for name, value in values.items():
                play.for_sandbox(play.START.replace(**{name: value}))
                settings = editing.set_from(settings, step.setup.at, name, value)
            yield settings


def _combinations(setup: Settings, result: Settings) -> list[dict[str, Any]]:
    asked = result.differences(setup)
    for intervals in (INTERVALS, 2, 0):
        stops = [_stops(name, getattr(setup, name), asked[name], intervals) for name in asked]
        if np.prod([len(each) for each in stops], dtype=float) <= MOST_RUNS:
            return [dict(zip(asked, values, strict=True)) for values in product(*stops)]
    # There are still too many combinations, so record the settings changed one after another.
    path: list[dict[str, Any]] = [{}]
    for name, last in asked.items():
        way = [last]
        if name == "eigenvalues":
            way = _resized(setup.eigenvalues, len(last))
            way += [last[:count] + way[-1][count:] for count in range(1, len(last) + 1)]
        path += [path[-1] | {name: value} for value in way]
    return path


def _stops(name: str, first: Any, last: Any, intervals: int) -> list[Any]:
    if name == "eigenvalues":
        *way, resized = _resized(first, len(last))
        each = [_along(name, a, b, intervals) for a, b in zip(resized, last, strict=True)]
        return [*way, *islice(product(*each), MOST_RUNS + 1)]
    if name == "samples" and intervals:  # as Run longer doubles them
        return [first, *(first << times for times in range(1, 8) if first << times < last), last]
    control = CONTROLS.get(name)
    if control and control.choices and intervals:
        return list(control.choices.values())
    if control and control.slider:
        return _along(name, first, last, intervals)
    return [first, last]


def _resized(spectrum: tuple[float, ...], length: int) -> list[tuple[float, ...]]:
    """Each stage as eigenvalues are added, or removed from the end."""
    way = [spectrum]
    while (count := len(way[-1])) != length:
        way.append(editing.edited_spectrum(way[-1], count - (count > length), None))
    return way


def _along(name: str, first: float, last: float, intervals: int) -> list[Any]:
    if first == last or not intervals:
        return list({first, last})
    declared = Settings.param[name]
    step = declared.step or 1
    # The two outer stops lie well beyond the step's own values, so a drag easily rests on those.
    spread = np.array([*task_range(name, first, last), *np.linspace(first, last, intervals + 1)])
    values = np.clip(np.rint(spread / step) * step, *declared.softbounds)
    kind = int if isinstance(declared, param.Integer) else float
    far = [kind(round(v, 6)) for v in values if min(abs(v - first), abs(v - last)) > step * 0.75]
    return sorted({first, last, *far})
