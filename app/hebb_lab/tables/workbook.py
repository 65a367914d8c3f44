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

from hebb_core.phrases import listing
from hebb_lab.tables.cells import PLAIN
from hebb_lab.tables.grid import Grid, Row, collect
from hebb_lab.tables.limits import MARGIN, MAX_WORKBOOK_BYTES
from hebb_lab.tables.options import DAMAGED, Part, Progress, ReadOptions, TableError
from hebb_lab.tables.parts import read_part
from hebb_lab.tables.strays import without_strays

_CONTENTS = ("workbook.xml", "workbook.bin", "content.xml")
_MANIFEST = "META-INF/manifest.xml"
_ODS_SHEET = b"<table:table "  # all of which are in one part of the archive
# A program that writes formulas without working them out leaves no value after them.
_UNCOMPUTED = re.compile(rb"</f>(<v ?/>|<v></v>)?</c>")
_RECALCULATE = (
    "Some formulas have no saved result, and count as empty. "
    "Open the workbook in a spreadsheet program and save it again."
)
_ONE_COLUMN = "one column of numbers"
_PASSWORD = "The workbook has a password. Save a copy without one."
_DOCUMENT = "The file is a document, not a workbook. Copy its table into a spreadsheet."
# The parser gives a cause only for a file on disk, where no upload is put. So these marks tell it.
_CAUSES = {
    "EncryptedPackage".encode("utf-16-le"): _PASSWORD,  # XLSX or XLSB
    rb"\x09\x08(\x10\0.{16}|\x08\0.{8})(\x86\0\0\0)?/\0": _PASSWORD,  # XLS's first two records
    rb":encryption-data": _PASSWORD,  # in the manifest of an ODS
    "WordDocument".encode("utf-16-le") + rb"|word/document|opendocument\.text|ppt/pres": _DOCUMENT,
    rb"Index/Document\.iwa": "The file is from Numbers or Pages. Export the table as CSV.",
}


def read_workbook(content: bytes, options: ReadOptions, progress: Progress) -> Grid:
    """Unless told otherwise, it reads the first visible sheet that begins like a table."""
    import python_calamine as calamine

    content, notes = _searched(content) if content.startswith(b"PK") else (content, ())
    try:
        book = calamine.load_workbook(io.BytesIO(content))
    except (calamine.CalamineError, OSError):
        raise TableError(_cause(content) or DAMAGED) from None
    sheets, parts, numbered = {}, [], []
    for about in book.sheets_metadata:
        numbered += [about.name] * (has_cells := about.typ == calamine.SheetTypeEnum.WorkSheet)
        try:
            sheets[about.name] = sheet = book.get_sheet_by_name(about.name)
            parts.append(_described(sheet, about.visible != calamine.SheetVisibleEnum.Visible))
        except (calamine.CalamineError, OSError, TableError):
            reason = "damaged or too large" if has_cells else "a chart"
            parts.append(Part(about.name, (), reason, usable=False, may_be_data=has_cells))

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


def _cause(marks: bytes) -> str:
    return next((cause for mark, cause in _CAUSES.items() if re.search(mark, marks, re.S)), "")


def _searched(content: bytes) -> tuple[bytes, tuple[str, ...]]:
    """The archive without stray cells, and notes on it. One that is too large is refused unread."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(part.file_size for part in archive.infolist()) > MAX_WORKBOOK_BYTES:
        limit = f"the limit of {MAX_WORKBOOK_BYTES >> 20} MB"
        raise TableError(f"The file unpacks to more than {limit}. Save the table as CSV.")
    names = archive.namelist()
    if _MANIFEST in names and _cause(archive.read(_MANIFEST)) == _PASSWORD:
        raise TableError(_PASSWORD)
    if not any(name.endswith(_CONTENTS) for name in names):
        unpack = "The file is a ZIP archive but not XLSX, ODS or NPZ. Unpack it first."
        raise TableError(_cause(" ".join(names).encode()) or unpack)
    notes, mended = [], {}
    for name in filter(re.compile(r"worksheets/[^/]*\.(xml|bin)$|^content\.xml$").search, names):
        part = archive.read(name)
        notes += [_RECALCULATE] * bool(_RECALCULATE not in notes and _UNCOMPUTED.search(part))
        sheets = [without_strays(name, each) for each in part.split(_ODS_SHEET)]
        if strays := [cell for _, cells in sheets for cell in cells]:
            mended[name] = _ODS_SHEET.join(sheet for sheet, _ in sheets)
            notes.append(f"Left out what lies far from a sheet's table, in {listing(strays)}.")
    if mended:
        with zipfile.ZipFile(file := io.BytesIO(), "w") as copy:
            for name in names:
                copy.writestr(name, mended.get(name) or archive.read(name))
    return file.getvalue() if mended else content, tuple(notes)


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
