"""The three networks as three tables for one learning rule.

Every synapse from j onto i learns by

    D_i  += d_i,    with d_i = a + b * post_i**2
    W_ij += (c * post_i * pre_j - d_i * W_ij) / D_i

where a and b belong to the receiving population, and c to the pair of populations. Between
different populations c is 1.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hebb_core.arrays import Array
from hebb_core.settings import Settings


@dataclass(frozen=True)
class Population:
    """One row of the table: a, b, and c for synapses within the population."""

    a: float
    b: float
    c: float


def populations(settings: Settings) -> tuple[Population, Population]:
    """The principal neurons' row and the interneurons' (paper, Sections III and VI)."""
    alpha, beta, gamma, rho = settings.alpha, settings.beta, settings.gamma, settings.rho
    return {
        "pca": (Population(0, 1, 1 + gamma), Population(0, 0, 0)),
        "adaptive": (Population(alpha, 0, gamma), Population(alpha, 1, 1 + rho)),
        "whitening": (Population(alpha, 0, gamma), Population(beta, 0, 2 * rho)),
    }[settings.network]


def ignored(settings: Settings, on_table: bool = False) -> dict[str, str]:
    """The settings that have no effect on this run, each with the reason."""
    reasons = {}
    if settings.network == "pca":
        reasons["alpha"] = "The PCA network has no threshold."
        reasons["l"] = reasons["rho"] = "The PCA network has no interneurons."
    if settings.network != "whitening":
        reasons["beta"] = "Only the whitening network uses β."
    if on_table:
        reasons["n"] = "The data's columns set n."
        reasons["eigenvalues"] = reasons["noise"] = "The data brings its own eigenvalues."
    return reasons


def ignored_by_all(settings: Settings, on_table: bool = False) -> dict[str, str]:
    """The same, where all three networks are shown. Whitening uses whatever another one does."""
    return ignored(settings.replace(network="whitening"), on_table)


@dataclass(frozen=True)
class Rule:
    """The table spelt out for each of the p = k + l neurons of each run, as `Synapses` needs it.

    With activity u = (y, z), one sample does

        feedforward = keep * feedforward + y xᵀ
        recurrent   = keep * recurrent + hebbian * u uᵀ + diag(decay)

    Attributes
    ----------
    hebbian : (runs, p, p)
        b on the diagonal and c off it; -1 for the synapses that excite the interneurons.
    decay : (runs, p)
        a.
    keep : (runs,)
        1 - 1/memory, which is 1 in the paper.
    """

    hebbian: Array
    decay: Array
    keep: Array

    @classmethod
    def of(cls, runs: Sequence[Settings], k: int, l: int) -> "Rule":
        hebbian = np.ones((len(runs), k + l, k + l))
        hebbian[:, k:, :k] = -1
        decay = np.empty((len(runs), k + l))
        for run, settings in enumerate(runs):
            for part, row in zip((slice(k), slice(k, None)), populations(settings), strict=True):
                hebbian[run, part, part] = row.c
                np.fill_diagonal(hebbian[run, part, part], row.b)
                decay[run, part] = row.a
        keep = np.array([1 - 1 / each.memory if each.memory else 1.0 for each in runs])
        # With no activity to renew it, forgetting would wear a PCA neuron's D down to zero.
        decay[keep < 1] = np.maximum(decay[keep < 1], 1e-100)
        return cls(hebbian, decay, keep)
