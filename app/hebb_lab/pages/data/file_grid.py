"""The corners of a file as it lies, with what becomes of each row and column, and of a click."""

import math
from dataclasses import dataclass
from itertools import combinations

from hebb_lab.pages.data.column_list import ColumnList
from hebb_lab.tables import Reading, ReadOptions
from hebb_lab.tables.grid import Grid
from hebb_lab.tables.layout import BELOW, NAMES, SKIPPED, SUMMARY
from hebb_lab.tables.ranges import listed, spell_ranges

ROWS, COLUMNS = (7, 4), (5, 2)  # how many of the first and of the last are shown
LONGEST_CELL = 18
OUT = "out"
_MOST_AXES = 5  # for which every choice of input axes is offered


@dataclass(frozen=True)
class Line:
    """A row or a column of the file."""

    index: int  # in the grid, which lacks the file's empty rows
    number: int  # in the file, from 1
    role: str = ""  # "sample", "input", NAMES or OUT; nothing while the file cannot be read
    reason: str = ""
    click: str = "skip"  # or "keep", or "undo" for either; nothing if a click could not help


class FileGrid:
    """In `rows` and `columns`, None stands for those in the middle that are not shown."""

    def __init__(
        self, cells: Grid, options: ReadOptions, reading: Reading | None, inputs: ColumnList
    ) -> None:
        self._cells, self._options, self._reading, self._inputs = cells, options, reading, inputs
        height, width = cells.codes.shape
        self.size = int(cells.lines[-1]), width
        self.rows = [
            None if index is None else self._line("row", index, int(cells.lines[index]))
            for index in _ends(height, *ROWS)
        ]
        self.columns = [
            None if index is None else self._line("column", index, index + 1)
            for index in _ends(width, *COLUMNS)
        ]

    def text(self, row: Line, column: Line) -> str:
        cells = self._cells
        if cells.words is None:
            value = cells.values[cells.codes[row.index, column.index]]
            return f"{value:.0f}" if 1e5 <= abs(value) < 1e15 else f"{value:.5g}"
        text = cells.text(row.index, column.index)
        return text if len(text) <= LONGEST_CELL else text[: LONGEST_CELL - 1] + "…"

    def _line(self, axis: str, index: int, number: int) -> Line:
        if listed(getattr(self._options, f"skip_{axis}s"), number):
            return Line(index, number, OUT, SKIPPED, "undo")
        if self._reading is None:
            return Line(index, number)
        if axis == input_axis(self._options) and (column := self._inputs.columns.get(number)):
            if number in self._inputs.ticked:
                return Line(index, number, "input")
            return Line(index, number, OUT, column.reason or "not chosen", "keep" * column.usable)
        role, reason, can_keep = _fate(self._reading, axis, number)
        if role == OUT:
            return Line(index, number, role, reason, "keep" if can_keep else "")
        is_kept = listed(getattr(self._options, f"keep_{axis}s"), number)
        return Line(index, number, role, click="undo" if is_kept else "skip")


def input_axis(options: ReadOptions) -> str:
    """Whether the network's inputs are the file's rows or its columns."""
    return "row" if options.transpose else "column"


def axes_menu(shape: tuple[int, ...], options: ReadOptions) -> dict[str, str]:
    """The ways to make samples of an array, each with the table that it gives."""
    axes, menu = range(1, len(shape) + 1), {}
    rows = "rows" if options.transpose else "samples"
    for count in axes[:-1] if len(shape) <= _MOST_AXES else (1,):
        for chosen in combinations(axes, count):
            inputs = math.prod(shape[axis - 1] for axis in chosen)
            table = f"{math.prod(shape) // inputs:,} {rows} of {inputs:,}"
            menu[spell_ranges(chosen)] = f"{', '.join(map(str, chosen))}: {table}"
    return menu


def _ends(count: int, first: int, last: int) -> list[int | None]:
    if count <= first + last + 1:
        return list(range(count))
    return [*range(first), None, *range(count - last, count)]


def _fate(reading: Reading, axis: str, number: int) -> tuple[str, str, bool]:
    """A line's role, the reason if it is left out, and whether it could then be taken back."""
    body, is_turned = reading.parsed.body, reading.options.transpose
    if mark := body.marks.get((axis, number)):
        can_keep = axis == "column" and mark not in ("text", "empty")
        return (NAMES, "", False) if mark == NAMES else (OUT, mark, can_keep)
    if axis != input_axis(reading.options):
        for rows in reading.dropped:
            if number in rows.lines:
                return OUT, rows.reason, rows.reason in (SUMMARY, BELOW)
        if number in body.grid.lines:
            return "sample", "", False
    if axis == "row" and number < (body.places if is_turned else body.grid.lines)[0]:
        return OUT, "above the table", not is_turned  # taken back, it joins the names
    return OUT, "outside the table", False
