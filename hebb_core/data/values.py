"""The numbers in an array or a data frame, checked and copied."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hebb_core.arrays import Array
from hebb_core.phrases import counted, listing

MAX_COLUMNS = 2048


def complete_rows(
    data: Any, columns: Sequence[str] | None
) -> tuple[Array, list[int], tuple[str, ...], list[str]]:
    """A private copy of the complete rows, their indices, the names, and what was left out."""
    notes = []
    if hasattr(data, "columns"):
        labels = [str(label) for label in (data.columns if columns is None else columns)]
        if len(labels) != len(data.columns):
            raise ValueError(f"Got {len(labels)} names for {len(data.columns)} columns.")
        # items() also copes with a frame that has one name twice.
        pairs = data.items() if hasattr(data, "items") else ((c, data[c]) for c in data.columns)
        parts = [_frame_column(series) for _, series in pairs]
        if text := [label for label, part in zip(labels, parts, strict=True) if part is None]:
            notes.append(f"Left out, as they are not numbers: {listing(text)}.")
        columns = [label for label, part in zip(labels, parts, strict=True) if part is not None]
        if not columns:
            raise ValueError("The data frame has no column of numbers.")
        data = np.column_stack([part for part in parts if part is not None])
    try:
        if isinstance(data, list | tuple) and any(map(np.ma.is_masked, data)):
            data = np.ma.asarray(data)  # which keeps the rows' masks
        raw = np.asarray(data)
        if raw.dtype.kind not in "biufO":
            raise TypeError(f"its type is {raw.dtype}")
        values = np.array(raw, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"The data must be real numbers in rows of one length: {error}") from None
    if values.ndim != 2:
        raise ValueError(f"The data must have rows and columns, but its shape is {values.shape}.")
    if np.ma.isMaskedArray(data):
        values[np.ma.getmaskarray(data)] = np.nan
    rows, width = values.shape
    if not 1 <= width <= MAX_COLUMNS:
        raise ValueError(f"The data has {width:,} columns; it needs 1 to {MAX_COLUMNS:,}.")
    default = (f"column {index + 1}" for index in range(width))
    names = tuple(map(str, default if columns is None else columns))
    if len(names) != width:
        raise ValueError(f"Got {len(names)} names for {width} columns.")
    complete = np.isfinite(values).all(axis=1)
    if not complete.all():
        values = values[complete]
        notes.append(
            f"Dropped {counted(rows - len(values), 'row')} with missing or infinite values."
        )
    if len(values) < 2:
        raise ValueError(f"Learning needs 2 complete rows; the data has {len(values)} of {rows:,}.")
    return values, np.flatnonzero(complete).tolist(), names, notes


def _frame_column(series: Any) -> Array | None:
    """A data frame's column as floats with NaN where missing, or None if it is not numbers."""
    if str(getattr(series, "dtype", "")).lower().startswith("categor"):
        return None
    values = np.asarray(series)
    if values.dtype.kind == "O":
        missing = np.asarray(series.isna()) if hasattr(series, "isna") else False
        values = np.where(missing, np.nan, values)
        if any(isinstance(value, str | bytes) for value in values):
            return None
    elif values.dtype.kind not in "biuf":
        return None
    try:
        numbers = values.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        return None
    return None if len(numbers) and np.isnan(numbers).all() else numbers
