"""The updates of `paper` as a table of numbers, which is what the fast loops run.

Every synapse from j onto i learns by

    D_i  += d_i,    with d_i = a + b * post_i**2
    W_ij += (c * post_i * pre_j - d_i * W_ij) / D_i

where a and b belong to the receiving population, and c to the pair of populations. Between
different populations c is 1. Each network's record in `network_kinds` gives a, b and c.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from hebb_core.arrays import Array
from hebb_core.network_kinds import KINDS, Population, kind_of
from hebb_core.settings import Settings

RESCUE_LIMITS = (0.5, 0.2, 0.05)
"""The step limits that ``step_limit="auto"`` tries in turn, once a run has gone unstable."""


def populations(settings: Settings) -> tuple[Population, ...]:
    """The principal neurons' a, b and c, and the interneurons', or zeros if there are none."""
    return (*kind_of(settings).populations(settings), Population(0, 0, 0))[:2]


def ignored(settings: Settings, on_table: bool = False) -> dict[str, str]:
    """The settings that have no effect on this run, each with the reason."""
    kind = kind_of(settings)
    reasons = {}
    for name in dict.fromkeys(name for each in KINDS.values() for name in each.uses):
        if name not in kind.uses:
            reasons[name] = _why_unused(kind.name, name)
    return reasons | ignored_by_all(settings, on_table)


@cache
def _why_unused(network: str, setting: str) -> str:
    kind = kind_of(network)
    if setting == "alpha":
        return f"The {kind.title} network has no threshold."
    if setting in ("l", "rho") and not kind.has_interneurons:
        return f"The {kind.title} network has no interneurons."
    users = " or ".join(name for name, each in KINDS.items() if setting in each.uses)
    return f"Only the {users} network uses {Settings.param[setting].label.split()[-1]}."


def ignored_by_all(settings: Settings, on_table: bool = False) -> dict[str, str]:
    """The settings that have no effect on any of the networks, each with the reason."""
    reasons = {}
    if not (settings.memory or any(c.name == "memory" and c.value for c in settings.changes)):
        reasons["jitter"] = "Jitter acts only under a memory."
    if on_table:
        reasons["n"] = "The data's columns set n."
        reasons |= dict.fromkeys(("eigenvalues", "noise"), "The data brings its own eigenvalues.")
        reasons["turn"] = "The data brings its own directions."
    return reasons


@dataclass(frozen=True)
class Rule:
    """The table spelt out for each of the p = k + l neurons of each run, as `Synapses` needs it.

    With activity u = (y, z), one sample does

        share       = min(1, limit / Σ (u² / diag(recurrent)))
        feedforward = keep * feedforward + share * y xᵀ
        recurrent   = keep * recurrent + share * hebbian * u uᵀ + diag(decay)

    Attributes
    ----------
    hebbian : (runs, p, p)
        b on the diagonal and c off it; -1 for the synapses that excite the interneurons.
    decay : (runs, p)
        a.
    keep : (runs,)
        1 - 1/memory, which is 1 in the paper.
    limit : (runs,)
        The step limit divided by max(1, γ). It is infinite in the paper, so the share is 1.
    settings : (runs,) of Settings
    present : (p,)
        Which neurons exist at this stage of the runs.
    """

    hebbian: Array
    decay: Array
    keep: Array
    limit: Array
    settings: Sequence[Settings]
    present: Array

    @classmethod
    def of(cls, runs: Sequence[Settings], k: int, l: int, present: Array | None = None) -> "Rule":
        present = np.ones(k + l, dtype=bool) if present is None else present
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
        # An absent neuron's D is never used, but it too must stay above zero.
        decay[:, ~present] = 1
        limit = np.array([(step_limit_of(each) or np.inf) / max(1, each.gamma) for each in runs])
        return cls(hebbian, decay, keep, limit, runs, present)


def step_limit_of(settings: Settings) -> float | None:
    """The limit that a loop applies. With "auto" there is none, as a run is first the paper's."""
    return None if isinstance(settings.step_limit, str) else float(settings.step_limit)
