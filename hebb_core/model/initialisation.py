"""The starting weights, and the neurons that are added, removed or nudged in mid-run."""

import numpy as np

from hebb_core.arrays import Array, random_orthogonal
from hebb_core.network_kinds import kind_of
from hebb_core.randomness import Stream, generator
from hebb_core.settings import Settings
from hebb_core.settings.timeline import Epoch
from hebb_core.synapses import Synapses

PAPER_D = 100.0


def starting_d(settings: Settings, eigenvalues: Array, burst: float = 0.0) -> float:
    """A new neuron's inverse learning rate: 1 / `settings.rate`, or else `usual_d`."""
    return usual_d(settings, eigenvalues, burst) if settings.rate is None else 1 / settings.rate


def usual_d(settings: Settings, eigenvalues: Array, burst: float = 0.0) -> float:
    """The starting D where no rate is given, which is the paper's 100 at the paper's settings.

    Large updates make the fixed point unstable, so D grows with whatever enlarges them. Each
    factor is 1 at the paper's settings, and tests/benchmarks/stability.py measures their effect.
    `burst` is the largest ‖x‖² of a bursty table, and 0 for any other input.
    """
    strength = max(1.0, eigenvalues[0] / 7, eigenvalues.sum() / 45)
    d = float(PAPER_D * strength * max(1.0, settings.gamma))
    kind = kind_of(settings)
    if not kind.has_interneurons:
        # One sample adds (1 + γ) y yᵀ - γ diag(y²) to D (I + W^YY). With two neurons or more that
        # has negative eigenvalues of the size of γ y², which D must outweigh.
        return max(d * max(1.0, settings.k / 16), 0.75 * settings.gamma * burst * (settings.k > 1))
    return d * max(1.0, settings.rho * kind.rho_factor) * _caution(settings, eigenvalues)


def weight_spread(settings: Settings, eigenvalues: Array, burst: float = 0.0) -> float:
    """The standard deviation of a new neuron's feedforward weights: 1/√n at the paper's settings.

    With k > n the outputs together would start with more variance than the input has. Where they
    tend to overshoot they start smaller, so that the components grow one after another.
    """
    if settings.spread is not None:
        return float(settings.spread)
    spread = max(len(eigenvalues), settings.k) ** -0.5
    if not kind_of(settings).has_interneurons:
        # On a bursty table D starts larger, so the random weights take longer to be forgotten.
        # Making them smaller to begin with offsets that.
        raised = usual_d(settings, eigenvalues, burst) / usual_d(settings, eigenvalues)
        return spread / min(raised, 3.0)
    return spread / max(1.0, _caution(settings, eigenvalues))


def _caution(settings: Settings, eigenvalues: Array) -> float:
    """How much more gently than the paper's a network with interneurons starts, from 0.5 to 16.

    Far above the threshold the outputs overshoot before the interneurons catch up, the more so
    with γ, β and ρ. Close to it nothing overshoots, and learning may start faster.
    """
    gain = eigenvalues[0] / settings.alpha / 7 * max(1.0, settings.gamma)
    if "beta" in kind_of(settings).uses:
        gain *= max(1.0, settings.beta / 2) ** 0.5
    power = 0.5 + (min(0.75, 1.5 * settings.rho) if gain > 1 else 0)
    return float(min(max(gain**power, 0.5), 16))


def starting_synapses(epoch: Epoch, eigenvalues: Array, burst: float = 0.0) -> Synapses:
    """Random W^YX, a semi-orthogonal W^YZ with W^ZY its transpose, and no lateral weights.

    Wholly random weights, as in the paper, often have no stable fixed point to begin with.
    """
    settings, n = epoch.settings, len(eigenvalues)
    k, l = int(epoch.principal.sum()), int(epoch.interneurons.sum())
    slots = len(epoch.principal)
    feedforward = np.zeros((slots, n))
    spread = weight_spread(settings, eigenvalues, burst)
    feedforward[:k] = _generator(settings, Stream.FEEDFORWARD).normal(0, spread, (k, n))
    recurrent = np.eye(slots + len(epoch.interneurons))
    if l:
        w_yz = random_orthogonal(max(k, l), _generator(settings, Stream.RECURRENT))[:k, :l]
        recurrent[:k, slots : slots + l] = w_yz
        recurrent[slots : slots + l, :k] = -w_yz.T
    d = starting_d(settings, eigenvalues, burst)
    return Synapses(d * feedforward, d * recurrent)


def rewire(
    synapses: Synapses, before: Epoch, after: Epoch, eigenvalues: Array, burst: float = 0.0
) -> None:
    """Take one run's synapses from one epoch into the next, in place.

    This cuts out the neurons that `after` lacks, wires in its new ones, and makes its nudges.
    """
    k, n = synapses.feedforward.shape
    feedforward, recurrent = synapses.feedforward, synapses.recurrent
    was, present = before.present, after.present
    if not after.nudges and np.array_equal(was, present):
        return
    newborn_d = np.full(len(present), starting_d(after.settings, eigenvalues, burst))
    spread = weight_spread(after.settings, eigenvalues, burst)
    if kind_of(after.settings).has_interneurons:
        # In these networks D grows with time (as αT) whether or not the neuron is active. A new
        # neuron that learned faster than the others would outgrow their inhibition and run away.
        for part in (slice(k), slice(k, None)):
            youngest = np.diag(recurrent)[part][was[part]].min()
            newborn_d[part] = np.maximum(newborn_d[part], youngest)
    feedforward[~after.principal] = 0
    for neuron in np.flatnonzero(was != present):
        recurrent[neuron] = recurrent[:, neuron] = 0
        recurrent[neuron, neuron] = newborn_d[neuron]
    for neuron in np.flatnonzero(present & ~was):
        d = newborn_d[neuron]
        if neuron < k:
            rng = _generator(after.settings, Stream.NEW_PRINCIPAL, int(neuron))
            feedforward[neuron] = d * rng.normal(0, spread, n)
            partners, sign = k + np.flatnonzero(after.interneurons), 1
        else:
            rng = _generator(after.settings, Stream.NEW_INTERNEURON, int(neuron - k))
            partners, sign = np.flatnonzero(after.principal), -1
        links = d * rng.normal(0, max(1, len(partners)) ** -0.5, len(partners))
        recurrent[neuron, partners], recurrent[partners, neuron] = sign * links, -sign * links
    for number, factor in after.nudges:
        feedforward[number - 1] *= factor


def _generator(settings: Settings, stream: Stream, index: int = 0) -> np.random.Generator:
    seed = settings.seed if settings.weight_seed is None else settings.weight_seed
    return generator(seed, stream, index)
