"""Settings and their changes in the few words that fit on a label."""

from typing import Any

from hebb_core import Change, Settings
from hebb_core.data.table import Table
from hebb_core.model.rule import ignored
from hebb_core.phrases import counted
from hebb_core.settings import NETWORKS
from hebb_core.settings.changes import LESION
from hebb_core.settings.notation import spell

SYMBOLS = {"alpha": "α", "beta": "β", "gamma": "γ", "rho": "ρ", "eigenvalues": "λ"}
NETWORK_NAMES = {name: title for title, name in NETWORKS.items()}

STORIES = {
    "pca": "The neurons see one sample at a time and compete for the input's strongest directions. "
    "With γ above 0 they decorrelate, each tending to one component; at 0 they share them.",
    "adaptive": "The neurons see one sample at a time and keep the input directions stronger than "
    "α. With γ above 0 a few do all the work and the rest lose their synapses; at 0 all share.",
    "whitening": "The neurons see one sample at a time, keep the input directions stronger than α, "
    "and give each the variance β. With γ above 0 the spare neurons lose their synapses.",
}


def describe(name: str, value: Any) -> str:
    """
    >>> describe("gamma", 0.5), describe("network", "pca")
    ('γ = 0.5', 'PCA')
    """
    if name == "network":
        return NETWORK_NAMES[value]
    if name == LESION:
        return f"neuron {value} removed"
    if name == "changes":
        if len(value) > 1:
            return counted(len(value), "change")
        return describe_change(value[0]) if value else "no changes"
    return f"{SYMBOLS.get(name, name)} = {spell(value).replace(',', ', ')}"


def describe_change(change: Change) -> str:
    return f"{describe(change.name, change.value)} at {change.at:,}"


def contrast(settings: Settings, table: Table | None, other: Settings, its: Table | None) -> str:
    """What sets a run apart from another, or "" if nothing does."""
    unused = ignored(settings, table is not None)
    parts = [describe(n, v) for n, v in settings.differences(other).items() if n not in unused]
    if table is not its:
        standardised = table is not None and table.standardised
        parts.insert(
            0, "Gaussian" if table is None else table.name + " (standardised)" * standardised
        )
    return "; ".join(parts)
