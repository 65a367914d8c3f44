"""Where a table's samples begin, and which row above them names the columns."""

import re
from collections import Counter
from itertools import compress

import numpy as np

from hebb_core.arrays import Array
from hebb_core.phrases import listing
from hebb_lab.tables.cells import EMPTY, PLAIN, TEXT, Kinds, Mask
from hebb_lab.tables.comments import MARKED
from hebb_lab.tables.grid import Grid
from hebb_lab.tables.limits import MARGIN
from hebb_lab.tables.options import ReadOptions, TableError

_UNIT = re.compile(
    r"[(\[].*[)\]]|.{1,5}/.{1,5}|°.?|deg.?|sec|min|h|hrs?|days?|years?|pp[mb]|rpm|mmHg|USD|EUR|"
    r"[kcmµμunM]?(m[²³23]?|g|s|[lL]|V|A|W|J|N|K|Hz|Pa|mol|bar)"
)


def find_header(grid: Grid, kinds: Kinds, options: ReadOptions) -> tuple[int | None, int]:
    """The header's row, if there is one, and the first row of samples."""
    numbered = kinds[(kinds >= PLAIN).any(axis=1)]
    numbers, text = (numbered >= PLAIN).sum(axis=0), (numbered == TEXT).sum(axis=0)
    numeric = (numbers > 0) & (numbers >= text) & (numbers >= numbers.max() / 2)
    if not numeric.any():
        numeric = numbers > 0
    width = float(np.median((numbered != EMPTY).sum(axis=1)))

    top = kinds[: 2 * MARGIN]
    filled = (top != EMPTY).sum(axis=1)
    words = (top[:, numeric] == TEXT).sum(axis=1)
    samples = (top[:, numeric] >= PLAIN).any(axis=1) & (words == 0) & (filled > width / 2)
    start = int(samples.argmax()) if samples.any() else int((top >= PLAIN).any(axis=1).argmax())
    # Notes such as "Samples,150" can look like data, but a full row of names follows them.
    names = np.flatnonzero((words == numeric.sum()) & (filled >= width))
    if len(names) and start < names[0] < len(kinds) - 2:
        below = int(names[0])
        if filled[:below].max() < width or (below <= 3 and (top[start] == TEXT).any()):
            start = below + 1
    if options.header is False:
        return None, start

    lacks_corner = (top[:, 0] == EMPTY) & (top.shape[1] == 2)  # one name, beside the rows' labels
    # Words above the labels alone belong to a sample that has no figures.
    above = np.flatnonzero((((filled > width / 2) | lacks_corner) & (words > 0))[:start]).tolist()
    scores = {row: _names(grid, row, numeric) for row in above}
    remarks = {row for row in above if MARKED.match(grid.text(row, 0))}
    # Names in a comment are used only if the table has none of its own.
    if any(scores[row][:2] > (True, 0) for row in scores.keys() - remarks):
        above = [row for row in above if row not in remarks]
    verdict = remarks.issuperset(above) and _numbers_are_names(grid, kinds, start, numeric)
    if verdict or (options.header and (verdict is None or not above)):
        return start, start + 1
    if above:
        header = max(above, key=lambda row: (scores[row], words[row], _plain(grid, row), row))
        return header, header + 1
    if verdict is None:
        cells = [grid.text(start, column) for column in range(kinds.shape[1])]
        doubt = f"{grid.where(start).capitalize()} ({listing(cells, 4)}) could be column names"
        raise TableError(f"{doubt} or a sample. Set header to yes or no.", "header")
    _check_two_halves(grid, kinds, start, options)
    return None, start


def name_rows(grid: Grid, header: int, start: int, figures: Mask) -> list[int]:
    """The header alone, or if most of its names repeat, the rows that together tell them apart."""
    count, width = int(figures.sum()), len(figures)
    near = range(max(0, min(header, start - 4)), min(start, header + 4))
    uses = {r: list(Counter(compress(_spread(grid, r, width), figures)).values()) for r in near}
    # A row that says the same above all columns, or all but the one that labels it, adds nothing.
    rows = [r for r in near if r == header or max(uses[r], default=count) < max(2, count - 1)]
    if len(rows) < 2 or uses[header].count(1) >= count / 3:
        return [header]
    together = set(compress(joined_names(grid, rows, width), figures))
    return rows if len(together) > len(uses[header]) else [header]


def joined_names(grid: Grid, rows: list[int], width: int) -> list[str]:
    layers = [_spread(grid, row, width) for row in rows[:-1]]
    layers.append([grid.text(rows[-1], column) for column in range(width)])
    return [" ".join(filter(None, words)) for words in zip(*layers, strict=True)]


def _spread(grid: Grid, row: int, width: int) -> list[str]:
    """A row in which each text also fills the empty cells to its right, as a merged cell does."""
    left = ""
    return [left := grid.text(row, column) or left for column in range(width)]


