"""The part of a slider's range that a task needs."""

from itertools import zip_longest

import numpy as np

from hebb_core import Settings
from hebb_lab.lessons.lesson import Step
from hebb_lab.visit.controls import CONTROLS


def task_range(name: str, first: float, last: float) -> tuple[float, float]:
    """From `first` to `last` and half as far again on each side, in the slider's own steps."""
    declared = Settings.param[name]
    step = declared.step or 1
    margin = max(step, abs(last - first) / 2)
    ends = np.array([min(first, last) - margin, max(first, last) + margin])
    low, high = np.clip(np.rint(ends / step) * step, *declared.softbounds).round(6).tolist()
    return low, high


def task_ranges(step: Step) -> dict[str, tuple[float, float] | None]:
    """For each slider that the task moves. An eigenvalue's is named as in ``eigenvalues#0``.

    It has None for an eigenvalue that is added or removed.
    """
    ranges = {}
    for name in step.asked:
        before, after = (getattr(each.settings, name) for each in (step.setup, step.result))
        pairs = {}
        if name == "eigenvalues":
            pairs = {f"{name}#{i}": pair for i, pair in enumerate(zip_longest(before, after))}
        elif name in CONTROLS and CONTROLS[name].slider:
            pairs = {name: (before, after)}
        for key, (first, last) in pairs.items():
            if first != last:
                ranges[key] = None if None in (first, last) else task_range(name, first, last)
    return ranges
