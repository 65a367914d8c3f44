"""Fig. 3: weight norms and output covariance, without the decorrelating term and with it."""

from typing import Any

import holoviews as hv
import numpy as np

from hebb_core import State, Trace
from hebb_core.arrays import off_diagonal
from hebb_core.experiments.figures import Figure3
from hebb_core.phrases import counted
from hebb_core.trace import chosen_covariance
from hebb_lab.figures.plate import Picture, Plate, framed, styled
from hebb_lab.frontend.palette import DIVERGING, DROPPED, PRINCIPAL, SILENT
from hebb_lab.frontend.wording import NETWORK_NAMES

LOOKS = {
    State.ACTIVE: ("active", PRINCIPAL, "circle"),
    State.SILENT: ("silent", SILENT, "diamond"),
    State.DROPPED: ("dropped out", DROPPED, "x"),
    State.ABSENT: ("absent", DROPPED, "dash"),
}
NEURON = hv.Dimension("neuron", label="Principal neuron")
NORM = hv.Dimension("norm", label="Weight norm")


def plate(figure: Figure3) -> Plate:
    tallest = max(trace.weight_norms[-1].max() for trace in figure.traces) or 1.0
    strongest = max(np.abs(chosen_covariance(trace)[-1]).max() for trace in figure.traces) or 1.0
    lettered = zip("AB", figure.traces, strict=True)
    pictures = [_norms(letter, trace, tallest) for letter, trace in lettered]
    pictures += [_covariance(trace, strongest) for trace in figure.traces]
    settings = figure.settings
    return Plate(
        title="Figure 3. What decorrelation does to spare neurons",
        caption=(
            f"{NETWORK_NAMES[settings.network]} network after "
            f"{counted(settings.samples, 'sample')}, with the same input and starting weights in "
            "A and B. A neuron's weight norm is the size of all the synapses onto it."
        ),
        notes=figure.notes,
        columns=2,
        pictures=tuple(pictures),
    )


def _norms(letter: str, trace: Trace, tallest: float) -> Picture:
    norms, states = trace.weight_norms[-1], trace.states[-1]
    layers, counts = [], []
    for state, (label, colour, marker) in LOOKS.items():
        at = np.flatnonzero(states == state)
        if not len(at):
            continue
        bars = hv.Rectangles((at + 0.65, 0 * at, at + 1.35, norms[at]), [NEURON, NORM, "x1", "y1"])
        tops = hv.Scatter((at + 1, norms[at]), NEURON, NORM, label=label)
        layers.append(styled(bars, color=colour, alpha=0.55, line_alpha=0))
        layers.append(
            styled(tops, color=colour, marker=marker, size=10, line_width=2, tools=["hover"])
        )
        counts.append(f"{len(at)} {label}")
    present = counted(int(np.sum(states != State.ABSENT)), "neuron")
    outcome = f"{trace.active_neurons[-1]} of {present} active"
    if trace.status == "unstable":
        outcome = f"unstable after sample {trace.samples[-1]:,}"
    return framed(
        layers,
        f"{letter}. γ = {trace.settings.gamma:g}: {outcome}",
        f"Weight norms from {norms.min():.2g} to {norms.max():.2g}; {', '.join(counts)}.",
        xlim=(0.4, len(norms) + 0.6),
        ylim=(-0.05 * tallest, 1.08 * tallest),
        xticks=_ticks(len(norms)),
    )


def _covariance(trace: Trace, strongest: float) -> Picture:
    covariance = chosen_covariance(trace)[-1]
    k = len(covariance)
    row, column = np.indices((k, k)).reshape(2, -1) + 1
    cells = hv.Rectangles(
        (column - 0.5, row - 0.5, column + 0.5, row + 0.5, covariance.ravel(), row, column),
        [NEURON, hv.Dimension("partner", label="With principal neuron"), "x1", "y1"],
        ["covariance", "row", "column"],
    )
    coloured = styled(
        cells,
        color="covariance",
        cmap=list(DIVERGING),
        clim=(-strongest, strongest),
        line_color=DROPPED,
        line_alpha=0.25 * (k <= 32),
        colorbar=True,
        clabel="Covariance",
        colorbar_opts={"title_text_font_style": "normal", "width": 14},
        hover_tooltips=[("Neurons", "@row and @column"), ("Covariance", "@covariance{0.000}")],
    )
    when = f" at sample {trace.samples[-1]:,}" * (trace.status == "unstable")
    return framed(
        [coloured],
        f"Output covariance at γ = {trace.settings.gamma:g}{when}",
        f"The largest variance is {covariance.max():.2g}, and the largest covariance between two "
        f"neurons has size {np.abs(off_diagonal(covariance)).max():.2g}.",
        xlim=(0.5, k + 0.5),
        ylim=(0.5, k + 0.5),
        invert_yaxis=True,
        xticks=_ticks(k),
        yticks=_ticks(k),
        show_grid=False,
        show_legend=False,
    )


def _ticks(k: int) -> list[Any]:
    return list(range(1, k + 1, 1 + (k - 1) // 12))
