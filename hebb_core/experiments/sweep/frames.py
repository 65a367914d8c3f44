"""The cells of a sweep as a tidy data frame. pandas is imported only when one is made."""

import sys
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import fields
from math import nan
from typing import Any

from hebb_core.experiments.sweep.dropout_map import Cell, DropoutMap, Errors

DataFrame = Any
"""A pandas data frame. Naming the real type would import pandas."""

_ERRORS = tuple(field.name for field in fields(Errors))


def map_frame(sweep: DropoutMap, cells: Iterable[Cell], samples: float | None = None) -> DataFrame:
    """The frame that `sweep` gives for these cells of a map, with ``forecast=samples``.

    `samples` must be one of the times that the cells' forecasts keep.
    """
    return frame_of(cells, [sweep.y.name, sweep.x.name], samples is not None, samples)


def frame_of(
    cells: Iterable[Cell], swept: Sequence[str], forecasts: bool, samples: float | None = None
) -> DataFrame:
    """A row for each cell. Its forecast is read after `samples`, or else where it was to end."""
    import pandas as pd

    columns: dict[str, list[Any]] = defaultdict(list)
    for cell in cells:
        row = {name: getattr(cell.settings, name) for name in swept}
        row["status"] = "unstable" if cell.unstable else "ok"
        row["active_neurons"] = nan if cell.active is None else cell.active
        row["predicted_active"] = cell.predicted
        row |= _numbers(cell.errors)
        if forecasts:
            row |= _forecast_row(cell, samples or cell.settings.forecast)
        # Many runs have the same warnings, and then share one string.
        row["warnings"] = sys.intern(" ".join(cell.warnings))
        for name, value in row.items():
            columns[name].append(value)
    return pd.DataFrame(columns)


def _forecast_row(cell: Cell, samples: float | None) -> dict[str, Any]:
    outlook = cell.forecast
    status, active, errors = None if outlook is None else outlook.status, nan, Errors()
    if outlook is not None and samples in outlook.samples:
        index = outlook.samples.index(samples)
        status, active, errors = "ok", outlook.active[index], outlook.errors_at(index)
    row = {"status": status, "active_neurons": active, **_numbers(errors)}
    return {f"forecast_{name}": value for name, value in row.items()}


def _numbers(errors: Errors) -> dict[str, float]:
    values = {name: getattr(errors, name) for name in _ERRORS}
    return {name: nan if value is None else value for name, value in values.items()}
