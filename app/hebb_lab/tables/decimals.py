"""Whether a file writes one and a half as 1.5 or as 1,5."""

from dataclasses import replace

import numpy as np

from hebb_core.phrases import listing
from hebb_lab.tables.cells import COMMA, COMMA_OR_THOUSANDS, PLAIN, POINT, POINT_OR_THOUSANDS, TEXT
from hebb_lab.tables.grid import Grid
from hebb_lab.tables.options import TableError


def settle_decimals(grid: Grid, mark: str | None, skipped: np.ndarray) -> Grid:
    """The grid with one decimal mark, which the columns not `skipped` must show if not given."""
    if grid.kinds.max() <= PLAIN:
        return grid
    kinds = grid.kinds[grid.codes]
    # A stray "1,2" among words says nothing about the numbers.
    kinds[:, skipped | ((kinds >= PLAIN).sum(axis=0) < (kinds == TEXT).sum(axis=0))] = TEXT
    examples = {}
    for kind in (POINT, COMMA, POINT_OR_THOUSANDS, COMMA_OR_THOUSANDS):
        row, column = divmod(int((kinds == kind).argmax()), kinds.shape[1])
        if kinds[row, column] == kind:
            examples[kind] = f"{listing([grid.text(row, column)])} in {grid.where(row)}"
    mark = mark or _infer(examples, grid.separator)

    foreign, thousands = (COMMA, COMMA_OR_THOUSANDS) if mark == "." else (POINT, POINT_OR_THOUSANDS)
    notes = ["The decimal mark is a comma."] if mark == "," else []
    if thousands in examples:
        notes.append(f"Read {examples[thousands]}, and others like it, as thousands.")
    elif mark == "." and set(examples) == {POINT_OR_THOUSANDS}:
        advice = "If the point marks thousands, set decimal to comma."
        notes.append(f"Read {examples[POINT_OR_THOUSANDS]} as having a decimal point. {advice}")
    values = grid.values.copy()
    grouped = grid.kinds == thousands
    values[grouped] = np.round(values[grouped] * 1000, 2)
    values[grid.kinds == foreign] = np.nan
    settled = np.where(grid.kinds == foreign, np.uint8(TEXT), np.minimum(grid.kinds, PLAIN))
    return replace(grid, kinds=settled, values=values, notes=(*grid.notes, *notes))


def _infer(examples: dict[int, str], separator: str | None) -> str:
    advice = "Set decimal to point or comma."
    if POINT in examples and COMMA in examples:
        both = f"{examples[POINT]} and {examples[COMMA]}"
        raise TableError(f"The file has both decimal marks: {both}. {advice}", "decimal")
    if POINT in examples or COMMA in examples:
        return "." if POINT in examples else ","
    # Semicolons are what spreadsheets write where the point marks thousands.
    grouping = examples.get(POINT_OR_THOUSANDS) if separator == ";" else None
    if cell := examples.get(COMMA_OR_THOUSANDS, grouping):
        raise TableError(f"The number {cell} could have decimals or thousands. {advice}", "decimal")
    return "."
