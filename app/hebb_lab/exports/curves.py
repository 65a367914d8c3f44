"""A run's curves as CSV: a row for each frame, and an empty cell where there is no value.

No cell holds a user's text, so a spreadsheet finds no formula in it. A forecast adds its
frames as further rows, and the column `is_forecast` to tell them by.
"""

import csv
import io
from typing import Any

import numpy as np

from hebb_core import Trace
from hebb_core.trace import columns_of


def as_csv(trace: Trace, link: str) -> bytes:
    """`link` is the query that opens this run in the app."""
    columns = columns_of(trace)
    columns["link"] = [link] * len(columns["samples"])
    if "is_forecast" in columns:
        columns["is_forecast"] = columns.pop("is_forecast")  # it is the last column of the format
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(map(_cell, row) for row in zip(*columns.values(), strict=True))
    return text.getvalue().encode()


def _cell(value: Any) -> Any:
    return "" if isinstance(value, float) and np.isnan(value) else value
