"""The horizontal axis of every curve: samples seen, with the marks of changes in mid-run."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from hebb_core import Trace
from hebb_core.arrays import Array
from hebb_lab.frontend import palette
from hebb_lab.frontend.wording import describe_change
from hebb_lab.views import plots
from hebb_lab.views.view import Column, Fixed


def time_plot(y_label: str) -> Any:
    plot = plots.new_plot("Samples", y_label)
    plot.xaxis.name = "time"
    plots.own_ticks(plot.xaxis[0], "x")
    marks = plot.vspan(
        x="x", source=plots.source("changes", "x", "text"), color=palette.DROPPED, line_width=1
    )
    plots.hover(plot, marks, [("Change", "@text")])
    return plot


@dataclass(frozen=True)
class TimeAxis:
    """Logarithmic, as learning slows with time; but linear when it must show a late change."""

    trace: Trace

    @property
    def linear(self) -> bool:
        return bool(self.trace.settings.changes) or self.trace.settings.samples < 20

    def position(self, samples: Any) -> Array:
        return np.asarray(samples, float) if self.linear else np.log10(np.maximum(samples, 1))

    @property
    def properties(self) -> plots.Properties:
        end = self.trace.settings.samples
        if self.linear:
            unit = 10 ** max(0, math.floor(math.log10(end / 4)))
            step = next(s * unit for s in (1, 2, 5, 10) if s * unit >= end / 4)
            marked = list(range(0, end + 1, step))
        else:
            marked = [10**power for power in range(len(str(end)))]
        labels = {
            float(self.position(t)): f"{t / 1000:g}k" if t >= 1000 else str(t) for t in marked
        }
        return (
            plots.span("x", 0, 1.03 * float(self.position(end)))
            | plots.ticks("x", labels)
            | {"time": {"axis_label": "Samples" if self.linear else "Samples (log scale)"}}
        )

    @property
    def sources(self) -> dict[str, dict[str, Column]]:
        changes = self.trace.settings.changes
        positions = self.position([change.at for change in changes])
        return {"changes": {"x": Fixed(positions), "text": Fixed([*map(describe_change, changes)])}}
