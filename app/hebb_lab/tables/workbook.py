"""XLSX, XLSB, XLS and ODS workbooks. A compiled parser reads them, so this runs in `isolation`."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from itertools import islice
from typing import Any

import numpy as np

from hebb_lab.tables.cells import PLAIN
from hebb_lab.tables.grid import Grid, Row, collect
from hebb_lab.tables.limits import MARGIN, MAX_WORKBOOK_BYTES
from hebb_lab.tables.options import Part, Progress, ReadOptions, TableError
from hebb_lab.tables.parts import read_part

_CONTENTS = ("workbook.xml", "workbook.bin", "content.xml")
# A program that writes formulas without working them out leaves no value after them.
_UNCOMPUTED = re.compile(rb"</f>(<v ?/>|<v></v>)?</c>")
_RECALCULATE = (
    "Some formulas have no saved result, and count as empty. "
    "Open the workbook in a spreadsheet program and save it again."
)
_ONE_COLUMN = "one column of numbers"


def read_workbook(content: bytes, options: ReadOptions, progress: Progress) -> Grid:
    """Unless told otherwise, it reads the first visible sheet that begins like a table."""
    import python_calamine as calamine

    notes = (_RECALCULATE,) * (content.startswith(b"PK") and _lacks_results(content))
    try:
        book = calamine.load_workbook(io.BytesIO(content))
    except calamine.PasswordError:
        raise TableError("The workbook has a password. Save a copy without one.") from None
    sheets, parts, numbered = {}, [], []
    for about in book.sheets_metadata:
        numbered += [about.name] * (about.typ == calamine.SheetTypeEnum.WorkSheet)
        try:
            sheets[about.name] = sheet = book.get_sheet_by_name(about.name)
            parts.append(_described(sheet, about.visible != calamine.SheetVisibleEnum.Visible))
        except (calamine.CalamineError, TableError):
            parts.append(Part(about.name, (), "damaged or too large", usable=False))

    def load(part: Part | None) -> tuple[Part, Grid]:
        order = {"": 0, _ONE_COLUMN: 1}
        part = part or min(parts, key=lambda each: (not each.usable, order.get(each.reason, 2)))
        if not part.usable:
            raise TableError(" ".join(["Found no numbers that can be read.", *notes]))
        sheet = sheets[part.name]
        grid = collect(
            _rows(sheet), lambda done: progress(0.4 + 0.6 * done), sheet.total_height + 1
        )
        return part, replace(grid, notes=notes)

    return read_part("sheet", parts, numbered, options.sheet, load)


def _lacks_results(content: bytes) -> bool:
    """Whether a formula has no saved result. An archive that is too large is refused unread."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if not any(name.endswith(_CONTENTS) for name in archive.namelist()):
            raise TableError("The file is a ZIP archive but not XLSX, ODS or NPZ. Unpack it first.")
        if sum(part.file_size for part in archive.infolist()) > MAX_WORKBOOK_BYTES:
            limit = f"the limit of {MAX_WORKBOOK_BYTES >> 20} MB"
            raise TableError(f"The workbook unpacks to more than {limit}. Save the table as CSV.")
        sheets = (name for name in archive.namelist() if re.search(r"worksheets/.*\.xml$", name))
        return any(_UNCOMPUTED.search(archive.read(name)) for name in sheets)


def _described(sheet: Any, is_hidden: bool) -> Part:
    """A sheet as its first rows show it."""
    if not (rows := list(islice(_rows(sheet), MARGIN))):
        return Part(sheet.name, (), "empty", usable=False, may_be_data=False)
    head = collect(rows, lambda _: None, 1)
    numbers = head.kinds[head.codes] >= PLAIN
    is_whole, counts = len(rows) < MARGIN, numbers.sum(axis=1)
    columns = (head.values[codes[has]] for codes, has in zip(head.codes.T, numbers.T, strict=True))
    if np.sum(counts > 0) < 2:
        reason = "too few numbers" if counts.any() else "no numbers"
    elif is_whole and not any(len(each) and np.ptp(each) for each in columns):
        reason = "every column is constant"
    else:
        reason = "hidden" if is_hidden else _ONE_COLUMN if np.sum(counts > 1) < 2 else ""
    usable = bool(counts.any()) or not is_whole
    return Part(sheet.name, (sheet.height, sheet.width), reason, usable, may_be_data=not reason)


def _rows(sheet: Any) -> Iterator[Row]:
    for line, cells in enumerate(sheet.iter_rows() if sheet.end else (), start=1):
        if cells.count("") < len(cells):
            margin = [""] * (sheet.end[1] + 1 - len(cells))  # the empty columns on the left
            yield line, margin + [c if type(c) in (float, str) else _plain(c) for c in cells]


def _plain(cell: Any) -> str | float:
    """Dates and truth values become text."""
    return float(cell) if type(cell) is int else f"{cell}{' 00:00:00' * (type(cell) is date)}"
