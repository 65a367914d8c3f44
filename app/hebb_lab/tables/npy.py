"""An array of any number of axes as a grid, and NumPy's NPY files, without ever unpickling."""

import io
import math
from dataclasses import replace
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy
from numpy.lib.recfunctions import structured_to_unstructured

from hebb_lab.tables.cells import MISSING, PLAIN
from hebb_lab.tables.grid import Grid
from hebb_lab.tables.limits import MAX_BYTES, MAX_CELLS, MAX_COLUMNS, check_shape
from hebb_lab.tables.options import ReadOptions, TableError
from hebb_lab.tables.ranges import listed, read_spans, spell_ranges

_KINDS = {"U": "text", "S": "text", "c": "complex, not just real numbers"}


def outline(file: IO[bytes]) -> np.ndarray:
    """An array with the shape and the type that the file's header gives, which takes no memory."""
    try:
        first = npy.read_magic(file) == (1, 0)
        shape, _, dtype = (npy.read_array_header_1_0 if first else npy.read_array_header_2_0)(file)
        return np.broadcast_to(np.zeros((), dtype), shape)
    except Exception as error:  # the header is Python source, and its parser has many errors
        raise TableError("The array's header is damaged.") from error


def fault_of(array: Any) -> str:
    """Why a dense or sparse array cannot be learned from, or nothing if it can."""
    dtype, size = array.dtype, math.prod(array.shape)
    if dtype.hasobject:
        return "pickled objects, which are never loaded"
    for each in [dtype[name] for name in dtype.names] if dtype.names else [dtype]:
        if each.kind not in "biuf":
            return _KINDS.get(each.kind, f"{str(each)[:40]}, not just real numbers")
    if size < 2:
        return "a single number" if size else "empty"
    if not isinstance(array, np.ndarray):
        return f"more than the limit of {MAX_CELLS:,} cells" * (size > MAX_CELLS)
    return f"unpacks to more than the limit of {MAX_BYTES >> 20} MB" * (array.nbytes > MAX_BYTES)


def read_npy(content: bytes, options: ReadOptions) -> Grid:
    array = outline(file := io.BytesIO(content))
    if array.ndim == 2:
        check_shape(*array.shape)
    promised, present = array.nbytes, len(content) - file.tell()
    if promised != present and not array.dtype.hasobject:
        raise TableError(f"The header promises {promised:,} bytes, but {present:,} follow.")
    if fault := fault_of(array):
        raise TableError(f"The array of shape {array.shape} cannot be used: {fault}.")
    return array_grid(np.load(io.BytesIO(content), allow_pickle=False), options)


@np.errstate(over="ignore", invalid="ignore")
def array_grid(array: np.ndarray, options: ReadOptions, counts_last: bool = False) -> Grid:
    """Without `input_axes`, the first axis counts the samples, or the last if `counts_last`."""
    names = array.dtype.names if array.ndim == 1 else None
    if array.dtype.names:
        array = structured_to_unstructured(array, dtype=np.dtype(np.float64))
    shape, axes = array.shape, np.arange(1, array.ndim + 1)
    inner = axes != (array.ndim if counts_last else 1)
    if options.input_axes:
        inner, spans = listed(options.input_axes, axes), read_spans(options.input_axes)
        if inner.all() or spans[0][0] < 1 or spans[-1][-1] > array.ndim:
            rule = f"input_axes must name some of the array's axes, from 1 to {array.ndim}"
            raise TableError(f"{rule}, and leave one to count the samples.", "input_axes")
    sides = [side for side, is_inner in zip(shape, inner, strict=True) if is_inner]
    array = array.transpose(np.argsort(inner, kind="stable")).reshape(-1, *sides)
    rows, chosen, notes = len(array), spell_ranges(axes[inner].tolist()), list[str]()
    said = (_axes_note(shape, chosen, rows, options),) if len(shape) > 2 else ()
    # With fewer samples than inputs, the guess is likely enough to be wrong to need a caution.
    is_doubtful = rows**2 < array.size and not (options.input_axes or options.transpose)
    sides = [side for side in sides if side > 1] if len(sides) > 2 else sides
    image_shape = None
    if len(sides) in (2, 3) and not options.transpose:  # transposed, the pixels are samples
        array = _pictures(array.reshape(rows, *sides), notes)
        image_shape = array.shape[1], array.shape[2]
    values = array.astype(np.float64, "C").ravel()
    kinds = np.where(np.isfinite(values), np.uint8(PLAIN), np.uint8(MISSING))
    codes = np.arange(values.size, dtype=np.int32).reshape(rows, -1)
    grid = Grid(codes, kinds, values, None, np.arange(1, rows + 1), np.full(rows, codes.shape[1]))
    grid = replace(grid, names=names, shape=shape, input_axes=chosen, image_shape=image_shape)
    if is_doubtful:
        return replace(grid, notes=tuple(notes), cautions=said)
    return replace(grid, notes=(*said, *notes))


def _axes_note(shape: tuple[int, ...], chosen: str, rows: int, options: ReadOptions) -> str:
    row, column = ("row", "column") if options.transpose else ("sample", "input")
    size, ways = math.prod(shape), {str(axis): n for axis, n in enumerate(shape, start=1) if n > 1}
    others = [f"{axis} gives {size // n:,} × {n:,}" for axis, n in ways.items() if axis != chosen]
    return (
        f"Read the {'×'.join(map(str, shape))} array as {rows:,} {row}s × {size // rows:,} "
        f"{column}s, with {'axis' if chosen in ways else 'axes'} {chosen} making up one {row}. "
        f"If that is wrong, set input_axes: {', '.join(others)}."
    )


def _pictures(stack: np.ndarray, notes: list[str]) -> np.ndarray:
    """The stack as (count, height, width), within the limit, with any colours side by side."""
    if stack.ndim == 4:
        stack = np.moveaxis(stack, 3 - int(np.argmin(stack.shape[:0:-1])), 2)
        notes.append(f"Each picture's {stack.shape[2]} colours or layers lie side by side.")
    stack = stack.reshape(*stack.shape[:2], -1, stack.shape[-1])
    count, height, planes, width = stack.shape
    for block in range(1, min(max(height, width), MAX_BYTES // MAX_COLUMNS) + 1):
        if -(-height // block) * planes * -(-width // block) <= MAX_COLUMNS:
            break
    if block > 1:
        for axis in (3, 1):  # the blocks at the right and the bottom may be smaller
            starts = np.arange(0, stack.shape[axis], block)
            sizes = np.diff(starts, append=stack.shape[axis])
            stack = np.add.reduceat(stack, starts, axis=axis, dtype=np.float64)
            stack /= sizes if axis == 3 else sizes[:, None, None]
        change = f"from {height}×{width} to {stack.shape[1]}×{stack.shape[3]} pixels"
        notes.append(f"Shrunk the pictures {change} by averaging, to fit {MAX_COLUMNS:,} inputs.")
    return stack.reshape(count, stack.shape[1], -1)
