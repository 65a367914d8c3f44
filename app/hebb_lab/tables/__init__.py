"""Tables to learn from: the built-in sets and the user's own files.

`delimited`, `workbook`, `packed` or `npy` opens a file as a `grid` of cells. In it `layout` finds
the names and the samples, from the `header` to the end of their `extent`. Only then does `columns`
say what each column holds, and `reading` choose and report.
"""

from hebb_lab.tables.columns import Column
from hebb_lab.tables.datasets import BUILT_IN, built_in
from hebb_lab.tables.files import read_file, read_table
from hebb_lab.tables.layout import DroppedRows
from hebb_lab.tables.limits import MAX_BYTES, MAX_CELLS, MAX_COLUMNS, MAX_ROWS
from hebb_lab.tables.options import ReadOptions, TableError
from hebb_lab.tables.reading import Reading

__all__ = [
    "BUILT_IN",
    "MAX_BYTES",
    "MAX_CELLS",
    "MAX_COLUMNS",
    "MAX_ROWS",
    "Column",
    "DroppedRows",
    "ReadOptions",
    "Reading",
    "TableError",
    "built_in",
    "read_file",
    "read_table",
]
