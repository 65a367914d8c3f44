"""What each column holds, and whether it is a measurement to learn from."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from hebb_core.arrays import Array
from hebb_core.data.clocks import find_clocks
from hebb_core.phrases import counted, listing
from hebb_lab.tables.cells import EMPTY, MISSING, PLAIN, TEXT
from hebb_lab.tables.grid import Grid
from hebb_lab.tables.layout import Body
from hebb_lab.tables.limits import MAX_COLUMNS
from hebb_lab.tables.options import Progress, TableError

CLOCK = "a clock or a counter, by its regular steps"
_IDENTIFIER = re.compile(r"(?i:(.*[\W_])?(id|zip|postcode)|id[\W_].*|zip.?code)|.*[a-z]I[dD]")
_SERIAL = re.compile(
    r"index|idx|key|row|rownames|#|unnamed: 0|(.*[\W_])?(no|nr|number|code)\.?|"
    r"subject|participant|patient|sample|case|record|",
    re.I,
)
_DATE = re.compile(r"(.*[\W_])?(date|datetime|timestamp)|datum", re.I)
_TIME = re.compile(r"t|(time|zeit|year|jahr|epoch|seconds)([\W_].*)?", re.I)
_LABEL = re.compile(r"label|class|target|species|category", re.I)


@dataclass(frozen=True)
class Column:
    """One column of the file, used or not."""

    name: str
    used: bool
    usable: bool  # has numbers, so the user may choose it
    reason: str  # why it is left out; empty if it is used
    empty: int
    missing: int  # NA, NaN, infinities and the like
    text: int


def describe(body: Body, progress: Progress) -> tuple[Column, ...]:
    """Every column, with `used` as the automatic choice. Past the limit there is no such choice."""
    grid = body.grid
    width = grid.codes.shape[1]
    judging = not body.image_shape and width <= MAX_COLUMNS
    columns = []
    for index, name in enumerate(_unique(body.names or [""] * width)):
        counts = np.bincount(grid.kinds[grid.codes[:, index]], minlength=PLAIN + 1).tolist()
        empty, missing, text, numbers = counts[EMPTY], counts[MISSING], counts[TEXT], counts[PLAIN]
        if not numbers:
            reason = "text" if text else "empty"
        elif text > max(1, numbers / 10):
            row = int((grid.kinds[grid.codes[:, index]] == TEXT).argmax())
            reason = f"partly text, such as {listing([grid.text(row, index)])} in {grid.where(row)}"
        elif numbers < sum(counts) / 2:
            reason = "mostly empty"
        else:
            reason = _bookkeeping(body, index) if judging else ""
        columns.append(Column(name, not reason, numbers > 1, reason, empty, missing, text))
        progress(index / width)
    for index in _clocks(grid, [i for i, each in enumerate(columns) if judging and each.used]):
        columns[index] = replace(columns[index], used=False, reason=CLOCK)
    return tuple(columns)


def _clocks(grid: Grid, among: list[int]) -> list[int]:
    return [among[found] for found in find_clocks(grid.values[grid.codes[:, i]] for i in among)]


def transposed(body: Body) -> Body:
    """The body with its rows as columns, named by its first column of text."""
    grid = body.grid
    kinds = grid.kinds[grid.codes]
    numbers, text = (kinds >= PLAIN).sum(axis=0), (kinds == TEXT).sum(axis=0)
    labels = text > numbers
    labels[0] |= body.names is not None and bool(_bookkeeping(body, 0))
    # A clock's readings make no names: they would be mistaken for positions.
    is_named = labels.any()
    labels[0] |= body.names is not None and 0 in _clocks(grid, list(range(len(labels))[:10]))
    kept = np.flatnonzero(~labels & (numbers > 0))
    if not len(kept):
        raise TableError("There is no column of numbers to transpose.", "transpose")
    names = [f"row {row + 1}" for row in range(len(kinds))]
    note = "Transposed: each column of the file is a sample"
    if is_named:
        source = int((text > numbers).argmax())  # with no text, the row numbers
        names = [grid.text(row, source) for row in range(len(kinds))]
    if labels.any():
        note += f", apart from {counted(int(labels.sum()), 'column')} of labels"
    turned = Grid(
        np.ascontiguousarray(grid.codes[:, kept].T),
        grid.kinds,
        grid.values,
        grid.words,
        lines=kept + 1,
        lengths=np.full(len(kept), len(kinds)),
        place="column",
        notes=grid.notes,
        sheets=grid.sheets,
    )
    # The file's dropped rows are now lost columns, and must not count as dropped samples.
    lost = [f"Left out {rows.first} of the file: {rows.reason}." for rows in body.dropped]
    notes = (*body.notes, note + ".", *lost)
    return replace(body, grid=turned, names=tuple(names), dropped=(), notes=notes, image_shape=None)


def _bookkeeping(body: Body, index: int) -> str:
    """Why a column of numbers is not a measurement, or nothing if it seems to be one."""
    grid = body.grid
    name = None if body.names is None else body.names[index][:200]
    if name and _DATE.fullmatch(name):
        return "dates"
    values = grid.values[grid.codes[:, index]]
    values = values[np.isfinite(values)]
    if len(values) < 2 or np.abs(values).max() > 1e19:
        return ""
    steps = np.diff(values)
    if name and _TIME.fullmatch(name) and len(values) > 2 and (steps > 0).all():
        return "the time of each row"
    if (values != np.round(values)).any():
        return ""
    if _are_dates(values):
        return "dates"
    if (steps == 1).all() and len(values) >= (3 if index == 0 and values[0] in (0, 1) else 6):
        return "row numbers"
    if name is not None:
        if _LABEL.fullmatch(name):
            return "class labels"
        serial = _SERIAL.fullmatch(name) and (name or index == 0)
        if _IDENTIFIER.fullmatch(name) or (serial and len(np.unique(values)) == len(values)):
            return "identifiers"
    # Row numbers with a few rows deleted; a sorted measurement has wider steps.
    if index == 0 and len(values) >= 20 and (steps > 0).all() and (steps == 1).mean() > 0.75:
        return "row numbers"
    cells = [grid.text(row, index) for row in range(min(len(values), 20))]
    if any(re.fullmatch(r"0\d{3,}", cell) for cell in cells):
        return "identifiers"
    return ""


def _are_dates(values: Array) -> bool:
    """Whole numbers that all read as YYYYMMDD."""
    if values.min() < 1900_01_01 or values.max() > 2100_12_31:
        return False
    month, day = np.divmod(values % 10_000, 100)
    return bool(((month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)).all())


def _unique(names: Iterable[str]) -> list[str]:
    """Names on one line, with a position for each blank and a number for each repeat."""
    taken: dict[str, int] = {}  # each name, with its latest copy's number
    for position, raw in enumerate(names, start=1):
        plain = "".join(letter if letter.isprintable() else " " for letter in raw[:200])
        name = base = " ".join(plain.split()) or f"column {position}"
        while name in taken:
            taken[base] += 1
            name = f"{base} ({taken[base]})"
        taken[name] = 1
    return list(taken)
