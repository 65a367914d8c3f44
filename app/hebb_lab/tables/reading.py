"""The chosen columns of a file as a prepared table, with an account of everything else."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from hebb_core.data.table import Table, prepare
from hebb_core.phrases import counted, listing
from hebb_lab.tables.cautions import closing_summary, coded_gaps, percentages
from hebb_lab.tables.cells import PLAIN, TEXT, kind_of_text
from hebb_lab.tables.columns import CLOCK, Column
from hebb_lab.tables.grid import Grid
from hebb_lab.tables.layout import SKIPPED, Body, DroppedRows
from hebb_lab.tables.limits import MAX_COLUMNS, check_inputs
from hebb_lab.tables.options import ReadOptions, TableError
from hebb_lab.tables.ranges import read_spans, spell_ranges


@dataclass(frozen=True, eq=False)
class Parsed:
    """A file before any choice of columns."""

    name: str
    body: Body
    columns: tuple[Column, ...]
    cells: Grid  # the whole file, as it was opened


@dataclass(frozen=True, eq=False)
class Reading:
    """What was read from a file. Names and cells are the user's text: escape them for display."""

    table: Table
    options: ReadOptions
    rows_read: int  # not counting titles, the header and empty rows
    rows_used: int
    columns: tuple[Column, ...] = field(repr=False)  # all of them, in the file's order
    dropped: tuple[DroppedRows, ...]
    empty_cells: int
    na_cells: int
    sheets: tuple[str, ...]  # of a workbook, or the arrays in a MAT or NPZ file
    notes: tuple[str, ...]  # how the file was understood
    _parsed: Parsed = field(repr=False)

    @property
    def parsed(self) -> Parsed:
        return self._parsed

    @property
    def has_cells(self) -> bool:
        """Whether the file had cells to be read, where an array has plain numbers."""
        return self._parsed.body.grid.words is not None

    @property
    def cell_bytes(self) -> int:
        """The memory of the cells that are kept for `choose`, without the table's."""
        return self._parsed.body.grid.nbytes

    @property
    def preview(self) -> tuple[tuple[str, ...], ...]:
        """The first cells, under the first of `columns`."""
        grid = self._parsed.body.grid
        rows, columns = map(range, grid.codes[:5, :12].shape)
        return tuple(tuple(grid.text(row, column)[:40] for column in columns) for row in rows)

    def choose(self, columns: Sequence[str] | None, *, standardise: bool = False) -> "Reading":
        """The same file with other columns (None: the automatic ones), without parsing again."""
        chosen = None if columns is None else tuple(columns)
        return select(self._parsed, replace(self.options, columns=chosen, standardise=standardise))

    def report(self) -> list[str]:
        """Plain sentences on what was used, what was not and why, and how it was scaled."""
        rows = f"{self.rows_used:,} of {counted(self.rows_read, 'row')}"
        columns = f"{len(self.table.columns):,} of {counted(len(self.columns), 'column')}"
        lines = [f"Read {listing([self.table.name])}: using {rows} and {columns}."]
        lines.append(f"Columns used: {listing(self.table.columns)}.")
        reasons: dict[str, list[str]] = {}
        for column in self.columns:
            if not column.used and (column.reason != CLOCK or self.options.columns is not None):
                reasons.setdefault(column.reason, []).append(column.name)
        groups = list(reasons.items())
        if len(groups) > 10:
            groups[9:] = [("other reasons", [name for _, names in groups[9:] for name in names])]
        lines += [f"Left out {listing(names)}: {reason}." for reason, names in groups]
        for lost in self.dropped:
            lines.append(f"Dropped {counted(lost.count, 'row')} ({lost.first}): {lost.reason}.")
        if self.empty_cells or self.na_cells:
            missing = f"{self.na_cells:,} marked as missing (NA, NaN or the like)"
            lines.append(f"Found {counted(self.empty_cells, 'empty cell')} and {missing}.")
        return [*lines, *self.notes, *self.table.notes]


