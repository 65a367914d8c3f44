"""The cells of a sweep as a tidy data frame. pandas is imported only when one is made."""

import sys
from collections.abc import Iterable, Sequence
from dataclasses import fields
from math import nan
from typing import Any

from hebb_core.experiments.sweep.dropout_map import Cell, DropoutMap, Errors

DataFrame = Any
"""A pandas data frame. Naming the real type would import pandas."""
Row = dict[str, Any]

_ERRORS = tuple(field.name for field in fields(Errors))


def map_frame(sweep: DropoutMap, cells: Iterable[Cell], samples: float | None = None) -> DataFrame:
    """The frame that `sweep` gives for these cells of a map, with ``forecast=samples``.

    `samples` must be one of the times that the cells' forecasts keep.
    """
    swept = [sweep.y.name, sweep.x.name]
    return frame_of(row_of(cell, swept, samples is not None, samples) for cell in cells)


def frame_of(rows: Iterable[Row]) -> DataFrame:
    """What a row lacks is NaN. Rows are gathered by column, which takes far less memory."""
    import pandas as pd

    columns: dict[str, list[Any]] = {}
    for count, row in enumerate(rows):
        columns |= {name: [nan] * count for name in row if name not in columns}
        for name, values in columns.items():
            values.append(row.get(name, nan))
    return pd.DataFrame(columns)


def row_of(cell: Cell, swept: Sequence[str], forecasts: bool, samples: float | None = None) -> Row:
    """The cell's forecast is read after `samples`, or else where it was to end."""
    row = {name: getattr(cell.settings, name) for name in swept}
    row["status"] = "unstable" if cell.unstable else "ok"
    row["active_neurons"] = nan if cell.active is None else cell.active
    row["predicted_active"] = cell.predicted
    row |= _numbers(cell.errors, _ERRORS)
    if forecasts:
        row |= _forecast_row(cell, samples or cell.settings.forecast)
    row |= _numbers(cell, ("dropout_time", "rate", "spread"))
    # Many runs have the same warnings, and then share one string.
    row["warnings"] = sys.intern(" ".join(cell.warnings))
    return row


def _forecast_row(cell: Cell, samples: float | None) -> Row:
    outlook = cell.forecast
    status, active, errors = None if outlook is None else outlook.status, nan, Errors()
    if outlook is not None and samples in outlook.samples:
        index = outlook.samples.index(samples)
        status, active, errors = "ok", outlook.active[index], outlook.errors_at(index)
    row = {"status": status, "active_neurons": active, **_numbers(errors, _ERRORS)}
    return {f"forecast_{name}": value for name, value in row.items()}


def _numbers(holder: Cell | Errors, names: Sequence[str]) -> dict[str, float]:
    values = {name: getattr(holder, name) for name in names}
    return {name: nan if value is None else value for name, value in values.items()}
