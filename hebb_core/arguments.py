"""What every run and experiment starts from: the caller's settings and data."""

from typing import Any

import numpy as np

from hebb_core.arrays import Array
from hebb_core.data.inputs import gaussian_variances
from hebb_core.data.table import Table, prepare
from hebb_core.model.initialisation import starting_d, weight_spread
from hebb_core.settings import Settings


def setting_out(settings: Settings | None, data: Any) -> tuple[Settings, Table | None]:
    """The settings and the table to use. The default is the paper's settings with the data's α."""
    table = as_table(data)
    if settings is None:
        settings = Settings() if table is None else Settings(alpha=table.alpha)
    return require_settings(settings), table


def as_table(data: Any) -> Table | None:
    return data if data is None or isinstance(data, Table) else prepare(data)


def require_settings(settings: Any) -> Settings:
    if not isinstance(settings, Settings):
        raise TypeError(f"expected Settings, not {type(settings).__name__}; pass rows as data=...")
    return settings


def starting_rate(settings: Settings, table: Table | None = None) -> float:
    """The learning rate 1/D with which this run starts, whether or not ``settings.rate`` is set."""
    return 1 / starting_d(settings, *_sized_for(settings, table))


def starting_spread(settings: Settings, table: Table | None = None) -> float:
    """The standard deviation of this run's first W^YX, whether or not ``spread`` is set."""
    return float(weight_spread(settings, *_sized_for(settings, table)))


def _sized_for(settings: Settings, table: Table | None) -> tuple[Array, float]:
    """The eigenvalues and the largest burst that a start depends on."""
    if table is not None:
        return table.eigenvalues, table.burst
    return np.sort(gaussian_variances(settings))[::-1], 0.0


def held_steady(settings: Settings, *names: str) -> tuple[Settings, tuple[str, ...]]:
    """`settings` with no mid-run change to `names`, and a note for each name that had one.

    Such a change would overwrite the very value that an experiment varies.
    """
    changed = {change.name for change in settings.changes}
    notes = tuple(
        f"Changes to {name} in mid-run are left out, because this experiment sets {name}."
        for name in names
        if name in changed
    )
    kept = [change for change in settings.changes if change.name not in names]
    return settings.replace(changes=kept), notes
