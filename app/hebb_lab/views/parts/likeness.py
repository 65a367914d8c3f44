"""The neurons' weights against the true components, for the views that show both."""

from dataclasses import replace

import numpy as np

from hebb_core import State, Trace
from hebb_core.arrays import Array
from hebb_core.measures.diagnosis import BEFORE_LEARNING
from hebb_core.measures.pictures import _oriented
from hebb_lab.frontend import palette
from hebb_lab.views.machinery.view import Key
from hebb_lab.views.parts import plots, states

ALIKE = 0.9
"""The least |cosine| at which a neuron is said to match a component."""
MOST_COMPONENTS = 14
MARKS = ("~", "○", "✕", "–")
"""The mark for each `State`. An active neuron that matches no component is a mixture of them."""
SIGNS = (Key("bar", palette.PRINCIPAL, "positive"), Key("bar", palette.NEGATIVE, "negative"))


def true_components(trace: Trace) -> Array:
    """(stages, at most k, n): the input's strongest, signed like the neurons nearest to them.

    One with no variance is an arbitrary direction, so it is left out.
    """
    rank = min(np.count_nonzero(stage.source.eigenvalues) for stage in trace.stages)
    count = max(1, min(trace.filters.shape[1], rank))
    tops = [stage.source.eigenvectors[:, :count].T for stage in trace.stages]
    return np.array([_oriented(top, trace.filters[-1]) for top in tops])


def components_shown(trace: Trace) -> int:
    """Those above the threshold or the noise, and the next one, which is the first to be lost."""
    wanted = max(max(stage.optimum.m, stage.source.signal) for stage in trace.stages) + 1
    return min(wanted, trace.filters.shape[2], MOST_COMPONENTS)


def along_components(trace: Trace, count: int) -> Array:
    """(frames, k, count): the neurons' filters along the strongest true components.

    The components keep the signs that they come with. Signs that followed the neurons, as in
    `true_components`, would hint at the winners in early frames.
    """
    axes = np.array([stage.source.eigenvectors[:, :count] for stage in trace.stages])
    return trace.filters @ axes[trace.stage_of_frame]


def shares(trace: Trace, count: int) -> Array:
    """(frames, k, count): the output variance (F v)² λ that comes from each of those components."""
    return along_components(trace, count) ** 2 * trace.input_eigenvalues[:, None, :count]


def carriers(trace: Trace, shares: Array) -> Array:
    """(frames, count): the number of the neuron with more than half of a component, or 0.

    Nobody carries a component that theory discards, or that is next to absent from the output.
    """
    bars = np.array([(stage.optimum.m, stage.thresholds.variance) for stage in trace.stages])
    kept, quiet = bars[trace.stage_of_frame].T[..., None]
    totals = shares.sum(axis=1)
    counts = (np.arange(shares.shape[2]) < kept) & (totals > quiet)
    return np.where(counts & (shares.max(axis=1) > totals / 2), shares.argmax(axis=1) + 1, 0)


def matches(trace: Trace) -> Array:
    """(frames, k): the number of the component that each active neuron matches, or 0."""
    found = np.zeros(trace.states.shape, dtype=int)
    for stage, components in enumerate(true_components(trace)):
        filters = trace.filters[trace.stage_of_frame == stage].astype(np.float64)
        overlaps = np.abs(filters @ components.T)
        alike = overlaps.max(axis=2) > ALIKE * np.linalg.norm(filters, axis=2)
        found[trace.stage_of_frame == stage] = alike * (overlaps.argmax(axis=2) + 1)
    return found * (trace.states == State.ACTIVE)


def match_readouts(trace: Trace, found: Array) -> list[str]:
    counts = zip(trace.active_neurons.tolist(), np.count_nonzero(found, axis=1), strict=True)
    lines = [
        f"{active} active: {alike} like one component, {active - alike} mixed"
        if active
        else "no neuron is active"
        for active, alike in counts
    ]
    return [BEFORE_LEARNING, *lines[1:]]


def quiet_keys(trace: Trace) -> list[Key]:
    """What `MARKS` mean, for the states that this run has."""
    active = states.WORDS[State.ACTIVE]
    keys = states.state_legend(trace.states)
    return [replace(key, colour=palette.THEORY) for key in keys if key.label != active]


def share_readout(trace: Trace, count: int) -> list[str]:
    """How much of the input's variance the first `count` components hold, for each frame."""
    shares = [
        stage.source.eigenvalues[:count].sum() / (stage.source.eigenvalues.sum() or 1)
        for stage in trace.stages
    ]
    subject = "the first holds" if count == 1 else f"these {count} hold"
    return [f"{subject} {shares[stage]:.0%} of the variance" for stage in trace.stage_of_frame]


def weight_scale(weights: Array) -> float:
    """The end of a colour scale. It also fits the first frame, so that dying weights fade."""
    return plots.largest(weights[-1], 0.7 * weights[0]) or 1.0