def _names(grid: Grid, row: int, numeric: Mask) -> tuple[bool, int, int]:
    """How much a row looks like names: one for each column, not units, and with few repeats."""
    cells = [grid.text(row, column) for column in np.flatnonzero(numeric)[:50].tolist()]
    fits = grid.separator != " " or abs(grid.lengths[row] - np.median(grid.lengths)) <= 1
    words = [cell.removeprefix("# ") for cell in cells if re.search(r"[^\W\d]", cell)]
    units = sum(bool(_UNIT.fullmatch(word)) for word in words)
    # A few names, such as A or m, are spelt like units.
    distinct = len(set(words))
    return bool(fits), distinct - (units if units > len(words) / 2 else 0), distinct - len(words)


def _plain(grid: Grid, row: int) -> bool:
    """Whether a row has plain names, and not JSON, a survey's questions or ranges such as 5 mV."""
    cells = [grid.text(row, column) for column in np.flatnonzero(grid.codes[row])[:50]]
    if len(cells) < 3 and not cells[0].endswith("="):
        return True  # or else a note such as "Subject,Kim" above them would win
    coded = sum(bool(re.match(r"[-+]?\d|\{", cell)) for cell in cells)
    return coded < len(cells) / 2 and not any("?" in cell or cell.count(" ") > 4 for cell in cells)


@np.errstate(over="ignore", invalid="ignore")
def _numbers_are_names(grid: Grid, kinds: Kinds, row: int, numeric: Mask) -> bool | None:
    """Whether a first row of numbers, such as years or 0, 1, 2, is a header. None if in doubt.

    It is in doubt if it is unlike the rows below it, and certain if it also names the labels.
    """
    if len(kinds) - row < 3:
        return False
    full = kinds[row] >= PLAIN
    values = grid.values[grid.codes[row : row + 200][:, numeric & full]]
    first, rest = values[0], values[1:]
    counting = len(first) > 1 and first[0] in (0, 1) and bool((np.diff(first) == 1).all())
    fractional = np.mean(rest != np.round(rest)) > 0.9 if len(first) else False
    patterns = _patterns(values)
    # The patterns are judged one by one, so years are noticed even above other rising values.
    in_steps = (patterns[0] & (patterns[1:].mean(axis=0) <= (0 if len(first) < 5 else 0.2))).any()
    numbering = bool((first == np.round(first)).all()) and len(np.unique(first)) == len(first)
    apart = _stands_apart(first, rest, numbering) or (numbering and fractional and len(first) > 4)

    labelled = (kinds[row + 1 :, 0] != EMPTY).all() and full[1:].all()
    if kinds[row, 0] == EMPTY and labelled and (counting or patterns[0].any() or apart):
        return True
    if counting and fractional:
        return True
    named = (kinds[row] == TEXT).any()
    if in_steps and named and (_years(first) or (len(first) > 3 and counting)):
        return True
    return None if in_steps or apart else False


def _patterns(rows: Array) -> Mask:
    """For each row, whether it runs in even steps, holds years, or only rises or falls."""
    width = rows.shape[1]
    steps = np.diff(rows, axis=1)
    one_way = (steps > 0).all(axis=1) | (steps < 0).all(axis=1)
    even = np.isclose(steps, steps[:, :1], atol=0).all(axis=1) & (width >= 3)
    return np.column_stack([one_way & pattern for pattern in (even, _years(rows), width >= 8)])


def _years(rows: Array) -> Array:
    whole = (rows >= 1800) & (rows <= 2100) & (rows == np.round(rows))
    return whole.all(axis=-1) & (rows.shape[-1] >= 2)


def _stands_apart(first: Array, rest: Array, numbering: bool) -> bool:
    """Whether a row lies far from the others in nearly every column, as wavelengths would.

    A `numbering`, which is whole numbers with no repeat, need only lie outside most columns' range.
    """
    rest = rest[np.isfinite(rest).all(axis=1)]
    if len(rest) < 3 or len(first) < 2:
        return False
    spread = np.ptp(rest, axis=0)
    distance = np.abs(rest - first).min(axis=0)
    if np.mean((spread > 0) & (distance > 10 * spread)) > 0.8:
        return True
    beyond = np.maximum(first - rest.max(axis=0), rest.min(axis=0) - first)
    enough = len(rest) >= 10 and len(first) > 2
    return numbering and enough and bool(np.mean(beyond > spread / 2) >= 0.5)


def _check_two_halves(grid: Grid, kinds: Kinds, start: int, options: ReadOptions) -> None:
    """Rows like 1,5 or 1 500 may be a single column, with decimal commas or with thousands."""
    if options.separator or kinds.shape[1] != 2 or (kinds[start:, 0] > PLAIN).any():
        return
    tails = [grid.text(row, 1) for row in range(start, len(kinds))[:200]]
    one_name = start > 0 and grid.lengths[start - 1] == 1
    padded = any(re.fullmatch(r"0\d+", tail) for tail in tails)
    pattern = r"\d*" if grid.separator == "," else r"(\d{3}([.,]\d+)?)?"
    if not (one_name or padded) or not all(re.fullmatch(pattern, tail) for tail in tails):
        return
    doubt = f"{grid.where(start).capitalize()} could be two numbers, or one with"
    if grid.separator == "," and not options.decimal:
        raise TableError(f"{doubt} a decimal comma. Set decimal to point or comma.", "decimal")
    if grid.separator == " ":
        advice = "Set separator to space for two, tab for one."
        raise TableError(f"{doubt} a space before the thousands. {advice}", "separator")
