"""The rows that a `Network` is given, checked.

scikit-learn's tests of an estimator look for certain phrases, which is why some messages here
say a thing twice.
"""

from typing import Any

import numpy as np

from hebb_core.arrays import Array
from hebb_core.data.table import Table


class NotNumbersError(ValueError, TypeError):
    """scikit-learn expects a TypeError where earlier releases raised a ValueError."""


def column_names(data: Any) -> Array | None:
    """The names of a table's or a data frame's columns, if it has names and all are text."""
    names = list(getattr(data, "columns", ()))
    # `prepare` makes these up for an array.
    is_unnamed = isinstance(data, Table) and names == [f"column {i + 1}" for i in range(len(names))]
    if is_unnamed or not names or not all(isinstance(name, str) for name in names):
        return None
    return np.array(names, dtype=object)


def require_same_names(given: Array | None, learned: Array | None) -> None:
    """Rows with no names, such as an array's, are taken to be in the order that was learned."""
    if given is None or learned is None or np.array_equal(given, learned):
        return
    differences = {
        "unseen at fit time": sorted(set(given) - set(learned)),
        "seen at fit time, yet now missing": sorted(set(learned) - set(given)),
    }
    details = "".join(
        f"Feature names {what}:\n" + "".join(f"- {name}\n" for name in _first_few(names))
        for what, names in differences.items()
        if names
    )
    raise ValueError(
        "The feature names should match those that were passed during fit.\n"
        + (details or "Feature names must be in the same order as they were in fit.\n")
        + "X[network.feature_names_in_] picks the columns that the network learned from."
    )


def checked_rows(data: Any, width: int | None) -> Array:
    """`data` as finite floats (samples, n), where n must be `width` unless that is None."""
    if hasattr(data, "toarray") and hasattr(data, "nnz"):
        raise ValueError(
            "sparse rows are not supported, because centring would fill them in: "
            "pass hebb_core.prepare(X.toarray())"
        )
    if any(map(np.ma.is_masked, data if isinstance(data, list | tuple) else [data])):
        raise ValueError(
            "the rows have a mask, and a network needs every value: pass np.ma.compress_rows(X) "
            "or hebb_core.prepare(X), which leave out the masked rows"
        )
    try:
        rows = np.asarray(data.samples if isinstance(data, Table) else data)
        if rows.dtype.kind == "c":
            raise TypeError("real ones, not complex. Complex data not supported.")
        rows = np.ascontiguousarray(rows, dtype=float)
    except (TypeError, ValueError) as error:
        raise NotNumbersError(f"rows must be a table of numbers: {error}") from None
    if rows.ndim != 2:
        raise ValueError(
            f"rows must have shape (samples, n), not {rows.shape}. "
            "Reshape your data so that each row is one sample, as X.reshape(1, -1) does for one."
        )
    if rows.shape[1] == 0:
        raise ValueError(
            f"rows must have shape (samples, n), but have 0 feature(s) (shape={rows.shape}) "
            "while a minimum of 1 is required."
        )
    if width is not None and rows.shape[1] != width:
        raise ValueError(
            f"rows must have {width} columns, as before, not {rows.shape[1]} "
            f"(X has {rows.shape[1]} features, but Network is expecting {width} features as input)"
        )
    if not np.isfinite(rows).all():
        row = np.argmin(np.isfinite(rows).all(axis=1))
        raise ValueError(f"row {row} holds NaN or infinity")
    return rows


def _first_few(names: list[str]) -> list[str]:
    return names if len(names) <= 5 else [*names[:5], "..."]
