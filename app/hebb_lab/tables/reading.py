"""The chosen columns of a file as a prepared table, with an account of everything else."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from hebb_core.data.table import Table, prepare
from hebb_core.phrases import counted, listing
from hebb_lab.tables.cautions import cautions
from hebb_lab.tables.cells import PLAIN, TEXT
from hebb_lab.tables.columns import Column
from hebb_lab.tables.layout import Body, DroppedRows
from hebb_lab.tables.options import ReadOptions, TableError

PREVIEW_ROWS = 5
PREVIEW_COLUMNS = 12


@dataclass(frozen=True, eq=False)
class Parsed:
    """A file before any choice of columns."""

    name: str
    body: Body
    columns: tuple[Column, ...]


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
    preview: tuple[tuple[str, ...], ...]  # the first cells, under the first of `columns`
    sheets: tuple[str, ...]  # of a workbook
    notes: tuple[str, ...]  # how the file was understood
    _parsed: Parsed = field(repr=False)

    def choose(self, columns: Sequence[str] | None, *, standardise: bool = False) -> "Reading":
        """The same file with other columns (None: the automatic ones), without parsing again."""
        chosen = None if columns is None else tuple(columns)
        return select(self._parsed, replace(self.options, columns=chosen, standardise=standardise))

    def report(self) -> list[str]:
        """Plain sentences on what was used, what was not and why, and how it was scaled."""
        used = self.table.columns
        lines = [
            f"Read {listing([self.table.name])}: using {self.rows_used:,} of "
            f"{counted(self.rows_read, 'row')} and {len(used):,} of "
            f"{counted(len(self.columns), 'column')}.",
            f"Columns used: {listing(used)}.",
        ]
        reasons: dict[str, list[str]] = {}
        for column in self.columns:
            if not column.used:
                reasons.setdefault(column.reason, []).append(column.name)
        groups = list(reasons.items())
        if len(groups) > 10:
            groups[9:] = [("other reasons", [name for _, names in groups[9:] for name in names])]
        lines += [f"Left out {listing(names)}: {reason}." for reason, names in groups]
        lines += [
            f"Dropped {counted(rows.count, 'row')} ({rows.first}): {rows.reason}."
            for rows in self.dropped
        ]
        if self.empty_cells or self.na_cells:
            lines.append(
                f"Found {counted(self.empty_cells, 'empty cell')} and {self.na_cells:,} marked "
                "as missing (NA, NaN or the like)."
            )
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
        cell = listing([grid.text(rows[0], chosen[column])])
        reason = f"text among the numbers, such as {cell} in {listing([names[column]])}"
        dropped.append(DroppedRows.at(grid, rows, reason))
    gaps = (kinds != PLAIN).sum(axis=0)
    worst = listing([names[i] for i in np.argsort(-gaps, kind="stable")[:3] if gaps[i]])
    if len(rows := np.flatnonzero(~complete & ~worded)):
        dropped.append(DroppedRows.at(grid, rows, f"empty or missing cells, most in {worst}"))
    rows_read = len(codes) + sum(rows.count for rows in body.dropped)
    if complete.sum() < 2:
        causes = "".join(f" Dropped {rows.first}: {rows.reason}." for rows in dropped)
        raise TableError(
            f"Learning needs 2 complete rows; the file has {complete.sum()}.{causes}", "columns"
        )

    codes = codes[complete]
    remarks = cautions(grid, codes, names)
    values = grid.values[codes]
    del codes, kinds
    whole = chosen == list(range(len(parsed.columns)))
    try:
        table = prepare(
            values,
            standardise=options.standardise,
            name=parsed.name,
            columns=names,
            image_shape=body.image_shape if whole else None,
        )
    except ValueError as error:
        raise TableError(str(error)) from None
    used = set(chosen)
    columns = tuple(
        replace(c, used=index in used, reason="" if index in used else c.reason or "not chosen")
        for index, c in enumerate(parsed.columns)
    )
    preview = tuple(
        tuple(grid.text(row, column)[:40] for column in range(len(columns))[:PREVIEW_COLUMNS])
        for row in range(len(complete))[:PREVIEW_ROWS]
    )
    return Reading(
        table=table,
        options=options,
        rows_read=rows_read,
        rows_used=len(values),
        columns=columns,
        dropped=tuple(dropped),
        empty_cells=sum(column.empty for column in columns),
        na_cells=sum(column.missing for column in columns),
        preview=preview,
        sheets=grid.sheets,
        notes=(*grid.notes, *body.notes, *remarks),
        _parsed=parsed,
    )


def _positions(columns: Sequence[Column], wanted: Sequence[str] | None) -> list[int]:
    if wanted is None:
        if chosen := [index for index, column in enumerate(columns) if column.used]:
            return chosen
        causes = "; ".join(f"{listing([column.name])}: {column.reason}" for column in columns[:4])
        advice = " Choose the columns to use one anyway." if any(c.usable for c in columns) else ""
        raise TableError(f"No column holds measurements ({causes}).{advice}", "columns")
    if not wanted:
        raise TableError("Choose at least one column.", "columns")
    known = {str(index + 1): index for index in range(len(columns))}
    known |= {column.name: index for index, column in enumerate(columns)}
    chosen = []
    for name in wanted:
        index = known.get(name.strip())
        if index is None:
            names = listing([column.name for column in columns], 12)
            raise TableError(f"There is no column {listing([name])}, only {names}.", "columns")
        if not columns[index].usable:
            raise TableError(
                f"Column {listing([name])} cannot be used: {columns[index].reason or 'empty'}.",
                "columns",
            )
        chosen.append(index)
    return list(dict.fromkeys(chosen))
