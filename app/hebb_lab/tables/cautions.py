"""Remarks on numbers that were read as written, but may not be what the user meant."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from hebb_core.arrays import Array
from hebb_core.phrases import listing
from hebb_lab.tables.grid import Grid, Indices, Words

_MISSING_CODES = (-99, -999, -9999, -99999, -99.9, -99.99, -999.9, -999.25, 999, 9999, 99999)


def percentages(grid: Grid, codes: Indices, names: Sequence[str]) -> list[str]:
    """Notes on the % signs in those cells of the grid that are learned from."""
    if not isinstance(words := grid.words, Words) or "%" not in words.joined:
        return []
    is_last = np.isin(words.bounds, [sign.end() for sign in re.finditer("%", words.joined)])
    counts = (is_last[1:] & (np.diff(words.bounds) > 0))[codes].sum(axis=0).tolist()
    notes = ["Percentages are read as fractions: 5% is 0.05."] if any(counts) else []
    if mixed := [name for name, n in zip(names, counts, strict=True) if 0 < n < len(codes)]:
        notes.append(f"Only some cells have a % sign, so check the scale of {listing(mixed)}.")
    return notes


def coded_gaps(values: Array, names: Sequence[str]) -> list[str]:
    """Cautions on codes such as -999, which lie far from their columns' other values."""
    found: dict[float, list[str]] = {}
    for extremes in (values.min(axis=0), values.max(axis=0)):
        for index in np.flatnonzero(np.isin(extremes, _MISSING_CODES)).tolist():
            code, column = float(extremes[index]), values[:, index]
            rest = column[column != code]
            if len(rest) > 2 and np.abs(rest - code).min() > np.ptp(rest):
                found.setdefault(code, []).append(names[index])
    advice = "If it marks a missing value, empty those cells."
    return [
        f"{c:g} is used as a number in {listing(where)}. {advice}" for c, where in found.items()
    ]


@np.errstate(all="ignore")
def closing_summary(values: Array, where: Callable[[int], str]) -> list[str]:
    """A row of sums or means near the end, under a label that `layout` does not know, or none."""
    for row in range(max(3, len(values) - 6), len(values)):
        sums = values[:row].sum(axis=0)
        is_sum = sums.any() and np.allclose(values[row], sums, rtol=1e-4, atol=0)
        is_mean = len(sums) > 2 and np.allclose(values[row], sums / row, rtol=0.005, atol=0)
        if is_mean:  # a large offset makes every row seem close to the mean
            is_mean = (np.abs(values[row] - sums / row) <= 0.03 * values[:row].std(axis=0)).all()
        if (is_sum and (len(sums) > 1 or row == len(values) - 1)) or is_mean:
            which = "The last row" if row == len(values) - 1 else where(row).capitalize()
            what = f"{which} is the {'sum' if is_sum else 'mean'} of those before it"
            return [f"{what}. If the samples end there, skip from {where(row)} on."]
    return []
