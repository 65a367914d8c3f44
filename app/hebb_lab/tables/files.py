"""Reading a user's file: the format is told from its first bytes, not from its name."""

from dataclasses import replace
from pathlib import Path

from hebb_lab.tables.columns import describe, transposed
from hebb_lab.tables.decimals import settle_decimals
from hebb_lab.tables.delimited import read_delimited
from hebb_lab.tables.isolation import unpack_apart
from hebb_lab.tables.layout import Body, find_body
from hebb_lab.tables.limits import MAX_BYTES, check_bytes, check_shape
from hebb_lab.tables.npy import read_npy
from hebb_lab.tables.options import Progress, ReadOptions, TableError
from hebb_lab.tables.packed import Unpacked, packing_of
from hebb_lab.tables.reading import Parsed, Reading, select
from hebb_lab.tables.workbook import read_workbook

_AUTOMATIC = ReadOptions()
_UNSUPPORTED = {
    b"\xd0\xcf\x11\xe0": "an old XLS workbook, or one with a password",
    b"\x1f\x8b": "gzipped twice",
    b"\xfd7zXZ": "compressed, but not with gzip",
    b"\x89HDF": "in HDF5 format",
    b"%PDF": "a PDF",
    b"PAR1": "in Parquet format",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    **{bytes([0x80, protocol]): "a pickle, which is never loaded" for protocol in (2, 3, 4, 5)},
}


def read_table(
    content: bytes,
    name: str,
    options: ReadOptions = _AUTOMATIC,
    progress: Progress | None = None,
) -> Reading:
    """Read delimited text, XLSX, NPY, NPZ or MAT, gzipped or not, or raise `TableError`.

    `progress` is called often with the fraction done; whatever it raises ends the reading.
    """
    check_bytes(len(content))

    def stage(start: float, end: float) -> Progress:
        return lambda done: progress(start + done * (end - start)) if progress else None

    file = _unpacked(content, options, stage(0.0, 0.0))
    try:
        body = _body(file, options, stage(0.0, 0.8))
        stage(0.8, 0.8)(0)
        body = replace(body, grid=settle_decimals(body.grid, options.decimal))
        if options.transpose:
            body = transposed(body)
        rows, width = body.grid.codes.shape
        check_shape(*((width, rows) if options.transpose else (rows, width)), options)
        reading = select(Parsed(name, body, describe(body, stage(0.8, 0.9))), options)
    except TableError as error:
        if len(file.sheets) < 2:
            raise
        raise TableError(
            " ".join([str(error), *file.notes]), error.option or "sheet", file.sheets
        ) from None
    stage(1.0, 1.0)(0)
    return reading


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


def _unpacked(content: bytes, options: ReadOptions, progress: Progress) -> Unpacked:
    """The file itself, or what is in it. Gzip may wrap any other format, but only once."""
    if packing_of(content) == "gzip":
        content = unpack_apart(content, None, progress).content
    if packing_of(content) in ("NPZ", "MATLAB"):
        return unpack_apart(content, options.sheet, progress)
    return Unpacked(content)


def _body(file: Unpacked, options: ReadOptions, progress: Progress) -> Body:
    content = file.content
    if content.startswith(b"\x93NUMPY"):
        body = read_npy(content, options)
        return replace(body, grid=replace(body.grid, notes=file.notes, sheets=file.sheets))
    for magic, what in _UNSUPPORTED.items():
        if content.startswith(magic):
            raise TableError(f"The file is {what}. Save the table as CSV, XLSX, NPY or MAT.")
    read = read_workbook if content.startswith(b"PK\x03\x04") else read_delimited
    return find_body(read(content, options, progress), options)
