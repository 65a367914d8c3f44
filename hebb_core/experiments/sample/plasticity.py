"""One sample's learning phase, synapse by synapse, read off the network's update in `paper`."""

from dataclasses import dataclass

import numpy as np

from hebb_core import paper
from hebb_core.arrays import Array
from hebb_core.model.rule import populations
from hebb_core.network_kinds import kind_of
from hebb_core.settings import checked_number
from hebb_core.settings.timeline import Epoch
from hebb_core.synapses import Weights

PATHWAYS = ("w_yx", "w_yy", "w_yz", "w_zy", "w_zz")


@dataclass(frozen=True)
class SynapseUpdate:
    """Everything that one synapse needs to learn: ``w_after = w_before + hebbian + decay``.

    `hebbian` is ``c * post * pre / big_d_after`` and `decay` is ``-d * w_before / big_d_after``,
    where ``big_d_after = keep * big_d_before + d``. An `anti_hebbian` synapse grows by the same
    product, but inhibits: the dynamics subtract it. Where a step limit acts, its `share` is below 1
    and multiplies `hebbian`, and any part of `d` that comes from the activity.
    """

    anti_hebbian: bool
    pre: float
    post: float
    c: float
    d: float
    keep: float
    big_d_before: float
    big_d_after: float
    w_before: float
    hebbian: float
    decay: float
    w_after: float
    share: float = 1.0


@dataclass(frozen=True, eq=False)
class PathwayUpdate:
    """A `SynapseUpdate` for all synapses from one population onto another.

    Attributes
    ----------
    name : str
        As in `Weights`, such as "w_yx".
    exists : (receivers, senders)
        False from a neuron onto itself, for absent neurons, and where the network has no such
        synapses. All terms are zero there.
    pre : (senders,)
    post, d, big_d_before, big_d_after : (receivers,)
    w_before, hebbian, decay, w_after : (receivers, senders)
    """

    name: str
    anti_hebbian: bool
    exists: Array
    pre: Array
    post: Array
    c: float
    d: Array
    keep: float
    big_d_before: Array
    big_d_after: Array
    w_before: Array
    hebbian: Array
    decay: Array
    w_after: Array
    share: float = 1.0

    def synapse(self, i: int, j: int) -> SynapseUpdate:
        """The synapse onto neuron `i` from neuron `j`, both counted from 0."""
        if not self.exists.any():
            raise ValueError(f"this network has no {self.name} synapses")
        i = checked_number("i", i, (0, len(self.post) - 1), whole=True)
        j = checked_number("j", j, (0, len(self.pre) - 1), whole=True)
        if not self.exists[i, j]:
            raise ValueError(
                f"there is no synapse {self.name}[{i}, {j}]: "
                "a neuron has none onto itself, and an absent neuron has none at all"
            )
        return SynapseUpdate(
            anti_hebbian=self.anti_hebbian,
            pre=float(self.pre[j]),
            post=float(self.post[i]),
            c=self.c,
            d=float(self.d[i]),
            keep=self.keep,
            big_d_before=float(self.big_d_before[i]),
            big_d_after=float(self.big_d_after[i]),
            w_before=float(self.w_before[i, j]),
            hebbian=float(self.hebbian[i, j]),
            decay=float(self.decay[i, j]),
            w_after=float(self.w_after[i, j]),
            share=self.share,
        )


def pathway_updates(
    epoch: Epoch, weights: Weights, x: Array, y: Array, z: Array
) -> dict[str, PathwayUpdate]:
    """How each of the five weight matrices changes, given the activity at the fixed point."""
    memory = epoch.settings.memory
    keep = 1 - 1 / memory if memory else 1.0
    activity = {"x": x, "y": y, "z": z}
    present = {"x": np.ones(len(x), dtype=bool), "y": epoch.principal, "z": epoch.interneurons}
    rows = dict(zip("yz", populations(epoch.settings), strict=True))
    share = paper.share(weights, y, z, epoch.settings)
    taught = [share**0.5 * each for each in (x, y, z)]
    after = _updated(epoch, weights, keep, *taught)
    # A synapse of weight zero has nothing to decay, so it shows the Hebbian term alone.
    blank = weights.replace(**{name: 0 * getattr(weights, name) for name in PATHWAYS})
    grown = _updated(epoch, blank, keep, *taught)
    updates = {}
    for name in PATHWAYS:
        onto, source = name[-2], name[-1]
        row, post, pre = rows[onto], activity[onto], activity[source]
        w_before, w_after, hebbian = (getattr(each, name) for each in (weights, after, grown))
        big_d_before, big_d_after = (getattr(each, f"d_{onto}") for each in (weights, after))
        c = float(row.c) if onto == source else 1.0
        exists = np.outer(present[onto], present[source])
        if onto == source:
            # With c = 0 none ever grows, though some may remain from before a change.
            exists &= ~np.eye(len(post), dtype=bool) & bool(c or w_before.any())
        updates[name] = PathwayUpdate(
            name=name,
            anti_hebbian=name not in ("w_yx", "w_zy"),
            exists=exists,
            pre=pre,
            post=post,
            c=c,
            d=(row.a + row.b * share * post**2) * present[onto],
            keep=keep,
            big_d_before=big_d_before,
            big_d_after=big_d_after,
            w_before=w_before,
            hebbian=hebbian,
            decay=w_after - w_before - hebbian,
            w_after=w_after,
            share=share,
        )
    return updates


def _updated(epoch: Epoch, weights: Weights, keep: float, x: Array, y: Array, z: Array) -> Weights:
    """An absent neuron has no activity and no weights, so only its D needs holding still."""
    after = kind_of(epoch.settings).update(weights.forgotten(keep), x, y, z, epoch.settings)
    return after.replace(
        d_y=np.where(epoch.principal, after.d_y, weights.d_y),
        d_z=np.where(epoch.interneurons, after.d_z, weights.d_z),
    )
