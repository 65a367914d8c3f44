"""Changes in mid-run, and which neurons exist after each of them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

LESION = "lesion"
CHANGEABLE = ("alpha", "beta", "gamma", "rho", "k", "l", "eigenvalues", "noise", "memory")


@dataclass(frozen=True)
class Change:
    """A setting takes a new value after `at` samples, and the learned weights stay.

    Raising ``k`` or ``l`` adds new neurons and lowering it removes the newest. The name
    ``"lesion"`` removes one principal neuron; its value is that neuron's number, from 1.
    """

    at: int
    name: str
    value: Any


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
            elif change.name == LESION:
                roster = replace(roster, principal=_lesioned(roster.principal, change))
        return roster


def _resized(present: tuple[bool, ...], count: int) -> tuple[bool, ...]:
    kept = [i for i, here in enumerate(present) if here][:count]
    return tuple(i in kept for i in range(len(present))) + (True,) * (count - len(kept))


def _lesioned(present: tuple[bool, ...], change: Change) -> tuple[bool, ...]:
    index = change.value - 1
    if not (0 <= index < len(present) and present[index]):
        raise ValueError(
            f"changes: there is no neuron {change.value} to remove at sample {change.at:,}"
        )
    if sum(present) == 1:
        raise ValueError(f"changes: neuron {change.value} is the last one and cannot be removed")
    return (*present[:index], False, *present[index + 1 :])
