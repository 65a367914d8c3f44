"""CSV, TSV and text separated by spaces."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import compress, islice
from statistics import mode
from typing import Any, NamedTuple

from hebb_core.phrases import counted, listing
from hebb_lab.tables.cells import PLAIN, classify
from hebb_lab.tables.comments import MARKED, blank_comments
from hebb_lab.tables.decoding import decode
from hebb_lab.tables.grid import Grid, collect
from hebb_lab.tables.limits import MARGIN, MAX_ROWS, check_shape
from hebb_lab.tables.options import SEPARATORS, Progress, ReadOptions, TableError

_DECLARED = re.compile(r'"?sep=([^\w"\s]|\t)"?\s*', re.I)  # Excel's first line
_MARKUP = re.compile(r'\s*(\[\s*[\[{]|\{\s*"|<(\?xml|!doctype|html|table))', re.I)
_WORD = re.compile(r"\W*[^\W\d]{2}")
_BLANK = " \t\n,;"


def read_delimited(content: bytes, options: ReadOptions, progress: Progress) -> Grid:
    text, notes = decode(content, options.encoding)
    if _MARKUP.match(text):
        raise TableError("The file looks like JSON, XML or HTML. Save the table as CSV.")
    # Spreadsheets may add a million empty rows below the table.
    end = text.find("\n", len(text.rstrip(_BLANK)))
    text = text if end < 0 else text[:end]
    check_shape(text.count("\n") // 4, 1, MARGIN)  # `collect` counts the rows exactly
    if "，" in text and not options.separator and not any(mark in text for mark in ",;\t|"):
        text = text.replace("，", ",")  # as typed on a Chinese keyboard
    lines = text.split("\n")
    del text

    separator = options.separator
    if declared := _DECLARED.fullmatch(lines[0]):
        separator, lines[0] = separator or declared[1], ""
    separator = separator or _find_separator(lines, options.decimal)
    longest = max(lines, key=len)  # refused before it is split into millions of cells
    check_shape(1, len(longest.split(separator.strip(" ") or None, 2 * MAX_ROWS)), MARGIN)
    if comments := blank_comments(lines, partial(_cells, separator=separator)):
        notes.append(f"Skipped {counted(comments, 'comment line')}.")
    joined: list[int] = []
    grid = collect(_rows(lines, separator, joined), progress, len(lines))
    names = {mark: f"{name}s" for name, mark in SEPARATORS.items()}
    if grid.codes.shape[1] > 1:
        notes.insert(0, f"Cells are separated by {names.get(separator, repr(separator))}.")
    if joined:
        notes.append(f"Quoted text runs over several lines, first from line {joined[0]}.")
    return replace(grid, place="line", separator=separator, notes=tuple(notes))


def _split(lines: Sequence[str], separator: str, strict: bool = False) -> Any:
    source = ((" ".join(line.split()) if separator == " " else line) + "\n" for line in lines)
    return csv.reader(source, delimiter=separator, skipinitialspace=True, strict=strict)


def _cells(line: str, separator: str) -> list[str]:
    try:
        return list(next(_split([line], separator), []))
    except csv.Error:
        return []


def _rows(lines: list[str], separator: str, joined: list[int]) -> Iterator[tuple[int, list[str]]]:
    """Each row with its line. The lines on which a row runs on are appended to `joined`."""
    reader = _split(lines, separator)
    done = 0
    try:
        for cells in reader:
            if reader.line_num > done + 1:
                # A stray quotation mark would swallow rows without a word.
                list(_split(lines[done : reader.line_num], separator, strict=True))
                joined.append(done + 1)
            if cells:
                yield done + 1, cells
            done = reader.line_num
    except csv.Error:
        cause = "a quotation mark that is never closed" if '"' in lines[done] else "a huge cell"
        raise TableError(f"Line {done + 1} has {cause}.") from None


class _Trial(NamedTuple):
    """How some lines look when split at one separator."""

    width: int
    numbers: int
    digits: int  # within those numbers
    others: list[str]


def _try(lines: list[str], separator: str) -> _Trial:
    rows = [_cells(line, separator) for line in lines]
    cells = [cell.strip() for row in rows for cell in row]
    is_number = (classify(cells)[0] >= PLAIN).tolist()
    numbers = list(compress(cells, is_number))
    others = [cell for cell, number in zip(cells, is_number, strict=True) if not number]
    digits = sum(map(str.isdigit, "".join(numbers)))
    return _Trial(mode(map(len, reversed(rows))), len(numbers), digits, others)


def _find_separator(lines: list[str], decimal: str | None) -> str:
    """The separator that leaves the most digits inside well-formed numbers."""
    for some in ((line for line in lines if not MARKED.match(line)), lines):
        if data := [line for line in islice(some, 2000) if re.search(r"\d", line)]:
            break
    sample = [line[:2000] for line in data[:: len(data) // 30 + 1]]
    if not sample:
        return ","
    # A title or a recorder's setting is not divided as the table's lines are, and has no say.
    marks = [tuple(mark in line.strip() for mark in SEPARATORS.values()) for line in sample]
    if marks.count(usual := mode(marks)) > len(sample) / 2:
        pairs = zip(sample, marks, strict=True)
        sample = [line for line, has in pairs if has == usual or not _WORD.match(line)]
    trials = {mark: _try(sample, mark) for mark in SEPARATORS.values()}
    spaces = trials.pop(" ")
    fitting = [mark for mark, trial in trials.items() if trial.width > 1 and trial.numbers]
    if decimal == "," and "," in fitting and not any('"' in line for line in sample):
        fitting.remove(",")
    if not fitting:
        if spaces.width > 1 and spaces.numbers:
            return " "
        # There is one column, or no number. Any separator will do that is not the decimal mark.
        return next((m for m, t in trials.items() if t.width > 1 and m != decimal), "\t")
    best = max(fitting, key=lambda mark: trials[mark].digits)
    only_numbers = spaces.width > 1 and len(spaces.others) < len(sample) / 2
    if best == "," and only_numbers and spaces.digits == trials[best].digits:
        raise TableError(
            f"The line {listing(sample[-1:])} could be split at its commas or at its spaces. "
            "Set separator to comma or space, or to tab if it is one number.",
            "separator",
        )
    if spaces.width > 1 and spaces.digits > trials[best].digits:
        # "1,5 2,5" has decimal commas, and "1 2<tab>3" mixes its blanks; "Site 1,2,3" does neither.
        commas = sum("," in cell for cell in spaces.others) < len(sample) / 2
        if best == "," and commas and spaces.numbers > trials[best].numbers:
            return " "
        if best in ",\t" and only_numbers:
            return " "
    return best
