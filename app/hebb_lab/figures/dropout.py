"""Fig. 3: weight norms and output covariance, without the decorrelating term and with it."""

import numpy as np

from hebb_core import State, Trace
from hebb_core.arrays import off_diagonal
from hebb_core.experiments.fair_start import how_starts_differ
from hebb_core.experiments.figures import Figure3
from hebb_core.phrases import counted
from hebb_core.trace import chosen_covariance
from hebb_lab.figures import pieces
from hebb_lab.figures.plate import Picture, Plate, framed
from hebb_lab.frontend.wording import NETWORK_NAMES


def plate(figure: Figure3) -> Plate:
    tallest = max(trace.weight_norms[-1].max() for trace in figure.traces) or 1.0
    strongest = max(np.abs(chosen_covariance(trace)[-1]).max() for trace in figure.traces) or 1.0
    lettered = zip("AB", figure.traces, strict=True)
    pictures = [_norms(letter, trace, tallest) for letter, trace in lettered]
    pictures += [_covariance(trace, strongest) for trace in figure.traces]
    ends = [counted(int(trace.samples[-1]), "sample") for trace in figure.traces]
    after = ends[0] if ends[0] == ends[1] else f"{ends[0]} in A and {ends[1]} in B"
    unequal = how_starts_differ((trace.settings, trace.data) for trace in figure.traces)
    shared = "input" if unequal else "input and starting weights"
    return Plate(
        title="Figure 3. What decorrelation does to spare neurons",
        caption=(
            f"{NETWORK_NAMES[figure.settings.network]} network after {after}, with the same "
            f"{shared} in A and B. A neuron's weight norm is the size of all the synapses onto it."
        ),
        notes=figure.notes,
        columns=2,
        pictures=tuple(pictures),
    )


def _norms(letter: str, trace: Trace, tallest: float) -> Picture:
    norms, states = trace.weight_norms[-1], trace.states[-1]
    shown = [state for state in pieces.STATES if np.any(states == state)]
    counts = [f"{np.sum(states == state)} {pieces.STATES[state][0]}" for state in shown]
    present = counted(int(np.sum(states != State.ABSENT)), "neuron")
    outcome = f"{trace.active_neurons[-1]} of {present} active"
    if trace.status == "unstable":
        outcome = f"unstable after sample {trace.samples[-1]:,}"
    return framed(
        pieces.norm_bars(norms, states, shown),
        f"{letter}. γ = {trace.settings.gamma:g}: {outcome}",
        f"Weight norms from {norms.min():.2g} to {norms.max():.2g}; {', '.join(counts)}.",
        xlim=(0.4, len(norms) + 0.6),
        ylim=(-0.05 * tallest, 1.08 * tallest),
        xticks=pieces.numbered(len(norms)),
    )


def _covariance(trace: Trace, strongest: float) -> Picture:
    covariance = chosen_covariance(trace)[-1]
    k = len(covariance)
    when = f" at sample {trace.samples[-1]:,}" * (trace.status == "unstable")
    return framed(
        [pieces.covariance_cells(covariance, strongest)],
        f"Output covariance at γ = {trace.settings.gamma:g}{when}",
        f"The largest variance is {covariance.max():.2g}, and the largest covariance between two "
        f"neurons has size {np.abs(off_diagonal(covariance)).max():.2g}.",
        xlim=(0.5, k + 0.5),
        ylim=(0.5, k + 0.5),
        **pieces.covariance_axes(k),
    )
