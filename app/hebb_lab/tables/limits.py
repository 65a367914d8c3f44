"""How large a file may be."""

from hebb_core.data.values import MAX_COLUMNS
from hebb_lab.tables.options import ReadOptions, TableError

MAX_BYTES = 25 * 2**20
MAX_ROWS = 200_000
MAX_CELLS = MAX_BYTES // 2  # a digit and a separator each, so any full text file fits
MAX_UNPACKED_BYTES = 250 * 2**20
MAX_PART_BYTES = 25 * 2**20  # what a workbook reader must hold at once: a row, or all the text
MARGIN = 100  # rows or columns around a table that do not count until the table has been found


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise TableError(f"The file is larger than the limit of {MAX_BYTES >> 20} MB.")


def check_unpacked(size: int) -> None:
    if size > MAX_BYTES:
        raise TableError(
            f"The file unpacks to more than the limit of {MAX_BYTES >> 20} MB. Save a part of it."
        )


def check_shape(rows: int, columns: int, options: ReadOptions, margin: int = 0) -> None:
    """Refuses a table of at least these rows and columns, as they lie in the file.

    Where the user chooses among the columns, the limit on columns applies to those chosen.
    """
    if options.transpose:
        rows, columns = columns, rows
    table = "Transposed, the table" if options.transpose else "The table"
    if rows > MAX_ROWS + margin:
        raise TableError(f"{table} has more than the limit of {MAX_ROWS:,} rows.")
    if columns > MAX_ROWS + margin:
        raise TableError(f"{table} has more than the limit of {MAX_ROWS:,} columns to choose from.")
    if columns > MAX_COLUMNS + margin and options.columns is None:
        turn = (
            "Turn off transpose"
            if options.transpose
            else "If the samples are in columns, as in a matrix of neurons by time, transpose"
        )
        raise TableError(
            f"{table} has more than the limit of {MAX_COLUMNS:,} columns. {turn}; "
            "or set columns to some of them, such as 1-100.",
            "transpose",
        )
    if rows * columns > MAX_CELLS + margin * MAX_COLUMNS:
        raise TableError(f"{table} has more than the limit of {MAX_CELLS:,} cells.")
