"""NumPy's NPY files, without ever unpickling."""

import io
import math
from typing import IO

import numpy as np
from numpy.lib import format as npy
from numpy.lib.recfunctions import structured_to_unstructured

from hebb_lab.tables.cells import MISSING, PLAIN
from hebb_lab.tables.grid import Grid
from hebb_lab.tables.layout import Body
from hebb_lab.tables.limits import MAX_BYTES, MAX_COLUMNS, check_shape
from hebb_lab.tables.options import ReadOptions, TableError


def read_header(file: IO[bytes]) -> tuple[tuple[int, ...], np.dtype]:
    """The shape and type of one column, a table, a table with named fields, or some pictures."""
    try:
        first = npy.read_magic(file) == (1, 0)
        header = npy.read_array_header_1_0 if first else npy.read_array_header_2_0
        shape, _, dtype = header(file)
    except Exception as error:  # the header is Python source, and its parser has many errors
        raise TableError("The array's header is damaged.") from error
    if dtype.hasobject:
        raise TableError("The array holds pickled objects, which are never loaded. Save numbers.")
    types = [dtype[name] for name in dtype.names] if dtype.names else [dtype]
    if any(each.kind not in "biuf" for each in types):
        raise TableError(f"The array holds {str(dtype)[:80]}, not just real numbers.")
    if not 1 <= len(shape) <= (1 if dtype.names else 3) or min(shape) < 1:
        raise TableError(
            f"The array's shape is {shape}; it must be (rows, columns), or (count, height, width) "
            "for grey pictures."
        )
    return shape, dtype


def read_npy(content: bytes, options: ReadOptions) -> Body:
    file = io.BytesIO(content)
    shape, dtype = read_header(file)
    rows, row_shape = shape[0], shape[1:] or (len(dtype.names) if dtype.names else 1,)
    block = 1
    if len(shape) == 3 and not options.transpose:  # transposed, the pixels are samples
        block, row_shape = _shrunk(*row_shape)
    width = math.prod(row_shape)
    check_shape(rows, width, options)
    promised, present = math.prod(shape) * dtype.itemsize, len(content) - file.tell()
    if promised != present:
        raise TableError(
            f"The array's header promises {promised:,} bytes of numbers, but {present:,} follow."
        )
    array = np.load(io.BytesIO(content), allow_pickle=False)
    if dtype.names:
        array = structured_to_unstructured(array, dtype=np.dtype(np.float64))
    with np.errstate(over="ignore", invalid="ignore"):
        values = (_averaged(array, block) if block > 1 else array).astype(np.float64, "C").ravel()
    kinds = np.where(np.isfinite(values), np.uint8(PLAIN), np.uint8(MISSING))
    codes = np.arange(values.size, dtype=np.int32).reshape(rows, width)
    grid = Grid(codes, kinds, values, None, np.arange(1, rows + 1), np.full(rows, width))
    if len(shape) < 3:
        return Body(grid, dtype.names)
    height, across = row_shape
    shrinking = (
        f"Shrunk the pictures from {shape[1]}×{shape[2]} to {height}×{across} pixels by averaging "
        f"blocks of {block}×{block}, to fit the limit of {MAX_COLUMNS:,}."
    )
    return Body(grid, None, notes=(shrinking,) * (block > 1), image_shape=(height, across))


def _shrunk(height: int, width: int) -> tuple[int, tuple[int, int]]:
    """The side of the smallest block that leaves few enough pixels, and the shape that is left."""
    for block in range(1, MAX_BYTES // MAX_COLUMNS + 1):  # no whole file needs a larger one
        shape = -(-height // block), -(-width // block)
        if math.prod(shape) <= MAX_COLUMNS:
            break
    return block, shape


def _averaged(pictures: np.ndarray, block: int) -> np.ndarray:
    """The mean of each block. Those at the right and the bottom may be smaller."""
    for axis in (2, 1):
        starts = np.arange(0, pictures.shape[axis], block)
        sizes = np.diff(starts, append=pictures.shape[axis])
        pictures = np.add.reduceat(pictures, starts, axis=axis, dtype=np.float64)
        pictures /= sizes if axis == 2 else sizes[:, None]
    return pictures
