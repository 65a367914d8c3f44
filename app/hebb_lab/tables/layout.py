"""The table within a grid: its names and its samples, without titles, totals and broken rows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from hebb_core.phrases import counted, listing
from hebb_lab.tables.cells import EMPTY, MISSING, PLAIN, TEXT, Kinds, Mask
from hebb_lab.tables.extent import rows_below, without_far_columns
from hebb_lab.tables.grid import Grid, Indices
from hebb_lab.tables.header import find_header, joined_names, name_rows
from hebb_lab.tables.options import ReadOptions, TableError
from hebb_lab.tables.ranges import listed

NAMES, SKIPPED, SUMMARY, NO_NUMBERS = "names", "skipped", "a total or average", "no numbers"
BELOW = "below the table"
_SUMMARY = r"(grand |sub-?)?totals?|sum|mean|average|avg|median|std|summe|gesamt|mittelwert|moyenne"
# These may also be the labels of samples, so they count only beside one of the above.
_STATISTIC = r"s\.?d|s\.?e\.?m?|(std?|standard)\W*(dev|err)\w*|var\w*|cv|n|count|m(in|ax)(imum)?"


@dataclass(frozen=True)
class DroppedRows:
    """Rows that were left out for one reason."""

    reason: str
    count: int
    first: str  # such as "line 7, 12, 40"
    lines: tuple[int, ...] = field(default=(), compare=False, repr=False)  # all of them

    @classmethod
    def at(cls, grid: Grid, rows: Indices, reason: str) -> "DroppedRows":
        lines = tuple(grid.lines[rows].tolist())
        first = ", ".join(map(str, lines[:5])) + (", …" if len(rows) > 5 else "")
        return cls(reason, len(rows), f"{grid.place}{'s' * (len(rows) > 1)} {first}", lines)


@dataclass(frozen=True, eq=False)
class Body:
    """A grid that holds only samples."""

    grid: Grid
    names: Sequence[str] | None  # None without a header
    places: Sequence[int]  # where each column is in the file, as `grid.lines` says of the rows
    dropped: Sequence[DroppedRows] = ()
    notes: Sequence[str] = ()
    cautions: Sequence[str] = ()
    gaps: tuple[int, int] = (0, 0)  # the empty and the missing cells of rows that had no figures
    marks: dict[tuple[str, int], str] = field(default_factory=dict)  # such as ("row", 1): NAMES
    left_out: dict[int, str] = field(default_factory=dict)  # why, for some of `places`


def find_body(cells: Grid, options: ReadOptions) -> Body:
    """The skipped rows go first, so that they have no say in where the table is."""
    skipped = listed(options.skip_rows, cells.lines)
    if skipped.all():
        raise TableError("Every row is skipped.", "skip_rows")
    grid = cells.take(np.flatnonzero(~skipped)) if skipped.any() else cells
    whole = Body(grid, grid.names, range(1, grid.codes.shape[1] + 1))
    empty_rows = (cells.lines - np.arange(len(skipped)))[~skipped]  # counted from the top
    body = whole if grid.words is None else _find_table(grid, empty_rows, options)
    # Skipped samples are counted among the rows that were read, and skipped titles are not.
    rows = np.flatnonzero(skipped & (cells.lines > max((n for _, n in body.marks), default=0)))
    rows = rows[np.isin(cells.kinds[cells.codes[rows]], [EMPTY, TEXT], invert=True).any(axis=1)]
    dropped = [DroppedRows.at(cells, rows, SKIPPED)] if len(rows) else []
    return replace(body, dropped=(*dropped, *body.dropped))


def _find_table(grid: Grid, empty_rows: Indices, options: ReadOptions) -> Body:
    grid = without_far_columns(grid)
    kinds = grid.kinds[grid.codes]
    if not (kinds >= PLAIN).any():
        if len(kinds) == 1:
            raise TableError("The file has just one row, with no numbers in it.")
        last = f"Found no numbers; the last {grid.place} begins {listing([grid.text(-1, 0)])}."
        advice = " If that is several cells, set separator." if grid.separator else ""
        raise TableError(last + advice, "separator" if grid.separator else "sheet")
    header, start = find_header(grid, kinds, options)
    if start == len(kinds):
        raise TableError("The file has a header but no rows below it.", "header")
    rows = np.arange(len(kinds))
    figures = (kinds[start:] >= PLAIN).sum(axis=0) > (kinds[start:] == TEXT).sum(axis=0)
    worded = (kinds[:, figures] == TEXT).any(axis=1)  # has words where samples have numbers
    # A sample with no figures still has its labels and all its cells, which a footnote has not.
    labels = (kinds[:, ~figures] != EMPTY).sum(axis=1)
    numbered = kinds.max(axis=1) >= PLAIN
    shaped = (grid.lengths >= _commonest(grid.lengths[numbered])) | (grid.separator is None)
    vacant = ~numbered & ~worded & shaped & (labels >= np.median(labels[numbered]))
    # A short first row is a title only if it has words in it.
    while header is None and start and not (kinds[start - 1] == TEXT).any():
        start -= 1
    while header is not None and start < len(kinds) - 1 and worded[start] and not numbered[start]:
        start += 1  # past units, or more names
    kept = listed(options.keep_rows, grid.lines)
    naming = [] if header is None else name_rows(grid, header, start, figures)
    naming = sorted({*naming, *np.flatnonzero(kept[:start]).tolist()})
    header = naming[-1] if naming and header is None else header
    notes = ["There is no header. If the first row holds names, set header to yes."]
    if naming:
        notes = [f"The column names are from {DroppedRows.at(grid, rows[naming], NAMES).first}."]
    if skipped := start - len(naming):
        notes.append(f"Skipped {counted(skipped, grid.place)} above the table.")

    keep, dropped = rows >= start, []

    def drop(these: np.ndarray, reason: str) -> None:
        if (these := these & keep).any():
            dropped.append(DroppedRows.at(grid, rows[these], reason))
            keep[these] = False

    blanks = kinds[vacant & keep][:, figures]
    drop(vacant, "all figures are empty or missing")
    drop(~numbered, NO_NUMBERS)
    if not keep.any():
        raise TableError("Found no numbers below the header.", "header")
    unsettled = rows[keep & ~kept & ~_summaries(grid, kinds, rows[keep])]
    block = empty_rows + np.cumsum(~numbered & ~vacant)
    below, cautions = rows_below(grid, kinds, unsettled, block)
    drop(below, BELOW)
    if header is not None:
        cautions = _second_table(grid, kinds, header, keep, worded) or cautions
    ends = kinds.shape[1] - (kinds != EMPTY)[:, ::-1].argmax(axis=1)  # up to the last filled cell
    names = joined_names(grid, naming, ends[naming].max()) if naming else None
    width = int(ends[keep].max())
    if grid.separator:
        usual = _commonest(grid.lengths[keep])
        width = min(usual, int(ends[keep & (grid.lengths == usual)].max()))
        if header is not None and names is not None:
            if grid.lengths[header] >= usual and grid.separator != " ":
                width = max(width, len(names))
            else:
                names = _align(grid, header, names, width, kinds[keep], notes)
        # Where a cell is lost or gained, the others may stand under the wrong names.
        drop(ends > width, "too many cells")
        drop(grid.lengths < min(usual, width), "too few cells")
    drop(_summaries(grid, kinds, rows[keep]) & ~kept, SUMMARY)

    if names is not None:
        names[0] = re.sub(r"^#\s+", "", names[0])  # numpy.savetxt writes its header as a comment
        width = max(width, len(names))
        names += [""] * (width - len(names))
    left = int((kinds[keep] != EMPTY).any(axis=0).argmax())  # empty columns on the left are ignored
    left = min([left, *(index for index, name in enumerate(names or ()) if name)])
    names = None if names is None else names[left:]
    gaps = int(np.sum(blanks == EMPTY)), int(np.sum(blanks == MISSING))
    marks = {("row", line): NAMES for line in grid.lines[naming].tolist()}
    grid = replace(grid, codes=grid.codes[:, left:width]).take(rows[keep])
    return Body(grid, names, range(left + 1, width + 1), dropped, notes, cautions, gaps, marks)


def _commonest(lengths: Indices) -> int:
    counts = np.bincount(lengths)
    return len(counts) - 1 - int(counts[::-1].argmax())


def _align(
    grid: Grid, header: int, names: list[str], width: int, kinds: Kinds, notes: list[str]
) -> list[str] | None:
    """One name for each column, where the header may have more or fewer than the rows have."""
    if len(names) == width + 1 and names[0] in ("#", "%"):
        return names[1:]
    if len(names) == width or (len(names) > width and grid.separator != " "):
        return names
    if len(names) > width:
        clash = f"It has {len(names)} words for {counted(width, 'column')}, so they are numbered"
        notes.append(f"{clash} instead. Put names that contain spaces in quotation marks.")
        return None
    # R and pandas write no name above the row labels.
    if len(names) == width - 1 and ((kinds[:, 0] == TEXT).all() or _numbers_rows(grid, header)):
        notes.append("The header is one name short, so the first column is taken as row labels.")
        return ["", *names]
    advice = " Decimal commas need quotation marks or semicolons." if grid.separator == "," else ""
    has = f"{grid.where(header).capitalize()} has {counted(len(names), 'name')}"
    advice += " If that line is not the header, set header to no."
    raise TableError(f"{has}, but the rows have {width} cells.{advice}", "header")


def _numbers_rows(grid: Grid, header: int) -> bool:
    """Whether the first column below the header holds row numbers."""
    labels = grid.values[grid.codes[header + 1 :, 0]]
    labels = labels[np.isfinite(labels)]
    if grid.separator == ",":  # where the extra cell may come from a decimal comma
        return len(labels) > 0 and labels[0] in (0, 1) and bool((np.diff(labels) == 1).all())
    return bool((labels == np.round(labels)).all()) and len(np.unique(labels)) == len(labels)


def _second_table(grid: Grid, kinds: Kinds, header: int, keep: Mask, worded: Mask) -> list[str]:
    """A note on a row of other names with samples both above and below it."""
    worded = worded & ((kinds == TEXT).sum(axis=1) >= max(2, int((kinds[header] == TEXT).sum())))
    first, last = np.flatnonzero(keep)[[0, -1]].tolist()
    for row in (first + np.flatnonzero((worded & ~keep)[first:last])[:20]).tolist():
        if any(grid.text(row, c) != grid.text(header, c) for c in range(kinds.shape[1])):
            return [
                f"{grid.where(row).capitalize()} looks like the header of a second table, whose "
                "rows were added to the first. To keep them apart, skip the rows of one."
            ]
    return []


def _summaries(grid: Grid, kinds: Kinds, rows: Indices) -> np.ndarray:
    """Marks the last rows if they are labelled Total, Mean or the like."""
    found = np.zeros(len(kinds), bool)
    labels: list[str] = []
    for row in rows[:1:-1][:12].tolist():
        texts = (grid.text(row, c) for c in np.flatnonzero(kinds[row] == TEXT)[:3].tolist())
        known = [t for t in texts if re.fullmatch(rf"({_SUMMARY}|{_STATISTIC})[.:]?", t, re.I)]
        if not known:
            is_category = len(set(labels)) < len(labels) >= 5
            return found & (not is_category and any(re.match(_SUMMARY, t, re.I) for t in labels))
        found[row], labels = True, [*labels, known[0]]
    return np.zeros_like(found)
