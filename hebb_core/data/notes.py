"""What a user should know about a table before learning from them."""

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
        notes.append(f"With {rows:,} rows the data has at most {counted(rows - 1, 'component')}.")
    return notes


def unseen_rows(rows: int, samples: int) -> list[str]:
    """A note, if a run of this many samples ends before its first pass through the rows does."""
    note = (
        f"The run sees {samples:,} of the {rows:,} rows, drawn at random, and is compared with "
        "the components of them all. Raise samples to see more."
    )
    return [note] if samples < rows else []
