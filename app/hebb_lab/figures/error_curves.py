"""Fig. 2: the three errors of the three networks, as they learn."""

from typing import Any

import holoviews as hv
import numpy as np

from hebb_core.arrays import Array
from hebb_core.experiments.figures import ErrorCurve, ErrorPanel, Figure2
from hebb_lab.figures.plate import Picture, Plate, framed, styled
from hebb_lab.frontend.palette import SERIES, THEORY
from hebb_lab.views import curve_facts as facts

SAMPLES = hv.Dimension("samples", label="Samples seen")
ERROR = hv.Dimension("error", label="Error (dB)")


def plate(figure: Figure2) -> Plate:
    return Plate(
        title=facts.TITLE,
        caption=facts.caption(figure),
        notes=figure.notes,
        columns=3,
        pictures=tuple(_picture(panel, figure) for panel in figure.panels),
    )


def _picture(panel: ErrorPanel, figure: Figure2) -> Picture:
    samples, limits = figure.samples, facts.error_limits(figure, panel.error)
    layers = []
    for curve, colour in zip(panel.curves, SERIES, strict=True):
        for at in facts.shaded(curve):
            table = (samples[at], curve.mean_db[at], curve.spread_db[at])
            band = hv.Spread(table, SAMPLES, [ERROR, "spread"])
            layers.append(styled(band, fill_color=colour, fill_alpha=0.18, line_alpha=0))
    for index, curve in enumerate(panel.curves):
        layers.extend(_line(samples, curve, index))
    line = panel.random_projection_db
    if line is not None and np.isfinite(line).any():
        random = hv.Curve((samples, line), SAMPLES, ERROR, label="random")
        layers.append(styled(random, color=THEORY, line_dash="dashed", line_width=2))
    if remark := facts.remark(panel, figure.runs):
        foot = limits[0] + 0.04 * (limits[1] - limits[0])
        text = hv.Text(1.2, foot, remark, halign="left", valign="bottom", kdims=[SAMPLES, ERROR])
        layers.append(styled(text, color=THEORY, text_font_size="13px"))
    ends, ticks = facts.sample_axis(figure)
    return framed(
        layers,
        facts.title(panel),
        facts.summary(panel, figure),
        logx=True,
        xlim=ends,
        ylim=limits,
        xticks=list(ticks.items()),
    )


def _line(samples: Array, curve: ErrorCurve, index: int) -> list[Any]:
    label, colour = f"γ = {curve.gamma:g}", SERIES[index]
    table = (samples, curve.mean_db, curve.spread_db, curve.averaged)
    line = hv.Curve(table, SAMPLES, [ERROR, "spread", "runs"], label=label)
    at = facts.marked(samples, index)
    marks = hv.Scatter((samples[at], curve.mean_db[at]), SAMPLES, ERROR, label=label)
    return [
        styled(line, color=colour, line_width=2.5, hover_tooltips=[("", label), *facts.TOOLTIPS]),
        styled(marks, color=colour, marker=facts.MARKERS[index], size=9),
    ]
