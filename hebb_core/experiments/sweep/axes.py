"""The axes of a sweep: which settings can be swept, and over which values."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import param

from hebb_core.arrays import Array
from hebb_core.data.inputs import input_for
from hebb_core.data.table import Table
from hebb_core.model.rule import ignored
from hebb_core.settings import NAMES, Settings, brief, checked

SWEEPABLE = tuple(
    name for name in NAMES if isinstance(Settings.param[name], param.Number) and name != "forecast"
)
MAX_VALUES = 101


@dataclass(frozen=True)
class Axis:
    """A setting and the ascending values that it takes."""

    name: str
    values: tuple[float, ...]

    @property
    def label(self) -> str:
        return str(Settings.param[self.name].label)

    @property
    def edges(self) -> Array:
        """(values + 1,): the cells' edges, halfway between the values."""
        values = np.array(self.values, dtype=float)
        beyond = np.pad(values, 1, mode="reflect", reflect_type="odd")
        return (beyond[:-1] + beyond[1:]) / 2


def refusals(settings: Settings, table: Table | None = None) -> dict[str, str]:
    """The numeric settings that are not worth sweeping here, each with the reason."""
    reasons = ignored(settings, on_table=table is not None)
    return {name: reason for name, reason in reasons.items() if name in SWEEPABLE}


def as_in_cells(settings: Settings, swept: Iterable[str]) -> Settings:
    """The settings to judge axes by: along `memory` every cell has one, so jitter acts there."""
    return settings.replace(memory=500) if "memory" in swept else settings


def axis_for(
    name: str, values: Iterable[float] | None, settings: Settings, table: Table | None
) -> Axis:
    """A checked axis. If no `values` are given, it has eleven that show what the setting does."""
    if name not in SWEEPABLE:
        raise ValueError(f"{brief(name)} cannot be swept; {', '.join(SWEEPABLE)} can")
    if reason := refusals(settings, table).get(name):
        raise ValueError(f"sweeping {name} would change nothing. {reason}")
    if values is None:
        values = _instructive(name, settings, table)
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise ValueError(f"the values of {name} must be a sequence of numbers, not {brief(values)}")
    listed = [value for _, value in zip(range(MAX_VALUES + 1), values, strict=False)]
    if not 2 <= len(listed) <= MAX_VALUES:
        raise ValueError(f"a sweep takes from 2 to {MAX_VALUES} values of {name}")
    listed = [checked(name, value) for value in listed]
    if None in listed or any(low >= high for low, high in pairwise(listed)):
        raise ValueError(f"the values of {name} must be numbers that ascend, none repeated")
    return Axis(name, tuple(listed))


def _instructive(name: str, settings: Settings, table: Table | None) -> list[float]:
    if name == "samples":
        # The values go a tenth past the run's length, but not past a limit that the run keeps to.
        declared, tenth = Settings.param.samples, max(1, settings.samples // 10)
        limits = [most for _, most in (declared.softbounds, declared.bounds)]
        last = min(11 * tenth, *(most for most in limits if most >= settings.samples))
        return [round(value) for value in np.linspace(tenth, last, 11).tolist()]
    if name == "alpha":
        # The values run from above the noise to past the top eigenvalue. They avoid whole numbers,
        # because learning never finishes when α equals an eigenvalue.
        top = float(np.clip(input_for(settings, table).eigenvalues[0] or 7, 1e-4, 8e5))
        digits = 1 - int(np.floor(np.log10(top / 5)))
        start, step = round(0.13 * top, digits), round(0.1 * top, digits)
    else:
        start, step = {
            "beta": (0.5, 0.5),
            "gamma": (0, 0.2),
            "rho": (0, 0.2),
            "k": (1, 1),
            "l": (1, 1),
            "n": (max(8, len(settings.eigenvalues)), 8),
            "noise": (0, 0.2),
            "turn": (0, 9),
            "seed": (min(settings.seed, 2**32 - 11), 1),
            "weight_seed": (0, 1),
            "rate": (0.002, 0.002),
            "spread": (0.025, 0.025),
            "memory": (500, 500),
            "jitter": (0, 0.01),
        }[name]
    return [round(start + step * index, 10) for index in range(11)]
