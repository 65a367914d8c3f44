"""Settings, their changes and numbers, in the few words that fit on a label."""

from typing import Any

from hebb_core import Change, Settings, Trace
from hebb_core.data.table import Table
from hebb_core.model.rule import ignored
from hebb_core.phrases import counted, sample_count
from hebb_core.settings import NETWORKS
from hebb_core.settings.changes import LESION, NUDGE
from hebb_core.settings.notation import spell

SYMBOLS = {"alpha": "α", "beta": "β", "gamma": "γ", "rho": "ρ", "eigenvalues": "λ"}
NETWORK_NAMES = {name: title for title, name in NETWORKS.items()}


def describe(name: str, value: Any) -> str:
    """
    >>> describe("gamma", 0.5), describe("network", "pca")
    ('γ = 0.5', 'PCA')
    """
    if name == "network":
        return NETWORK_NAMES[value]
    if name == "forecast":
        return "no forecast" if value is None else f"forecast to {sample_count(value)}"
    if name == LESION:
        return f"neuron {value} removed"
    if name == NUDGE:
        return f"neuron {value[0]} × {value[1]:g}"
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


def pinned_label(trace: Trace, pinned: Trace) -> str:
    """What is different about the pinned run.

    How far it is forecast is left out, because a plot may show only its real samples.
    """
    its, own = (run.settings for run in (pinned, trace))
    if its.forecast != own.forecast:
        its, own = its.replace(forecast=None), own.replace(forecast=None)
    return contrast(its, pinned.data, own, trace.data) or "the same run"


def number(value: float, digits: int = 1) -> str:
    """With a true minus sign, and never "−0.0"."""
    return f"{value:z.{digits}f}".replace("-", "−")


def power_of_ten(power: int) -> str:
    """
    >>> power_of_ten(-4), power_of_ten(-1), power_of_ten(1)
    ('10⁻⁴', '0.1', '10')
    """
    if -2 <= power <= 3:
        return f"{10**power:g}"
    return "10" + str(power).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
