"""Changes in mid-run, and which neurons exist after each of them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

LESION = "lesion"
NUDGE = "nudge"
ON_A_NEURON = (LESION, NUDGE)
"""The changes that act on one principal neuron. All others give a setting a new value."""
FACTOR_BOUNDS = (0, 100)
CHANGEABLE = (
    *("alpha", "beta", "gamma", "rho", "k", "l"),
    *("eigenvalues", "noise", "turn", "memory", "jitter"),
)


@dataclass(frozen=True)
class Change:
    """A setting takes a new value after `at` samples, and the learned weights stay.

    Raising ``k`` or ``l`` adds new neurons and lowering it removes the newest. Two names are not
    settings, and act on one principal neuron, counted from 1. ``Change(100, "lesion", 3)`` removes
    neuron 3, and ``Change(100, "nudge", (3, 2))`` multiplies its row of W^YX by 2.
    """

    at: int
    name: str
    value: Any

    @property
    def neuron(self) -> int | None:
        """The number of the neuron that this acts on, or None if it changes a setting."""
        if self.name not in ON_A_NEURON:
            return None
        return int(self.value[0] if self.name == NUDGE else self.value)


@dataclass(frozen=True)
class Roster:
    """Which neurons are in the circuit. A removed neuron's number is never used again."""

    principal: tuple[bool, ...]
    interneurons: tuple[bool, ...]

    @classmethod
    def full(cls, k: int, l: int) -> "Roster":
        return cls((True,) * k, (True,) * l)

    def after(self, changes: Iterable[Change]) -> "Roster":
        roster = self
        for change in changes:
            if change.name == "k":
                roster = replace(roster, principal=_resized(roster.principal, change.value))
            elif change.name == "l":
                roster = replace(roster, interneurons=_resized(roster.interneurons, change.value))
            elif change.neuron is not None:
                _require_neuron(roster.principal, change.neuron, change)
                if change.name == LESION:
                    roster = replace(roster, principal=_without(roster.principal, change.neuron))
        return roster


def _resized(present: tuple[bool, ...], count: int) -> tuple[bool, ...]:
    kept = [i for i, here in enumerate(present) if here][:count]
    return tuple(i in kept for i in range(len(present))) + (True,) * (count - len(kept))


def _require_neuron(present: tuple[bool, ...], neuron: int, change: Change) -> None:
    if neuron <= len(present) and present[neuron - 1]:
        return
    verb = "remove" if change.name == LESION else change.name
    why = "it has been removed" if neuron <= len(present) else f"the last is {len(present)}"
    raise ValueError(
        f"changes: there is no neuron {neuron} to {verb} at sample {change.at:,}: {why}"
    )


def _without(present: tuple[bool, ...], neuron: int) -> tuple[bool, ...]:
    if sum(present) == 1:
        raise ValueError(f"changes: neuron {neuron} is the last one and cannot be removed")
    return (*present[: neuron - 1], False, *present[neuron:])
