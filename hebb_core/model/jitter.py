"""Synaptic noise under a memory, which keeps a dead neuron ready to wake. Not in the paper.

After every `PERIOD` samples each weight of W^YX and W^YZ gets a kick: a normal draw. Forgetting
shrinks a dead synapse by 1/memory a sample, so kicks of jitter × √(2 PERIOD / memory) hold it at
about `jitter`.
"""

import numpy as np

from hebb_core.arrays import Array, diagonal, transposed
from hebb_core.randomness import Stream, generator
from hebb_core.settings import Settings
from hebb_core.settings.timeline import Epoch
from hebb_core.synapses import Synapses

PERIOD = 50
_BLOCK = 20
"""Kicks are drawn this many at a time, each block from its own stream."""


def kick_size(settings: Settings) -> float:
    """The standard deviation of a kick. With no memory nothing would undo it, so it is 0."""
    return settings.jitter * (2 * PERIOD / settings.memory) ** 0.5 if settings.memory else 0.0


def kick_times(start: int, stop: int) -> Array:
    """The sample counts after `start`, up to `stop`, at which there is a kick."""
    return np.arange(start // PERIOD + 1, stop // PERIOD + 1) * PERIOD


def kicks_between(epoch: Epoch, n: int, start: int, stop: int) -> Array:
    """(kicks, k, n + l): what is added to [W^YX, W^YZ] at each of the `kick_times`.

    Only the neurons that are present draw, so one that is added later changes no earlier kick.
    """
    settings, first, last = epoch.settings, start // PERIOD, stop // PERIOD
    present = np.outer(epoch.principal, np.concatenate([np.ones(n, bool), epoch.interneurons]))
    count, kicks = int(present.sum()), np.zeros((last - first, *present.shape))
    if last > first:
        blocks = range(first // _BLOCK, (last - 1) // _BLOCK + 1)
        streams = (generator(settings.seed, Stream.JITTER, block) for block in blocks)
        draws = np.concatenate([each.standard_normal((_BLOCK, count)) for each in streams])
        kicks[:, present] = kick_size(settings) * draws[first % _BLOCK :][: last - first]
    return kicks


def kick(synapses: Synapses, kicks: Array) -> None:
    """Add `kicks` (..., k, n + l) in place. W^ZY follows, so that D W stays the same both ways."""
    k, n = synapses.feedforward.shape[-2:]
    scaled = diagonal(synapses.recurrent)[..., :k, None] * kicks
    synapses.feedforward[...] += scaled[..., :n]
    synapses.recurrent[..., :k, k:] += scaled[..., n:]
    synapses.recurrent[..., k:, :k] -= transposed(scaled[..., n:])
