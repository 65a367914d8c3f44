"""XLSX workbooks."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

from hebb_core.phrases import listing
from hebb_lab.tables.cells import PLAIN, classify
from hebb_lab.tables.grid import Grid, Row, collect
from hebb_lab.tables.limits import (
    MARGIN,
    MAX_CELLS,
    MAX_PART_BYTES,
    MAX_UNPACKED_BYTES,
    check_shape,
)
from hebb_lab.tables.options import Progress, ReadOptions, TableError, sheet_index

_LAST_ROW = 2**20  # of any sheet
# A program that writes formulas without working them out leaves no value after them.
_UNCOMPUTED = re.compile(rb"</f>(<v ?/>|<v></v>)?</c>")
_RECALCULATE = (
    "Some formulas have no saved result, and count as empty. "
    "Open the workbook in a spreadsheet program and save it again."
)


class _Watched(io.BytesIO):
    """Reports progress whenever it is read, as openpyxl has no other way in."""

    def __init__(self, content: bytes, progress: Progress) -> None:
        super().__init__(content)
        self.progress = progress
        self.fraction = 0.0
        self.interruption: Exception | None = None

    def advance(self, fraction: float) -> None:
        self.fraction = fraction
        try:
            self.progress(fraction)
        except Exception as error:
            self.interruption = error
            raise

    def read(self, size: int | None = -1) -> bytes:
        self.advance(self.fraction)
        return super().read(size)


def read_workbook(content: bytes, options: ReadOptions, progress: Progress) -> Grid:
    import openpyxl  # takes a third of a second, which most runs need not pay

    file = _Watched(content, progress)
    try:
        rows, uncomputed = _inspect(file, options)
        book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        try:
            sheet = _choose(book.worksheets, options.sheet)
            if uncomputed and not _has_numbers(sheet, 1):
                raise TableError(_RECALCULATE)
            grid = collect(_rows(sheet), options, file.advance, rows)
        finally:
            book.close()
    except Exception as error:  # a damaged workbook can raise almost anything
        if file.interruption is not None:
            raise file.interruption from None
        if isinstance(error, TableError):
            raise
        raise TableError("The workbook is damaged or cut short. Save it again.") from error
    names = tuple(each.title for each in book.worksheets)
    note = f"Read the sheet {listing([sheet.title])}."
    if others := [name for name in names if name != sheet.title]:
        note += f" The workbook also has {listing(others)}; set sheet to read another."
    return replace(grid, notes=(note, _RECALCULATE) if uncomputed else (note,), sheets=names)


def _inspect(file: _Watched, options: ReadOptions) -> tuple[int, bool]:
    """Refuses what is too large before any XML is parsed.

    Gives the longest sheet's rows, and whether any formula lacks its result.
    """
    huge = "The workbook unpacks to more than the limit of {} MB{}. Save the table as CSV."
    with zipfile.ZipFile(file) as archive:
        parts = archive.infolist()
        if not any(part.filename.endswith("workbook.xml") for part in parts):
            raise TableError("The file is a ZIP archive but not XLSX or NPZ. Unpack it first.")
        # zipfile never yields more than the declared size, so a lie here gains nothing. But it
        # unpacks other methods than a workbook's two without any bound.
        if any(p.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for p in parts):
            raise TableError("The workbook is compressed in an unusual way. Save it again.")
        if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
            raise TableError(huge.format(MAX_UNPACKED_BYTES >> 20, ""))
        sheets = [part for part in parts if "worksheets/" in part.filename]
        rest = (p for p in parts if "worksheets/" not in p.filename and "media/" not in p.filename)
        if sum(part.file_size for part in rest) > MAX_PART_BYTES:
            raise TableError(huge.format(MAX_PART_BYTES >> 20, " of text and styles"))
        longest, uncomputed = 1, False
        for part in sheets:
            rows = filled = cells = unbroken = 0
            with archive.open(part) as stream:
                while piece := stream.read(2**20):
                    unbroken = 0 if b"row>" in piece else unbroken + len(piece)
                    if unbroken >= MAX_PART_BYTES // 2:
                        raise TableError(huge.format(MAX_PART_BYTES >> 21, " in one row"))
                    rows += piece.count(b"</row>")
                    filled += piece.count(b"</c></row>")  # other rows may be mere formatting
                    cells += piece.count(b"</c>")
                    uncomputed = uncomputed or bool(_UNCOMPUTED.search(piece))
            longest = max(longest, rows)
            if sum(each.filename.endswith(".xml") for each in sheets[:3]) == 1:
                check_shape(filled, cells // max(1, rows), options, MARGIN)
    return longest, uncomputed


def _choose(sheets: list[Any], wanted: str | None) -> Any:
    """The sheet asked for, or else the first visible one that begins like a table of numbers."""
    if wanted is not None:
        return sheets[sheet_index([sheet.title for sheet in sheets], wanted)]
    visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
    for least in (2, 1):
        for sheet in visible:
            if _has_numbers(sheet, least):
                return sheet
    return visible[0]


def _has_numbers(sheet: Any, least: int) -> bool:
    """Whether two of the sheet's first rows hold this many numbers."""
    counts = (
        (classify([str(cell).strip() for cell in cells])[0] >= PLAIN).sum()
        for _, cells in islice(_rows(sheet), MARGIN)
    )
    return len(list(islice((count for count in counts if count >= least), 2))) == 2


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs declare a wrong size, which would cut the table short
    seen = 0
    for line, cells in enumerate(sheet.iter_rows(values_only=True), start=1):
        seen += len(cells)
        if line > _LAST_ROW or seen > 2 * MAX_CELLS:
            raise TableError(f"The sheet spreads over more than the limit of {MAX_CELLS:,} cells.")
        if cells.count(None) < len(cells):
            # Dates and truth values become text.
            yield (
                line,
                ["" if c is None else c if type(c) in (int, float) else str(c) for c in cells],
            )
