"""Fig. 2: the three errors of the three networks, as they learn."""

import numpy as np

from hebb_core.experiments.figures import ErrorPanel, Figure2
from hebb_lab.figures import pieces
from hebb_lab.figures.plate import Picture, Plate, framed
from hebb_lab.frontend.palette import SERIES
from hebb_lab.views.parts import curve_facts as facts

AXES = pieces.SAMPLES, pieces.ERROR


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
    bands, lines = [], []
    for index, (curve, colour) in enumerate(zip(panel.curves, SERIES, strict=True)):
        label, mean, spread = f"γ = {curve.gamma:g}", curve.mean_db, curve.spread_db
        bands += pieces.band(samples, mean, spread, AXES, colour)
        lines.append(pieces.error_line(samples, mean, spread, curve.averaged, label, colour))
        lines.append(pieces.error_marks(samples, mean, label, colour, index))
    layers = [*bands, *lines]
    line = panel.random_projection_db
    if line is not None and np.isfinite(line).any():
        layers.append(pieces.reference(samples, line, AXES, "random"))
    if remark := facts.remark(panel, figure.runs):
        foot = limits[0] + 0.04 * (limits[1] - limits[0])
        layers.append(pieces.words(1.2, foot, remark, AXES, "bottom", pixels=13))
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
