"""How large a file may be."""

from hebb_core.data.values import MAX_COLUMNS
from hebb_lab.tables.options import ReadOptions, TableError

MAX_BYTES = 25 * 2**20
MAX_ROWS = 200_000
MAX_CELLS = MAX_BYTES // 2  # a digit and a separator each, so any full text file fits
MAX_WORKBOOK_BYTES = 250 * 2**20  # unpacked
MARGIN = 100  # rows or columns around a table that do not count until the table has been found
_REMEDIES = (
    "If each row is a flattened picture, save an array of shape (count, height, width), which is "
    "shrunk to fit. If the samples are in columns, as in a matrix of neurons by time, transpose."
)


def check_bytes(size: int, verb: str = "is larger") -> None:
    if size > MAX_BYTES:
        raise TableError(f"The file {verb} than the limit of {MAX_BYTES >> 20} MB.")


def check_shape(rows: int, columns: int, margin: int = 0) -> None:
    """Refuses a table of at least these rows and columns, whichever way round it is read."""
    for count, what in (rows, "rows"), (columns, "columns"):
        if count > MAX_ROWS + margin:
            raise TableError(f"The table has more than the limit of {MAX_ROWS:,} {what}.")
    if rows * columns > MAX_CELLS + margin * MAX_COLUMNS:
        raise TableError(f"The table has more than the limit of {MAX_CELLS:,} cells.")


def check_inputs(count: int, options: ReadOptions) -> None:
    """Refuses too many columns to learn from. Only the user knows which remedy suits the file."""
    if count > MAX_COLUMNS and options.columns is None:
        remedies = "Turn off transpose." if options.transpose else _REMEDIES
        excess = f"The table has {count:,} inputs, more than the limit of {MAX_COLUMNS:,} columns."
        raise TableError(f"{excess} {remedies} Or set columns to some, such as 1-100.", "transpose")
