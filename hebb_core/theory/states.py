"""Each neuron's state, judged from its own output and synapses."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from hebb_core.arrays import Array
from hebb_core.data.inputs import Input
from hebb_core.model.jitter import kick_size
from hebb_core.model.rule import populations
from hebb_core.network_kinds import kind_of
from hebb_core.settings import Settings
from hebb_core.theory.offline import output_variance

QUIET_FRACTION = 0.2
WEAK_FRACTION = 0.5
UNEVEN_SHARE = 0.25


class State(IntEnum):
    """What a neuron is doing."""

    ACTIVE = 0
    SILENT = 1
    """It has next to no output, but its synapses remain."""
    DROPPED = 2
    """It has next to no output, and its synapses have died away."""
    ABSENT = 3
    """Not yet added, or removed."""


@dataclass(frozen=True)
class Thresholds:
    """A neuron is quiet at or below `variance`, and has dropped out if also below `norm`."""

    variance: float | Array
    norm: float | Array


def thresholds(settings: Settings, source: Input) -> Thresholds:
    """Fractions of the output variance and weight norm of the weakest component worth a neuron.

    Comparing neurons with each other would find some active when all are fading, and would miss
    a weak component beside a strong one. Until γ has separated the neurons they share each
    component, so its variance is divided by k, or by ten if k is less. With γ = 0 they never
    separate and their shares stay as uneven as chance made them, so the bar is lower still.
    """
    top = source.eigenvalues[: settings.k]
    if not kind_of(settings).has_threshold:
        variance, norm = top[top > 0].min(initial=np.inf), 1.0
    else:
        kept = top[top >= settings.alpha]
        weakest = kept.min() if len(kept) else settings.alpha
        variance = output_variance(settings, np.array(weakest))
        # At the optimum a row of W^YX is E[y xᵀ] / E[d], and d is α in the paper.
        principal = populations(settings)[0]
        norm = np.sqrt(variance * weakest) / (principal.a + principal.b * variance)
    share = float(variance) / max(10, settings.k)
    if settings.gamma == 0 and output_variance(settings, top).any():
        share *= UNEVEN_SHARE
    quiet = QUIET_FRACTION * share
    if kick_size(settings) and settings.gamma and kind_of(settings).has_threshold:
        # Jitter alone gives a spare neuron up to this variance: the more, the less it is inhibited.
        inhibition = min(1, settings.gamma * variance / settings.alpha)
        floor = 10 * settings.jitter**2 * source.eigenvalues.sum() / inhibition
        quiet = max(quiet, min(floor, variance / max(5, settings.k)))
    return Thresholds(quiet, WEAK_FRACTION * float(norm))


def interneuron_thresholds(settings: Settings, source: Input) -> Thresholds:
    """The same fractions for the interneurons, which ρ separates as γ does the others."""
    carried = kind_of(settings).interneuron_variance
    top = source.eigenvalues[: min(settings.k, settings.l)]
    kept = top[top >= settings.alpha]
    weakest = np.array(kept.min() if len(kept) else settings.alpha)
    # A component at α gives the interneurons nothing, and a bar of zero would call them all active.
    variance = max(carried(settings, weakest) if carried else 0, QUIET_FRACTION * settings.alpha)
    share = float(variance) / max(10, settings.l)
    # At the optimum a row of W^ZY is E[z yᵀ] / E[d].
    inter = populations(settings)[1]
    norm = np.sqrt(variance * output_variance(settings, weakest)) / (inter.a + inter.b * variance)
    if settings.rho == 0 and len(kept):
        # With ρ = 0 each keeps an uneven share of the components, so both bars are lower.
        share, norm = share * UNEVEN_SHARE, norm * UNEVEN_SHARE
    return Thresholds(QUIET_FRACTION * share, WEAK_FRACTION * float(norm))


def has_decayed(norms: Array, peaks: Array, limits: Thresholds) -> Array:
    """`peaks` are the largest norms so far: synapses that began small have not died away."""
    return norms < np.minimum(limits.norm, WEAK_FRACTION * peaks)


def neuron_states(variances: Array, norms: Array, peaks: Array, limits: Thresholds) -> Array:
    """The `State` of neurons with these present output variances and weight norms."""
    quiet = np.where(has_decayed(norms, peaks, limits), State.DROPPED, State.SILENT)
    return np.where(variances > limits.variance, State.ACTIVE, quiet).astype(np.int8)


def dropped_since(times: Array, states: Array, before: Array | float) -> Array:
    """(frames, k): the time since which each neuron has been dropped out in every frame, or NaN.

    `before` is the same for the frame before these.
    """
    is_dropped = states == State.DROPPED
    first = np.maximum.accumulate(~is_dropped * np.arange(1, len(times) + 1)[:, None])
    since = np.where(is_dropped, times.take(first, mode="clip"), np.nan)
    return np.where(first == 0, np.fmin(before, since), since)
