"""Where a table ends, so that what lies beyond it has no say in what its columns are."""

import re
from dataclasses import replace

import numpy as np

from hebb_core.phrases import listing
from hebb_lab.tables.cells import EMPTY, PLAIN, TEXT, Kinds, Mask
from hebb_lab.tables.grid import Grid, Indices
from hebb_lab.tables.limits import MARGIN
from hebb_lab.tables.ranges import spell_ranges

FEW = 20  # as many rows as a block of summaries may have, or as many cells as may be strays


def reach(places: Indices, counts: Indices) -> int:
    """The first row or column past the main body of cells, given how many each of `places` has."""
    later = places[np.cumsum(counts) >= counts.sum() / 2]
    return int(later[np.append(np.diff(later) > MARGIN, True).argmax()]) + 1


def without_far_columns(grid: Grid) -> Grid:
    """The grid without a few cells that lie far to the right of all others."""
    counts = np.count_nonzero(grid.codes, axis=0)
    width = reach(np.flatnonzero(counts), counts[counts > 0])
    if not 0 < counts[width:].sum() <= FEW:
        return grid
    row, column = np.argwhere(grid.codes[:, width:])[0] + (0, width)
    cell = f"{listing([grid.text(row, column)])} in {grid.where(row)}, column {column + 1}"
    note = f"Left out what lies far to the right of the table, such as {cell}."
    return replace(grid, codes=grid.codes[:, :width], notes=(*grid.notes, note))


def rows_below(grid: Grid, kinds: Kinds, rows: Indices, block: Indices) -> tuple[Mask, list[str]]:
    """Marks those of `rows` that lie below the table, with a caution if its end is in doubt.

    `block` counts up at each empty row or heading. The table ends before a block if every row from
    there on has a word, or mostly nothing, where the table has numbers.
    """
    count, half, below = len(rows), len(rows) // 2 + 1, np.zeros(len(kinds), bool)
    starts = np.append(np.flatnonzero(np.diff(block[rows])) + 1, count)
    if count < 3 or len(starts) > half:  # in a double-spaced file an empty row means nothing
        return below, []
    figures = (kinds[rows[:half]] >= PLAIN).mean(axis=0) > 0.5
    numbers, filled = ((is_so & figures).sum(axis=1) for is_so in (kinds >= PLAIN, kinds != EMPTY))
    is_full = (numbers + filled)[rows] > figures.sum()  # a text counts half
    is_like = is_full.copy()
    # Only a few rows can be summaries, and a label such as B12 is a sample's.
    for index in np.flatnonzero(is_full)[-FEW:]:
        texts = np.flatnonzero(figures & (kinds[rows[index]] == TEXT)).tolist()
        is_like[index] = all(re.search(r"\d", grid.text(rows[index], each)) for each in texts)
    unlike = max(half, np.flatnonzero(is_like).max(initial=0) + 1)
    end = doubt = starts[starts >= unlike][0]
    if is_full[unlike:end].sum() > 1:
        doubt = unlike
    elif 2 <= end - starts[0] <= min(FEW, count / 3):
        doubt = starts[0]
    below[rows[end:]] = True
    if not is_full[doubt:].any():
        return below, []
    first, last = rows[doubt], rows[end - 1 if doubt < end else -1]
    cells = listing([grid.text(first, c) for c in np.flatnonzero(kinds[first]).tolist()], 3)
    apart = f"The last rows stand apart from the table, from {grid.where(first)} ({cells}) on."
    advice = "To leave them out, set skip_rows" if doubt < end else "To use them, set keep_rows"
    lines = spell_ranges(range(grid.lines[first], grid.lines[last] + 1))
    return below, [f"{apart} {advice} to {lines}."]
