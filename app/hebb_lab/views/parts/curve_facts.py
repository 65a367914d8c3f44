"""The words, scales and marks of Fig. 2, shared by its drawings in the page and in HoloViews."""

import numpy as np

from hebb_core.arrays import Array
from hebb_core.experiments.figures import ErrorPanel, Figure2
from hebb_core.network_kinds import kind_of
from hebb_core.phrases import counted
from hebb_lab.frontend.wording import number

TITLE = "Figure 2. How fast the three networks learn"
MARKERS = ("circle", "square", "triangle")
TOOLTIPS = [
    ("Samples", "@samples{0,0}"),
    ("Mean", "@error{0.0} dB"),
    ("Spread", "@spread{0.0} dB"),
    ("Runs", "@runs"),
]


def caption(figure: Figure2) -> str:
    spread = ", and the shade is one standard deviation either side" * (figure.runs > 1)
    ranking = (
        " Unlike the paper's, the subspace error ranks the learned directions by output variance."
        * (figure.settings.subspace == "variance")
    )
    is_whole = not any(remark(panel, figure.runs) for panel in figure.panels)
    runs = "up to " * (not is_whole) + counted(figure.runs, "run")
    return (
        f"Each line is the mean of {runs}{spread}. Lower is better. "
        "The dashed line is the error of outputs that span the right subspace but are "
        f"rotated at random.{ranking}"
    )


def title(panel: ErrorPanel) -> str:
    return f"{kind_of(panel.network).title}: {panel.error} error"


def summary(panel: ErrorPanel, figure: Figure2) -> str:
    ends = "; ".join(f"{_value(c.mean_db[-1])} at γ = {c.gamma:g}" for c in panel.curves)
    after = counted(int(figure.samples[-1]), "sample")
    return f"After {after}: {ends}. {' '.join(remark(panel, figure.runs).split())}".strip()


def remark(panel: ErrorPanel, runs: int) -> str:
    lost = [f"γ = {c.gamma:g}: {c.unstable} of {runs} unstable" for c in panel.curves if c.unstable]
    if any(curve.averaged[-1] < runs - curve.unstable for curve in panel.curves):
        some = any(curve.averaged[-1] for curve in panel.curves)
        lost.append(f"Undefined{' in some runs' * some}: see the notes")
    return ".\n".join(lost) + "." * bool(lost)


def sample_axis(figure: Figure2) -> tuple[tuple[float, float], dict[int, str]]:
    """The limits of the axis of samples, and the text of each of its ticks."""
    end = max(10, int(figure.samples[-1]))
    powers = range(len(str(end)))
    return (0.85, 1.5 * end), {10**p: f"{10**p:,}" for p in powers[:: 1 + (len(powers) > 5)]}


def error_limits(figure: Figure2, error: str) -> tuple[float, float]:
    """The limits that all the panels of one error share, so that the networks can be compared."""
    row = [panel for panel in figure.panels if panel.error == error]
    curves = [curve for panel in row for curve in panel.curves]
    edges = [c.mean_db + side * np.nan_to_num(c.spread_db) for c in curves for side in (-1, 1)]
    edges += [p.random_projection_db for p in row if p.random_projection_db is not None]
    values = np.concatenate(edges)
    values = values[np.isfinite(values)]
    return (float(values.min()) - 2, float(values.max()) + 2) if len(values) else (-30.0, 10.0)


def shaded(spread: Array) -> list[Array]:
    """The frames of each unbroken stretch of the spread, because a band cannot have a gap."""
    known = np.flatnonzero(np.isfinite(spread))
    return [at for at in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1) if len(at) > 1]


def marked(samples: Array, index: int) -> Array:
    """The frames with a mark, to tell the lines apart without colour. Each line has its own."""
    places = samples[-1] ** np.linspace(0.2, 1 - 0.06 * index, 5)
    return np.unique(np.abs(np.log(samples[:, None] / places)).argmin(axis=0))


def _value(decibels: float) -> str:
    return "no value" if np.isnan(decibels) else f"{number(decibels)}\N{NO-BREAK SPACE}dB"
