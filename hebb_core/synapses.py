"""The network's state: as the paper's weights, and as the running sums that the loop keeps."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hebb_core.arrays import Array, diagonal


@dataclass(frozen=True, eq=False)
class Weights:
    """The paper's weights, one row for each receiving neuron.

    Attributes
    ----------
    w_yx, w_yy, w_yz : (k, n), (k, k), (k, l)
        Onto the principal neurons.
    w_zy, w_zz : (l, k), (l, l)
        Onto the interneurons. The PCA network has l = 0.
    d_y, d_z : (k,), (l,)
        The inverse learning rates.
    """

    w_yx: Array
    w_yy: Array
    w_yz: Array
    w_zy: Array
    w_zz: Array
    d_y: Array
    d_z: Array

    def replace(self, **arrays: Array) -> "Weights":
        """A copy with some arrays replaced, which is what a learning rule returns."""
        return replace(self, **arrays)

    def forgotten(self, keep: float) -> "Weights":
        """With each D shrunk, as a memory does before every update. The paper's `keep` is 1."""
        if keep == 1:
            return self
        # With no activity to renew it, a PCA neuron's D would be worn down to zero.
        d_y, d_z = (np.maximum(keep * d, 1e-100) for d in (self.d_y, self.d_z))
        return self.replace(d_y=d_y, d_z=d_z)

    @property
    def norms(self) -> Array:
        """The size of all synapses onto each principal neuron (paper, Fig. 3)."""
        return np.sqrt(sum(np.vecdot(w, w) for w in (self.w_yx, self.w_yy, self.w_yz)))


@dataclass(frozen=True, eq=False)
class Synapses:
    """The weights, each row multiplied by its neuron's D. Runs or frames may be stacked in front.

    In this form the learning rule is a running sum with no division (see `Rule`), and the fixed
    point u = (y, z) solves ``recurrent @ u = (feedforward @ x, 0)``. Both are the paper's equations
    exactly, as it has them before it divides by D.

    Attributes
    ----------
    feedforward : (..., k, n)
        D W^YX.
    recurrent : (..., p, p)
        D [[I + W^YY, W^YZ], [-W^ZY, I + W^ZZ]]. The paper's rule keeps it in the form
        [[P, B], [-Bᵀ, Q]] with P and Q symmetric, but a user's own need not. An absent neuron has
        zeros in its row and column, beside its D.
    """

    feedforward: Array
    recurrent: Array

    @classmethod
    def of(cls, weights: Weights) -> "Synapses":
        """The inverse of `weights`, for one network."""
        d = np.concatenate([weights.d_y, weights.d_z])[:, None]
        lateral = np.block([[weights.w_yy, weights.w_yz], [-weights.w_zy, weights.w_zz]])
        return cls(weights.d_y[:, None] * weights.w_yx, d * (np.eye(len(d)) + lateral))

    def among(self, present: Array) -> "Synapses":
        """A copy of one network's synapses, with only the neurons that `present` (p,) marks."""
        among = np.ix_(present, present)
        return Synapses(self.feedforward[present[: self.k]], self.recurrent[among])

    def put(self, present: Array, part: "Synapses") -> None:
        """The inverse of `among`, in place."""
        self.feedforward[present[: self.k]] = part.feedforward
        self.recurrent[np.ix_(present, present)] = part.recurrent

    def __getitem__(self, index: Any) -> "Synapses":
        return Synapses(self.feedforward[index], self.recurrent[index])

    def copy(self) -> "Synapses":
        return Synapses(self.feedforward.copy(), self.recurrent.copy())

    @property
    def k(self) -> int:
        return int(self.feedforward.shape[-2])

    @property
    def dynamics(self) -> Array:
        """The matrix J in du/dt = (W^YX x, 0) - J u."""
        return self.recurrent / diagonal(self.recurrent)[..., None]

    @property
    def weights(self) -> Weights:
        k, d, lateral = self.k, diagonal(self.recurrent).copy(), self.dynamics
        np.einsum("...ii->...i", lateral)[...] = 0
        return Weights(
            w_yx=self.feedforward / d[..., :k, None],
            w_yy=lateral[..., :k, :k],
            w_yz=lateral[..., :k, k:],
            w_zy=-lateral[..., k:, :k],
            w_zz=lateral[..., k:, k:],
            d_y=d[..., :k],
            d_z=d[..., k:],
        )

    @property
    def gain(self) -> Array:
        """The (..., p, k) map from the drive W^YX x to the fixed point."""
        return np.linalg.solve(self.dynamics, np.eye(self.recurrent.shape[-1], self.k))

    @property
    def response(self) -> Array:
        """The (..., p, n) map from an input to the fixed point. Its first k rows are F."""
        return self.gain @ self.weights.w_yx
