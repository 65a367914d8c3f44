"""What every form of the learning loop takes and gives."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from hebb_core.arrays import Array
from hebb_core.model.rule import Rule
from hebb_core.synapses import Synapses


@dataclass(frozen=True)
class Snapshots:
    """The state at each stop.

    Attributes
    ----------
    synapses : Synapses, (runs, stops, ...)
    products : (runs, stops, p, p)
        The sum of u uᵀ over the samples since the stop before.
    """

    synapses: Synapses
    products: Array

    @classmethod
    def room_for(cls, synapses: Synapses, stops: int) -> "Snapshots":
        def room(like: Array) -> Array:
            return np.empty((len(like), stops, *like.shape[1:]))

        feedforward, recurrent = synapses.feedforward, synapses.recurrent
        return cls(Synapses(room(feedforward), room(recurrent)), room(recurrent))


class Loop(Protocol):
    def __call__(
        self,
        synapses: Synapses,
        rule: Rule,
        inputs: Array,
        stops: Array,
        kicks: Array | None = None,
    ) -> Snapshots:
        """Learn from `inputs` (runs, samples, n), changing `synapses` in place.

        `stops` are ascending counts of these samples, and the last is all of them. A run that
        breaks down turns to NaN or infinity; it neither raises nor disturbs the other runs.
        `kicks` (runs, stops, k, n + l) are the jitter to add at each stop, before its snapshot.
        """
