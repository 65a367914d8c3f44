"""The horizontal axis of every curve: samples seen, changes in mid-run, and a forecast's band."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hebb_core import Trace
from hebb_core.arrays import Array
from hebb_core.forecast.times import LIFETIME, SAMPLES_A_SECOND
from hebb_core.phrases import sample_count
from hebb_lab.frontend import palette
from hebb_lab.frontend.wording import describe_change
from hebb_lab.views.machinery.view import Column, Fixed, Growing, Key
from hebb_lab.views.parts import plots

DOTTED = {"line_dash": [2, 2], **plots.MOVING}
"""The look of a curve in a forecast."""
REAL_SHARE = 0.45
"""The share of the axis that real samples keep, however far a forecast goes."""
EARLY_SHARE = 0.1
"""A change within this share of the run is easier to see on the logarithmic axis."""
_LEAST_GAP = 0.135
"""The least room between two labels, as a share of the axis."""


def time_plot(y_label: str) -> Any:
    plot = plots.new_plot("Samples", y_label)
    plot.xaxis.name = "time"
    plots.own_ticks(plot.xaxis[0], "x")
    band = plots.source("band", "x0", "x1")
    plot.vstrip(source=band, fill_color=palette.DROPPED, fill_alpha=0.16, line_color=None)
    marks = plot.vspan(
        x="x", source=plots.source("changes", "x", "text"), color=palette.DROPPED, line_width=1
    )
    plots.hover(plot, marks, "@text")
    ahead = plots.source("pinned_forecast", "xs", "ys")
    plot.multi_line(source=ahead, color=palette.PINNED, alpha=0.6, line_width=3, line_dash=[3, 3])
    return plot


@dataclass(frozen=True)
class TimeAxis:
    """Logarithmic, as learning slows with time; but linear when it must show a late change.

    A forecast follows in a band of its own, where even the powers of ten are on a log scale.
    """

    trace: Trace
    wants_linear: bool | None = None
    """A view's own choice of scale, in place of the usual one."""

    @cached_property
    def linear(self) -> bool:
        settings = self.trace.settings
        # A memory keeps learning from slowing down, so with one any change counts as late.
        early = 0 if settings.memory else EARLY_SHARE * settings.samples
        has_late_change = any(change.at > early for change in settings.changes)
        wants_linear = has_late_change if self.wants_linear is None else self.wants_linear
        return wants_linear or settings.samples < 20

    @cached_property
    def has_forecast(self) -> bool:
        return self.trace.forecast_from is not None

    def position(self, samples: Any) -> Array:
        samples, settings = np.asarray(samples, float), self.trace.settings
        if not samples.size:
            return samples
        # A pinned run may go on far beyond the axis, and beyond what float32 holds.
        within = np.minimum(samples, settings.samples if self.has_forecast else 1e9)
        real = within if self.linear else np.log10(np.maximum(within, 1))
        if not self.has_forecast:
            return real
        decades = np.log10(np.maximum(samples / settings.samples, 1))
        share = np.log1p(decades / 4) / np.log1p(np.log10(settings.forecast / settings.samples) / 4)
        return real * (1 + share * (1 / REAL_SHARE - 1))

    def when(self, samples: Array) -> list[str]:
        return [sample_count(each) for each in samples.tolist()]

    def real(self, values: Array) -> Array:
        """`values` (frames, ...) with a gap in place of the forecast's frames."""
        if not self.has_forecast:
            return values
        return _only(values, np.arange(len(values)) < self.trace.real_frames)

    def ahead(self, values: Array) -> Array:
        """`values` (frames, ...) with a gap before the last real frame. Empty with no forecast."""
        if not self.has_forecast:
            return values[:0]
        return _only(values, np.arange(len(values)) >= self.trace.real_frames - 1)

    def forecast(self, **columns: Any) -> dict[str, Column]:
        """The columns of a `DOTTED` curve, which cost nothing where there is no forecast."""
        return {
            name: Growing(values) if self.has_forecast else Fixed([])
            for name, values in columns.items()
        }

    def of_pinned(self, pinned: Trace, values: Array) -> tuple[Array, Array]:
        """A pinned run's real `values`, and those of its forecast that lie in the band, if any."""
        own = TimeAxis(pinned)
        if not (self.has_forecast and own.has_forecast):
            return own.real(values), values[:0]
        in_band = pinned.samples >= self.trace.settings.samples
        return own.real(values), _only(own.ahead(values), in_band)

    def pinned_forecast(self, pinned: Trace | None, *lines: Array) -> dict[str, dict[str, Column]]:
        """The source for a pinned run's forecast. `lines` are from `of_pinned`."""
        ys = [line for line in lines if len(line)]
        xs = [self.position(pinned.samples)] * len(ys) if pinned and ys else []
        return {"pinned_forecast": {"xs": Fixed(xs), "ys": Fixed(ys)}}

    @property
    def properties(self) -> plots.Properties:
        end = self.trace.settings.samples
        if self.linear:
            unit = 10 ** max(0, math.floor(math.log10(end / 4)))
            step = next(s * unit for s in (1, 2, 5, 10) if s * unit >= end / 4)
            marked = list(range(0, end + 1, step))
        else:
            marked = [10**power for power in range(len(str(end)))]
        texts = {float(t): f"{t / 1000:g}k" if t >= 1000 else str(t) for t in reversed(marked)}
        title = "Samples" if self.linear else "Samples (log scale)"
        if self.has_forecast:
            real_end, end = end, self.trace.settings.forecast
            later = [t for t in (end, 1e12, 1e30, 1e50, 1e6) if real_end < t <= end]
            texts = self._spaced(texts | {t: sample_count(t) for t in later})
            title = "Samples (forecast squeezed)"
        times = sorted(texts)
        *places, last = self.position([*times, end]).tolist()
        labels = {place: texts[t] for place, t in zip(places, times, strict=True)}
        return (
            plots.span("x", 0, 1.03 * last)
            | plots.ticks("x", labels)
            | {"time": {"axis_label": title}}
        )

    def _spaced(self, texts: dict[float, str]) -> dict[float, str]:
        """Those labels that keep clear of the ones before them."""
        gap = _LEAST_GAP * self.position(self.trace.settings.forecast)
        kept: dict[float, str] = {}
        for samples, text in texts.items():
            if (np.abs(self.position(list(kept)) - self.position(samples)) >= gap).all():
                kept[samples] = text
        return kept

    @property
    def sources(self) -> dict[str, dict[str, Column]]:
        settings = self.trace.settings
        marks = [(change.at, describe_change(change)) for change in settings.changes]
        band = []
        if self.has_forecast:
            marks = [(at, text) for at, text in marks if at <= settings.samples]
            band = [settings.samples, settings.forecast]
        if self._outlasts_a_life:
            marks.append((LIFETIME, f"A lifetime: 80 years at {SAMPLES_A_SECOND} a second"))
        return {
            "changes": {
                "x": Fixed(self.position([at for at, _ in marks])),
                "text": Fixed([text for _, text in marks]),
            },
            "band": {"x0": Fixed(self.position(band[:1])), "x1": Fixed(self.position(band[1:]))},
        }

    @property
    def legend(self) -> list[Key]:
        """The forecast's band and mark are named under the plot, where they cover no curve."""
        band = [Key("bar", f"{palette.DROPPED}55", "forecast")] * self.has_forecast
        return band + [Key("upright", palette.DROPPED, "a lifetime")] * self._outlasts_a_life

    @property
    def _outlasts_a_life(self) -> bool:
        return self.has_forecast and bool(self.trace.settings.forecast > LIFETIME)


def _only(values: Array, frames: Array) -> Array:
    return np.where(frames, values.T, np.nan).T
