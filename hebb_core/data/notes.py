"""What a user should know about a table's columns before learning from them."""

from collections.abc import Sequence

import numpy as np

from hebb_core.arrays import Array
from hebb_core.phrases import counted, listing


def redundancy(correlation: Array, names: Sequence[str], rows: int) -> list[str]:
    """Notes on whatever makes eigenvalues zero."""
    notes = []
    if constant := [names[index] for index in np.flatnonzero(np.diag(correlation) == 0).tolist()]:
        notes.append(f"Constant, so with nothing to learn from: {listing(constant)}.")
    # Any two columns of two rows are proportional, so that would be no news.
    repeats = np.flatnonzero(np.triu(np.abs(correlation) > 1 - 1e-12, k=1).any(axis=0))
    if len(repeats) and rows > 2:
        notes.append(
            "Duplicates of an earlier column (up to units), which add weight but no component: "
            f"{listing([names[index] for index in repeats.tolist()])}."
        )
    if rows < len(names):
        notes.append(
            f"There are fewer rows ({rows:,}) than columns ({len(names):,}), so the data has at "
            f"most {counted(rows - 1, 'component')}. If the samples are in columns, transpose."
        )
    return notes


def dominance(variances: Array, names: Sequence[str]) -> list[str]:
    """Suggests standardising when one column's units hide the rest."""
    varying = np.sort(variances[variances > 0])
    share = varying[-1] / varying.sum()
    if len(varying) < 2 or (share < 0.9 and varying[-1] < 100 * np.median(varying[:-1])):
        return []
    return [
        f"Column {listing([names[int(variances.argmax())]])} holds {share:.1%} of the variance. "
        "If that is due to its units, standardise the columns."
    ]


def row_numbers(values: Array, names: Sequence[str]) -> list[str]:
    """Points out an index that came along as a column."""
    if len(values) < 6:
        return []
    likely = np.flatnonzero((np.diff(values[:6], axis=0) == 1).all(axis=0)).tolist()
    counting = [names[index] for index in likely if (np.diff(values[:, index]) == 1).all()]
    return [f"Used, but looking like row numbers: {listing(counting)}."] if counting else []
