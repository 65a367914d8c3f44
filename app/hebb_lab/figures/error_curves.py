"""Fig. 2: the three errors of the three networks, as they learn."""

from typing import Any

import holoviews as hv
import numpy as np

from hebb_core.arrays import Array
from hebb_core.experiments.figures import ERRORS, ErrorCurve, ErrorPanel, Figure2
from hebb_core.phrases import counted
from hebb_lab.figures.plate import Picture, Plate, framed, styled
from hebb_lab.frontend.palette import SERIES, THEORY
from hebb_lab.frontend.wording import NETWORK_NAMES
from hebb_lab.views.plots import number

MARKERS = ("circle", "square", "triangle")
SAMPLES = hv.Dimension("samples", label="Samples seen")
ERROR = hv.Dimension("error", label="Error (dB)")


def plate(figure: Figure2) -> Plate:
    limits = {error: _limits([p for p in figure.panels if p.error == error]) for error in ERRORS}
    spread = ", and the shade is one standard deviation either side" * (figure.runs > 1)
    ranking = (
        " Unlike the paper's, the subspace error ranks the learned directions by output variance."
        * (figure.settings.subspace == "variance")
    )
    return Plate(
        title="Figure 2. How fast the three networks learn",
        caption=(
            f"Each line is the mean of {counted(figure.runs, 'run')}{spread}. Lower is better. "
            "The dashed line is the error of outputs that span the right subspace but are "
            f"rotated at random.{ranking}"
        ),
        notes=figure.notes,
        columns=3,
        pictures=tuple(_picture(panel, figure, limits[panel.error]) for panel in figure.panels),
    )


def _picture(panel: ErrorPanel, figure: Figure2, limits: tuple[float, float]) -> Picture:
    samples, end = figure.samples, max(10, int(figure.samples[-1]))
    layers = []
    for curve, colour in zip(panel.curves, SERIES, strict=True):
        layers.extend(_shades(samples, curve, colour))
    for index, curve in enumerate(panel.curves):
        layers.extend(_line(samples, curve, index))
    line = panel.random_projection_db
    if line is not None and np.isfinite(line).any():
        random = hv.Curve((samples, line), SAMPLES, ERROR, label="random")
        layers.append(styled(random, color=THEORY, line_dash="dashed", line_width=2))
    if remark := _remark(panel, figure.runs):
        foot = limits[0] + 0.04 * (limits[1] - limits[0])
        text = hv.Text(1.2, foot, remark, halign="left", valign="bottom", kdims=[SAMPLES, ERROR])
        layers.append(styled(text, color=THEORY, text_font_size="13px"))
    ends = "; ".join(f"{_value(c.mean_db[-1])} at γ = {c.gamma:g}" for c in panel.curves)
    powers = range(len(str(end)))
    return framed(
        layers,
        f"{NETWORK_NAMES[panel.network]}: {panel.error} error",
        f"After {counted(int(samples[-1]), 'sample')}: {ends}. {' '.join(remark.split())}".strip(),
        logx=True,
        xlim=(0.85, 1.5 * end),
        ylim=limits,
        xticks=[(10**power, f"{10**power:,}") for power in powers[:: 1 + (len(powers) > 5)]],
    )


def _shades(samples: Array, curve: ErrorCurve, colour: str) -> list[Any]:
    """One band for each unbroken stretch, because a band cannot have a gap."""
    known = np.flatnonzero(np.isfinite(curve.spread_db))
    stretches = np.split(known, np.flatnonzero(np.diff(known) > 1) + 1)
    bands = [
        hv.Spread((samples[at], curve.mean_db[at], curve.spread_db[at]), SAMPLES, [ERROR, "spread"])
        for at in stretches
        if len(at) > 1
    ]
    return [styled(band, fill_color=colour, fill_alpha=0.18, line_alpha=0) for band in bands]


def _line(samples: Array, curve: ErrorCurve, index: int) -> list[Any]:
    label, colour = f"γ = {curve.gamma:g}", SERIES[index]
    table = (samples, curve.mean_db, curve.spread_db, curve.averaged)
    tips = [
        ("", label),
        ("Samples", "@samples{0,0}"),
        ("Mean", "@error{0.0} dB"),
        ("Spread", "@spread{0.0} dB"),
        ("Runs", "@runs"),
    ]
    line = hv.Curve(table, SAMPLES, [ERROR, "spread", "runs"], label=label)
    # Marks tell the lines apart without colour. Each line has them at different places.
    places = samples[-1] ** np.linspace(0.2, 1 - 0.06 * index, 5)
    at = np.unique(np.abs(np.log(samples[:, None] / places)).argmin(axis=0))
    marks = hv.Scatter((samples[at], curve.mean_db[at]), SAMPLES, ERROR, label=label)
    return [
        styled(line, color=colour, line_width=2.5, hover_tooltips=tips),
        styled(marks, color=colour, marker=MARKERS[index], size=9),
    ]


def _remark(panel: ErrorPanel, runs: int) -> str:
    lost = [f"γ = {c.gamma:g}: {c.unstable} of {runs} unstable" for c in panel.curves if c.unstable]
    if any(curve.averaged[-1] < runs - curve.unstable for curve in panel.curves):
        some = any(curve.averaged[-1] for curve in panel.curves)
        lost.append(f"Undefined{' in some runs' * some}: see the notes")
    return ".\n".join(lost) + "." * bool(lost)


def _limits(row: list[ErrorPanel]) -> tuple[float, float]:
    """One scale for a row, so that the networks can be compared."""
    curves = [curve for panel in row for curve in panel.curves]
    edges = [c.mean_db + side * np.nan_to_num(c.spread_db) for c in curves for side in (-1, 1)]
    edges += [p.random_projection_db for p in row if p.random_projection_db is not None]
    values = np.concatenate(edges)
    values = values[np.isfinite(values)]
    return (float(values.min()) - 2, float(values.max()) + 2) if len(values) else (-30.0, 10.0)


def _value(decibels: float) -> str:
    return "no value" if np.isnan(decibels) else f"{number(decibels)}\N{NO-BREAK SPACE}dB"
