"""Reading a user's file: the format is told from its first bytes, not from its name."""

import gzip
import io
import re
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

from hebb_lab.tables.columns import describe, transposed
from hebb_lab.tables.decimals import settle_decimals
from hebb_lab.tables.delimited import read_delimited
from hebb_lab.tables.grid import Grid
from hebb_lab.tables.isolation import apart
from hebb_lab.tables.layout import find_body
from hebb_lab.tables.limits import MAX_BYTES, check_bytes, check_shape
from hebb_lab.tables.npy import read_npy
from hebb_lab.tables.options import Progress, ReadOptions, TableError
from hebb_lab.tables.packed import read_matlab, read_npz
from hebb_lab.tables.parts import with_parts
from hebb_lab.tables.ranges import listed, read_spans
from hebb_lab.tables.reading import Parsed, Reading, select, ticked
from hebb_lab.tables.workbook import read_workbook

_AUTOMATIC = ReadOptions()
_GZIP = b"\x1f\x8b"
_PACKED = {
    rb"PK\x03\x04.{26}[^\0]{1,300}?\.npy": read_npz,  # a ZIP archive, and the first name in it
    rb"PK\x03\x04|\xd0\xcf\x11\xe0": read_workbook,
    # The oldest version has no mark but five integers, of which the fourth is 0 or 1, and a name.
    rb".{124}(\0[\1\2]IM|[\1\2]\0MI)|MATLAB \d\.\d MAT-file|"
    rb"(?!\0{12})(.\0\0\0|\0\0[\3\4].).{8}[\0\1]\0\0[\0\1].{4}[A-Za-z]": read_matlab,
}
_UNSUPPORTED = {
    _GZIP: "gzipped twice",
    b"\xfd7zXZ": "compressed, but not with gzip",
    b"\x89HDF": "in HDF5 format",
    b"%PDF": "a PDF",
    b"{\\rtf": "rich text (RTF). In TextEdit, choose Make Plain Text in the Format menu first",
    b"PAR1": "in Parquet format",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    **{bytes([0x80, protocol]): "a pickle, which is never loaded" for protocol in (2, 3, 4, 5)},
}


def read_table(
    content: bytes, name: str, options: ReadOptions = _AUTOMATIC, progress: Progress | None = None
) -> Reading:
    """Read delimited text, a workbook, NPY, NPZ or MAT, gzipped or not, or raise `TableError`.

    `progress` is called often with the fraction done; whatever it raises ends the reading.
    """
    check_bytes(len(content))
    progress = progress or (lambda _: None)
    task = partial(read_here, content, name, options)
    return apart(task, progress) if is_packed(content) else task(progress)


def read_file(
    path: str | Path, options: ReadOptions = _AUTOMATIC, progress: Progress | None = None
) -> Reading:
    """`read_table` for a file on disk, whose size is checked before it is read."""
    path = Path(path)
    try:
        check_bytes(path.stat().st_size)
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)  # a pipe has no size to check
    except OSError as error:
        raise TableError(f"Cannot read {str(path)!r}: {error.strerror}.") from None
    return read_table(content, path.name, options, progress)


def is_packed(content: bytes) -> bool:
    """Whether opening the file could crash or exhaust the process that does it."""
    return content.startswith(_GZIP) or any(re.match(mark, content, re.S) for mark in _PACKED)


def read_here(
    source: bytes | Grid,
    name: str,
    options: ReadOptions,
    progress: Progress,
    ticks: Mapping[int, bool] | None = None,
) -> Reading:
    """`read_table` in this process, from the file's bytes or an earlier reading's cells.

    `ticks` take the place of the option `columns`, as `ticked` says.
    """
    options = replace(options, columns=()) if ticks else options
    if isinstance(cells := source, bytes):
        cells = _open(cells, options, lambda done: progress(0.8 * done))
    try:
        _check_places(cells, options)
        body = find_body(cells, options)
        progress(0.8)
        skipped = listed(options.skip_columns, body.places)
        body = replace(body, grid=settle_decimals(body.grid, options.decimal, skipped))
        if options.transpose:
            body = transposed(body, cells, options)
        check_shape(*body.grid.codes.shape)
        columns = describe(body, options, lambda done: progress(0.8 + 0.1 * done))
        parsed = Parsed(name, body, columns, cells)
        options = replace(options, columns=ticked(parsed, ticks)) if ticks else options
        reading = select(parsed, options)
    except TableError as error:
        if len(cells.parts) > 1:
            error = with_parts(error, cells.notes[0], cells.parts, cells.sheets)
        error.option = error.option or ("input_axes" if len(cells.shape) > 2 else None)
        error.cells = cells
        raise error from None
    progress(1.0)
    return reading


def _open(content: bytes, options: ReadOptions, progress: Progress) -> Grid:
    if content.startswith(_GZIP):
        content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_BYTES + 1)
        check_bytes(len(content), "unpacks to more")
    if content.startswith(b"\x93NUMPY"):
        return read_npy(content, options)
    for magic, what in _UNSUPPORTED.items():
        if content.startswith(magic):
            raise TableError(f"The file is {what}. Save the table as CSV, XLSX, NPY or MAT.")
    readers = (read for mark, read in _PACKED.items() if re.match(mark, content, re.S))
    return next(readers, read_delimited)(content, options, progress)


def _check_places(cells: Grid, options: ReadOptions) -> None:
    """A range may run past the file's end, but one that lies wholly outside it is a mistake."""
    for what, last in ("rows", cells.lines[-1]), ("columns", cells.codes.shape[1]):
        for name in f"skip_{what}", f"keep_{what}":
            for first, *_ in (span[:1] for span in read_spans(getattr(options, name))):
                if not 1 <= first <= last:
                    raise TableError(f"{name} has {first}, but the {what} are 1 to {last}.", name)
