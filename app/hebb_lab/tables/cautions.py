"""Remarks on numbers that were read as written, but may not be what the user meant."""

from collections.abc import Sequence

import numpy as np

from hebb_core.arrays import Array
from hebb_core.phrases import listing
from hebb_lab.tables.grid import Grid, Indices

_MISSING_CODES = (-99, -999, -9999, -99999, -99.9, -99.99, -999.9, -999.25, 999, 9999, 99999)


def cautions(values: Array, names: Sequence[str]) -> list[str]:
    return [*_coded_gaps(values, names), *_total(values)]


def percentages(grid: Grid, codes: Indices, names: Sequence[str]) -> list[str]:
    """For the cells `codes` of the grid, which are all numbers."""
    if grid.words is None or not (marked := np.strings.endswith(grid.words, "%")).any():
        return []
    counts = marked[codes].sum(axis=0).tolist()
    notes = ["Percentages are read as fractions: 5% is 0.05."] if any(counts) else []
    if mixed := [name for name, n in zip(names, counts, strict=True) if 0 < n < len(codes)]:
        notes.append(f"Only some cells have a % sign, so check the scale of {listing(mixed)}.")
    return notes


def _coded_gaps(values: Array, names: Sequence[str]) -> list[str]:
    """A code such as -999, far from a column's other values, would become the first component."""
    found: dict[float, list[str]] = {}
    for extremes in (values.min(axis=0), values.max(axis=0)):
        for index in np.flatnonzero(np.isin(extremes, _MISSING_CODES)).tolist():
            code, column = float(extremes[index]), values[:, index]
            rest = column[column != code]
            if len(rest) > 2 and np.abs(rest - code).min() > np.ptp(rest):
                found.setdefault(code, []).append(names[index])
    return [
        f"{code:g} is used as a number in {listing(columns)}. "
        "If it marks a missing value, empty those cells."
        for code, columns in found.items()
    ]


def _total(values: Array) -> list[str]:
    """A row of sums is such an outlier too."""
    with np.errstate(over="ignore", invalid="ignore"):
        sums = values[:-1].sum(axis=0)
        if len(values) > 3 and sums.any() and np.allclose(values[-1], sums, rtol=1e-4, atol=0):
            return ["The last row is the sum of the others. If it is a total, delete it."]
    return []
