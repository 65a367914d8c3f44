"""What each column holds, and whether it is a measurement to learn from."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from hebb_core.data.clocks import find_clocks
from hebb_core.phrases import listing
from hebb_lab.tables.cells import EMPTY, MISSING, PLAIN, TEXT, kind_of_text
from hebb_lab.tables.grid import Grid
from hebb_lab.tables.layout import BELOW, NAMES, NO_NUMBERS, SKIPPED, SUMMARY, Body
from hebb_lab.tables.limits import MARGIN, MAX_COLUMNS, check_inputs
from hebb_lab.tables.options import Progress, ReadOptions, TableError
from hebb_lab.tables.ranges import listed, spell_ranges

CLOCK = "a clock or a counter, by its regular steps"
_IDENTIFIER = re.compile(r"(?i:(.*[\W_])?(id|zip|postcode)|id[\W_].*|zip.?code)|.*[a-z]I[dD]")
_SERIAL = re.compile(
    r"(?i)index|idx|key|row|rownames|#|unnamed: 0|(.*[\W_])?(no|nr|number|code)\.?|"
    r"subject|participant|patient|sample|case|record|"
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


def describe(body: Body, options: ReadOptions, progress: Progress) -> tuple[Column, ...]:
    """Every column, with `used` as the automatic choice. Past the limit there is no such choice."""
    grid, width = body.grid, len(body.places)
    skipped = listed(options.skip_rows if options.transpose else options.skip_columns, body.places)
    kept = listed(options.keep_rows if options.transpose else options.keep_columns, body.places)
    check_inputs(width - skipped.sum(), options)
    judged = ~kept & (not grid.image_shape and width - skipped.sum() <= MAX_COLUMNS)
    # A tally right below a column may be all that a last row holds.
    filled = (grid.kinds[grid.codes[::-1][:MARGIN]] != EMPTY).sum(axis=1)
    full = slice(len(grid.lines) - (filled >= filled.max() / 2).argmax())
    whole_rows, columns = replace(body, grid=grid.take(full)), []
    for index, name in enumerate(_unique(body.names or [""] * width)):
        counts = np.bincount(grid.kinds[grid.codes[:, index]], minlength=PLAIN + 1).tolist()
        empty, missing, text, numbers = counts[EMPTY], counts[MISSING], counts[TEXT], counts[PLAIN]
        reason = SKIPPED if skipped[index] else body.left_out.get(body.places[index], "")
        usable = numbers > 1 and reason in ("", SKIPPED, SUMMARY, BELOW)
        row = int((grid.kinds[grid.codes[:, index]] == TEXT).argmax()) if text else 0
        if not numbers:
            reason = reason or (kind_of_text(grid.text(row, index)) if text else "empty")
        elif reason or (kept[index] and usable):
            pass  # the user has decided
        elif text > max(1, numbers / 10):
            cell = grid.text(row, index)
            reason = f"partly {kind_of_text(cell)}, such as {listing([cell])} in {grid.where(row)}"
        elif numbers < sum(counts) / 2:
            reason = "mostly empty"
        elif judged[index]:
            reason = _bookkeeping(whole_rows, index)
        columns.append(Column(name, not reason, usable, reason, empty, missing, text))
        progress(index / width)
    among = [index for index, each in enumerate(columns) if judged[index] and each.used]
    for index in _clocks(whole_rows.grid, among):
        columns[index] = replace(columns[index], used=False, reason=CLOCK)
    return tuple(columns)


def _clocks(grid: Grid, among: list[int]) -> list[int]:
    return [among[found] for found in find_clocks(grid.values[grid.codes[:, i]] for i in among)]


def transposed(body: Body, cells: Grid, options: ReadOptions) -> Body:
    """The body with its rows as columns. Those that were dropped stay, so no number shifts."""
    grid, places = body.grid, np.array(body.places)
    kinds = grid.kinds[grid.codes]
    numbers, text = (kinds >= PLAIN).sum(axis=0), (kinds == TEXT).sum(axis=0)
    reasons = np.where(text > numbers, "text", np.where(numbers, "", "empty")).astype(object)
    for index in range(len(places))[:10]:
        reasons[index] = reasons[index] or _row_labels(body, index)
        if not reasons[index]:
            break
    reasons[listed(options.keep_columns, places) & (numbers > 0)] = ""
    reasons[listed(options.skip_columns, places)] = SKIPPED
    if not len(kept := places[reasons == ""]):
        raise TableError("There is no column of numbers to transpose.", "transpose")
    lost = {line: rows.reason for rows in body.dropped for line in rows.lines}
    left_out = {line: why for line, why in lost.items() if why != NO_NUMBERS}
    rows = np.flatnonzero(np.isin(cells.lines, [*grid.lines.tolist(), *left_out]))
    marks = dict.fromkeys(body.marks, "labels of the samples")
    marks |= {("column", int(p)): why for p, why in zip(places, reasons, strict=True) if why}
    names = [f"row {number + 1}" for number in range(len(rows))]
    notes = ["Transposed: each column of the file is a sample."]
    # A clock's readings make no names: they would be mistaken for positions.
    naming = [*places[reasons == "text"], *places[~np.isin(reasons, ["", "empty", CLOCK, SKIPPED])]]
    for source in naming[:1]:
        names, marks["column", source] = [cells.text(r, source - 1) for r in rows.tolist()], NAMES
        notes.append(f"The names are from column {source}.")
    doubts = list(body.cautions)
    for why in sorted(set(reasons) - {""}):
        which = spell_ranges(places[reasons == why].tolist())[:200]
        is_guess = body.names is None and why not in ("text", "empty", SKIPPED)
        if why == "text":
            why = kind_of_text(grid.text(0, int((reasons == why).argmax())))
        remark = f"Column {which} of the file is not used as a sample: {why}."
        (doubts if is_guess else notes).append(remark + " To use it, set keep_columns." * is_guess)
    codes = np.ascontiguousarray(cells.codes[np.ix_(rows, kept - 1)].T)
    grid = replace(grid, codes=codes, lines=kept, place="column", image_shape=None)
    return Body(grid, names, cells.lines[rows].tolist(), (), notes, doubts, (0, 0), marks, left_out)


@np.errstate(invalid="ignore")
def _row_labels(body: Body, index: int) -> str:
    """Why one of a table's first columns labels its rows, and so is no sample when transposed."""
    grid, reason = body.grid, _bookkeeping(body, index)
    if index and reason not in ("row numbers", "identifiers", "class labels"):
        reason = ""  # the samples themselves may have names such as "time 1"
    if body.names is not None:
        return reason or CLOCK * (index in _clocks(grid, list(range(len(body.places))[:10])))
    own, rest = grid.values[grid.codes[:, index]], grid.values[grid.codes[:, index + 1 : 200]]
    if rest.size and np.mean(rest % 1 > 0) > 0.8 and (own % 1 == 0).all():
        return reason or "identifiers" * (len(np.unique(own)) == len(own) > 4)
    return reason if len(own) > 4 else ""  # a few counts can be 1, 2, 3 by chance


