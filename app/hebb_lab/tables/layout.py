"""The table within a grid: its names and its samples, without titles, totals and broken rows."""

import re
from dataclasses import dataclass, replace

import numpy as np

from hebb_core.phrases import counted, listing
from hebb_lab.tables.cells import EMPTY, MISSING, PLAIN, TEXT, Kinds
from hebb_lab.tables.grid import Grid, Indices
from hebb_lab.tables.header import find_header
from hebb_lab.tables.options import ReadOptions, TableError

_SUMMARY = re.compile(
    r"((grand |sub-?)?totals?|sum|mean|average|median|std|summe|gesamt|mittelwert|moyenne):?", re.I
)


@dataclass(frozen=True)
class DroppedRows:
    """Rows that were left out for one reason."""

    reason: str
    count: int
    first: str  # such as "line 7, 12, 40"

    @classmethod
    def at(cls, grid: Grid, rows: Indices, reason: str) -> "DroppedRows":
        lines = ", ".join(map(str, grid.lines[rows[:5]])) + (", …" if len(rows) > 5 else "")
        return cls(reason, len(rows), f"{grid.place}{'s' if len(rows) > 1 else ''} {lines}")


@dataclass(frozen=True, eq=False)
class Body:
    """A grid that holds only samples."""

    grid: Grid
    names: tuple[str, ...] | None  # None without a header
    dropped: tuple[DroppedRows, ...] = ()
    notes: tuple[str, ...] = ()
    image_shape: tuple[int, int] | None = None
    cautions: tuple[str, ...] = ()
    gaps: tuple[int, int] = (0, 0)  # the empty and the missing cells of rows that had no figures


def find_body(grid: Grid, options: ReadOptions) -> Body:
    kinds = grid.kinds[grid.codes]
    if not (kinds >= PLAIN).any():
        if len(kinds) == 1:
            raise TableError("The file has just one row, with no numbers in it.")
        raise TableError(
            f"Found no numbers; the last {grid.place} begins {listing([grid.text(-1, 0)])}."
            + (" If that is several cells, set separator." if grid.separator else ""),
            "separator" if grid.separator else "sheet",
        )
    header, start = find_header(grid, kinds, options)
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
    notes = [
        "There is no header, so the columns are numbered. If the first row holds names, "
        "set header to yes."
        if header is None
        else f"The column names are from {grid.where(header)}."
    ]
    if skipped := start - (header is not None):
        notes.append(f"Skipped {counted(skipped, grid.place)} above the table.")
    if start == len(kinds):
        raise TableError("The file has a header but no rows below it.", "header")

    keep = rows >= start
    dropped = []

    def drop(these: np.ndarray, reason: str) -> None:
        if (these := these & keep).any():
            dropped.append(DroppedRows.at(grid, rows[these], reason))
            keep[these] = False

    blanks = kinds[vacant & keep][:, figures]
    drop(vacant, "all figures are empty or missing")
    drop(~numbered, "no numbers")
    if not keep.any():
        raise TableError("Found no numbers below the header.", "header")
    cautions = [] if header is None else _second_table(grid, kinds, header, keep, worded)
    ends = kinds.shape[1] - (kinds != EMPTY)[:, ::-1].argmax(axis=1)  # up to the last filled cell
    names = None if header is None else [grid.text(header, c) for c in range(ends[header])]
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
    drop(_summaries(grid, kinds, rows[keep]), "a total or average")

    if names is not None:
        names[0] = re.sub(r"^#\s+", "", names[0])  # numpy.savetxt writes its header as a comment
        width = max(width, len(names))
        names += [""] * (width - len(names))
    left = min(
        int((kinds[keep] != EMPTY).any(axis=0).argmax()),
        width if names is None else next(i for i, name in enumerate([*names, "end"]) if name),
    )
    grid = replace(grid, codes=grid.codes[:, left:width]).take(rows[keep])
    return Body(
        grid,
        None if names is None else tuple(names[left:]),
        tuple(dropped),
        tuple(notes),
        cautions=tuple(cautions),
        gaps=(int(np.sum(blanks == EMPTY)), int(np.sum(blanks == MISSING))),
    )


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
        notes.append(
            f"It has {len(names)} words for {counted(width, 'column')}, so they are numbered "
            "instead. Put names that contain spaces in quotation marks."
        )
        return None
    # R and pandas write no name above the row labels.
    if len(names) == width - 1 and ((kinds[:, 0] == TEXT).all() or _numbers_rows(grid, header)):
        notes.append("The header is one name short, so the first column is taken as row labels.")
        return ["", *names]
    advice = " Decimal commas need quotation marks or semicolons." if grid.separator == "," else ""
    raise TableError(
        f"{grid.where(header).capitalize()} has {counted(len(names), 'name')}, but the rows have "
        f"{width} cells.{advice} If that line is not the header, set header to no.",
        "header",
    )


def _numbers_rows(grid: Grid, header: int) -> bool:
    """Whether the first column below the header holds row numbers."""
    labels = grid.values[grid.codes[header + 1 :, 0]]
    labels = labels[np.isfinite(labels)]
    if grid.separator == ",":  # where the extra cell may come from a decimal comma
        return len(labels) > 0 and labels[0] in (0, 1) and bool((np.diff(labels) == 1).all())
    return bool((labels == np.round(labels)).all()) and len(np.unique(labels)) == len(labels)


def _second_table(
    grid: Grid, kinds: Kinds, header: int, keep: np.ndarray, worded: np.ndarray
) -> list[str]:
    """A note on a row of other names with samples both above and below it."""
    worded = worded & ((kinds == TEXT).sum(axis=1) >= max(2, int((kinds[header] == TEXT).sum())))
    first, last = np.flatnonzero(keep)[[0, -1]].tolist()
    for row in (first + np.flatnonzero((worded & ~keep)[first:last])[:20]).tolist():
        if any(grid.text(row, c) != grid.text(header, c) for c in range(kinds.shape[1])):
            return [
                f"{grid.where(row).capitalize()} looks like the header of a second table, whose "
                "rows were added to the first. To keep them apart, save each in its own file."
            ]
    return []


def _summaries(grid: Grid, kinds: Kinds, rows: Indices) -> np.ndarray:
    """Marks the last rows if they are labelled Total, Mean or the like."""
    found = np.zeros(len(kinds), bool)
    for row in rows[:1:-1][:5].tolist():
        labels = np.flatnonzero(kinds[row] == TEXT)[:3].tolist()
        if not any(_SUMMARY.fullmatch(grid.text(row, column)) for column in labels):
            return found
        found[row] = True
    return np.zeros_like(found)  # so many are a category, not a summary
