"""Fig. 2 for the page: one Bokeh plot, which is built once and filled with each of nine panels.

Rendering nine HoloViews overlays would take longer than the figure's 180 runs do.
"""

from functools import cache

import numpy as np

from hebb_core.experiments.figures import GAMMAS, ErrorPanel, Figure2
from hebb_lab.frontend.palette import SERIES, THEORY
from hebb_lab.views.machinery.scene import item_of
from hebb_lab.views.machinery.view import Drawing, Fixed, Key, StaticPlot
from hebb_lab.views.parts import curve_facts as facts
from hebb_lab.views.parts import plots

_KEYS = dict(zip(facts.MARKERS, ("dot", "bar", "triangle"), strict=True))


def static_plots(figure: Figure2) -> tuple[StaticPlot, ...]:
    about = facts.caption(figure)
    return tuple(
        StaticPlot(f"figure_2_{index}", facts.title(panel), about, _item(), _drawing(panel, figure))
        for index, panel in enumerate(figure.panels)
    )


@cache
def _item() -> str:
    plot = plots.new_plot("Samples seen", "Error (dB)")
    plots.own_ticks(plot.xaxis[0], "x")
    for index, colour in enumerate(SERIES):
        band = plots.source(f"band_{index}", "x", "y")
        plot.patch("x", "y", source=band, color=colour, fill_alpha=0.18, line_color=None)
    for index, (gamma, colour) in enumerate(zip(GAMMAS, SERIES, strict=True)):
        mean = plots.source(f"mean_{index}", "x", "error", "samples", "spread", "runs")
        line = plot.line("x", "error", source=mean, color=colour, line_width=2.5)
        plots.hover(plot, line, [("γ", f"{gamma:g}"), *facts.TOOLTIPS], line_policy="nearest")
        marks = plots.source(f"marks_{index}", "x", "y")
        plot.scatter("x", "y", source=marks, color=colour, marker=facts.MARKERS[index], size=9)
    random = plots.source("random", "x", "y")
    plot.line("x", "y", source=random, color=THEORY, line_dash="dashed", line_width=2)
    remark = plots.source("remark", "x", "y", "text")
    plot.text("x", "y", "text", source=remark, color=THEORY, text_font_size="12px")
    return item_of(plot)


def _drawing(panel: ErrorPanel, figure: Figure2) -> Drawing:
    samples, x = figure.samples, np.log10(figure.samples)
    low, high = facts.error_limits(figure, panel.error)
    ends, ticks = facts.sample_axis(figure)
    sources, legend = {}, []
    for index, curve in enumerate(panel.curves):
        mean, spread, at = curve.mean_db, curve.spread_db, facts.marked(samples, index)
        # A band's outline goes out along its upper edge and back along its lower. A NaN parts one
        # outline from the next.
        outlines = [
            [
                np.r_[x[on], x[on][::-1], np.nan],
                np.r_[(mean + spread)[on], (mean - spread)[on][::-1], np.nan],
            ]
            for on in facts.shaded(spread)
        ]
        band = np.concatenate([np.empty((2, 0)), *outlines], axis=1)
        table = {"error": mean, "samples": samples, "spread": spread, "runs": curve.averaged}
        sources[f"band_{index}"] = {"x": band[0], "y": band[1]}
        sources[f"mean_{index}"] = {"x": x, **table}
        sources[f"marks_{index}"] = {"x": x[at], "y": mean[at]}
        legend.append(Key(_KEYS[facts.MARKERS[index]], SERIES[index], f"γ = {curve.gamma:g}"))
    if (line := panel.random_projection_db) is not None and np.isfinite(line).any():
        legend.append(Key("dashed", THEORY, "random"))
    sources["random"] = {"x": x, "y": x * np.nan if line is None else line}
    foot = low + 0.04 * (high - low)
    sources["remark"] = {"x": [0.08], "y": [foot], "text": [facts.remark(panel, figure.runs)]}
    return Drawing(
        sources={
            name: {key: Fixed(values) for key, values in columns.items()}
            for name, columns in sources.items()
        },
        properties=plots.span("x", *np.log10(ends))
        | plots.ticks("x", {float(np.log10(at)): text for at, text in ticks.items()})
        | plots.span("y", low, high),
        readouts=[facts.summary(panel, figure)],
        legend=legend,
    )