def _bookkeeping(body: Body, index: int) -> str:
    """Why a column of numbers is not a measurement, or nothing if it seems to be one."""
    grid = body.grid
    name = None if body.names is None else body.names[index][:200]
    if name and _DATE.fullmatch(name):
        return "dates"
    values = grid.values[grid.codes[:, index]]
    lines, values = grid.lines[np.isfinite(values)], values[np.isfinite(values)]
    if len(values) < 2 or np.abs(values).max() > 1e19:
        return ""
    steps = np.diff(values)
    is_next = steps == 1
    if name and _TIME.fullmatch(name) and len(values) > 2 and (steps > 0).all():
        return "the time of each row"
    if (values != np.round(values)).any():
        return ""
    month, day = np.divmod(values % 10_000, 100)
    is_day = (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)
    if values.min() >= 1900_01_01 and values.max() <= 2100_12_31 and is_day.all():
        return "dates"  # written as YYYYMMDD
    # Where rows were left out, their numbers are missing too.
    counts = (is_next | (steps == np.diff(lines))).all() and is_next.mean() >= 0.5
    if counts and len(values) >= (3 if index == 0 and values[0] in (0, 1) else 6):
        return "row numbers"
    if name is not None:
        if _LABEL.fullmatch(name):
            return "class labels"
        serial = _SERIAL.fullmatch(name) and (name or index == 0)
        if _IDENTIFIER.fullmatch(name) or (serial and len(np.unique(values)) == len(values)):
            return "identifiers"
    # Row numbers with a few rows deleted; a sorted measurement has wider steps.
    if index == 0 and len(values) >= 20 and (steps > 0).all() and is_next.mean() > 0.75:
        return "row numbers"
    cells = [grid.text(row, index) for row in range(min(len(values), 20))]
    return "identifiers" if any(re.fullmatch(r"0\d{3,}", cell) for cell in cells) else ""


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