def select(parsed: Parsed, options: ReadOptions) -> Reading:
    """Prepares the rows that are complete in the chosen columns."""
    body, grid = parsed.body, parsed.body.grid
    chosen = _positions(parsed.columns, options.columns)
    names = [parsed.columns[index].name for index in chosen]
    codes = grid.codes[:, chosen]
    kinds = grid.kinds[codes]
    complete = (kinds == PLAIN).all(axis=1)
    worded = (kinds == TEXT).any(axis=1)
    dropped = list(body.dropped)
    if len(rows := np.flatnonzero(worded)):
        column = int((kinds[rows[0]] == TEXT).argmax())
        cell, name = grid.text(rows[0], chosen[column]), listing([names[column]])
        reason = f"{kind_of_text(cell)} among the numbers, such as {listing([cell])} in {name}"
        dropped.append(DroppedRows.at(grid, rows, reason))
    gaps = (kinds != PLAIN).sum(axis=0)
    worst = listing([names[i] for i in np.argsort(-gaps, kind="stable")[:3] if gaps[i]])
    if len(rows := np.flatnonzero(~complete & ~worded)):
        dropped.append(DroppedRows.at(grid, rows, f"empty or missing cells, most in {worst}"))
    if len(used := np.flatnonzero(complete)) < 2:
        lack = f"Learning needs 2 complete rows; the file has {len(used)}."
        causes = "".join(f" Dropped {rows.first}: {rows.reason}." for rows in dropped)
        raise TableError(lack + causes, "columns")

    notes = (*grid.notes, *body.notes, *percentages(grid, codes := codes[used], names))
    values, where = grid.values[codes], lambda row: grid.where(int(used[row]))
    del codes, kinds
    doubts = [*grid.cautions, *_clocks_left_out(parsed.columns, options), *body.cautions]
    doubts += [*coded_gaps(values, names), *closing_summary(values, where)]
    image_shape = grid.image_shape if chosen == list(range(len(parsed.columns))) else None
    naming: dict[str, Any] = {"name": parsed.name, "columns": names, "row_name": where}
    try:
        table = prepare(values, standardise=options.standardise, image_shape=image_shape, **naming)
    except ValueError as error:
        raise TableError(str(error)) from None
    turned = {text: _as_rows(text, parsed) for text in table.cautions if options.transpose}
    said, cautions = ([turned.get(t, t) for t in texts] for texts in (table.notes, table.cautions))
    table = replace(table, notes=(*doubts, *said), cautions=(*doubts, *cautions))
    columns = [replace(c, used=False, reason=c.reason or "not chosen") for c in parsed.columns]
    for index in chosen:
        columns[index] = replace(columns[index], used=True, reason="")
    counts = len(used) + sum(rows.count for rows in dropped), len(used)
    empty = body.gaps[0] + sum(column.empty for column in columns)
    missing = body.gaps[1] + sum(column.missing for column in columns)
    account = *counts, tuple(columns), tuple(dropped), empty, missing
    return Reading(table, options, *account, grid.sheets, notes, parsed)


def ticked(parsed: Parsed, ticks: Mapping[int, bool]) -> tuple[str, ...] | None:
    """The option `columns` that takes these in or out, which go by their places in the file."""
    pairs = zip(parsed.body.places, parsed.columns, strict=True)
    chosen = [column.usable and ticks.get(place, column.used) for place, column in pairs]
    if chosen == [column.used for column in parsed.columns]:
        return None
    names, choice = [column.name for column in parsed.columns], []
    for run in filter(None, spell_ranges(np.flatnonzero(chosen) + 1).split(",")):
        # A name wins over a position, so a range that is also a name is spelt out in names.
        choice += [names[number - 1] for number in read_spans(run)[0]] if run in names else [run]
    return tuple(choice)


def _as_rows(text: str, parsed: Parsed) -> str:
    """A remark on one input of a transposed table, which says where that is in the file."""
    for place, column in zip(parsed.body.places, parsed.columns, strict=True):
        if text.startswith(opening := f"Column {listing([column.name])} "):
            return f"Row {place} of the file ({listing([column.name])}) {text[len(opening) :]}"
    return text


def _clocks_left_out(columns: Sequence[Column], options: ReadOptions) -> list[str]:
    """A caution, since leaving out a clock is a guess that changes the result greatly."""
    names = [column.name for column in columns if column.reason == CLOCK]
    advice = f"To use {'it' if len(names) == 1 else 'them'}, choose the columns yourself."
    return [f"Left out {listing(names)}: {CLOCK}. {advice}"] * (bool(names) and not options.columns)


def _positions(columns: Sequence[Column], wanted: Sequence[str] | None) -> list[int]:
    if wanted is None:
        check_inputs(sum(column.reason != SKIPPED for column in columns), ReadOptions())
        if chosen := [index for index, column in enumerate(columns) if column.used]:
            return chosen
        causes = "; ".join(f"{listing([column.name])}: {column.reason}" for column in columns[:4])
        advice = " Choose the columns to use one anyway." if any(c.usable for c in columns) else ""
        raise TableError(f"No column holds measurements ({causes}).{advice}", "columns")
    known = {str(index + 1): index for index in range(len(columns))}
    known |= {column.name: index for index, column in enumerate(columns)}
    found: dict[int, None] = {}
    for name in wanted:
        found |= dict.fromkeys(_meant(name.strip(), known, columns))
        if len(found) > MAX_COLUMNS:
            raise TableError(f"Choose at most {MAX_COLUMNS:,} columns.", "columns")
    if chosen := [index for index in found if columns[index].reason != SKIPPED]:
        return chosen
    raise TableError("Choose at least one column.", "columns")


def _meant(name: str, known: dict[str, int], columns: Sequence[Column]) -> list[int]:
    """The column of that name or position, or those with numbers in a range of positions."""
    if (index := known.get(name)) is not None:
        if not columns[index].usable:
            reason = columns[index].reason or "empty"
            raise TableError(f"Column {listing([name])} cannot be used: {reason}.", "columns")
        return [index]
    span = re.fullmatch(r"([0-9]{1,9})-([0-9]{1,9})", name)
    if not span:
        names = listing([column.name for column in columns], 12)
        raise TableError(f"There is no column {listing([name])}, only {names}.", "columns")
    first, last = map(int, span.groups())
    if not 1 <= first <= last <= len(columns):
        raise TableError(f"The range {name} must rise within 1-{len(columns)}.", "columns")
    if usable := [index for index in range(first - 1, last) if columns[index].usable]:
        return usable
    raise TableError(f"The columns {name} hold no numbers.", "columns")
