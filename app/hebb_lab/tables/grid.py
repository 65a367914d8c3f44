"""A file's cells in a compact rectangle, whatever format they came in."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, count

import numpy as np
from numpy.typing import NDArray

from hebb_core.arrays import Array
from hebb_lab.tables.cells import EMPTY, PLAIN, Kinds, classify
from hebb_lab.tables.limits import MARGIN, check_shape
from hebb_lab.tables.options import Progress, ReadOptions, TableError

Indices = NDArray[np.integer]
Row = tuple[int, Sequence[str | float]]  # the line in the file, from 1, and its cells

_BLOCK_CELLS = 30_000  # some tens of milliseconds of work


@dataclass(frozen=True, eq=False)
class Grid:
    """Each cell is an index into `kinds`, `values` and `words`, so repeats cost four bytes."""

    codes: Indices  # (rows, columns), without the empty rows
    kinds: Kinds
    values: Array
    words: np.ndarray | None  # None where the file holds numbers only
    lines: Indices  # (rows,) where each row is in the file, from 1
    lengths: Indices  # (rows,) how many cells each row was written with
    place: str = "row"  # what the user calls one of `lines`
    separator: str | None = None
    notes: tuple[str, ...] = ()
    sheets: tuple[str, ...] = ()

    def text(self, row: int, column: int) -> str:
        code = self.codes[row, column]
        return f"{self.values[code]:.10g}" if self.words is None else str(self.words[code])

    def where(self, row: int) -> str:
        return f"{self.place} {self.lines[row]}"

    def take(self, rows: Indices) -> "Grid":
        return replace(
            self, codes=self.codes[rows], lines=self.lines[rows], lengths=self.lengths[rows]
        )


def collect(rows: Iterable[Row], options: ReadOptions, progress: Progress, last_line: int) -> Grid:
    """Reads rows a block at a time, and stops as soon as they pass a limit."""
    blocks, kinds, values, words = [], [], [], []
    lines: list[int] = []
    lengths: list[int] = []
    known = width = 0
    for block in _blocks(rows):
        sizes = np.array([len(cells) for _, cells in block])
        # Code 0 is the empty cell, which also pads short rows.
        index: dict[str | float, int] = defaultdict(count(1).__next__, {"": 0})
        flat = chain.from_iterable(cells for _, cells in block)
        codes = np.zeros((len(block), sizes.max()), np.int32)
        codes[np.arange(sizes.max()) < sizes[:, None]] = list(map(index.__getitem__, flat))
        texts = [str(cell).strip() for cell in index]
        kind, value = classify(texts)
        kind[np.array([type(cell) is not str for cell in index]) & (kind > PLAIN)] = PLAIN

        filled = kind[codes] != EMPTY
        kept = np.flatnonzero(filled.any(axis=1))
        if len(kept):
            extent = np.flatnonzero(filled.any(axis=0))[-1] + 1
            width = max(width, extent)
            check_shape(len(lines) + len(kept), width, options, MARGIN)
            blocks.append(codes[kept, :extent] + known)
            lines += [block[row][0] for row in kept.tolist()]
            lengths += sizes[kept].tolist()
            kinds.append(kind)
            values.append(value)
            words.append(np.array(texts, dtype=np.dtypes.StringDType()))
            known += len(texts)
        progress(min(1.0, block[-1][0] / max(1, last_line)))
    if not lines:
        raise TableError("The file is empty.")
    codes = np.zeros((len(lines), width), np.int32)
    top = 0
    for part in blocks:
        codes[top : top + len(part), : part.shape[1]] = part
        top += len(part)
    return Grid(
        codes,
        np.concatenate(kinds),
        np.concatenate(values),
        np.concatenate(words),
        np.array(lines),
        np.array(lengths),
    )


def _blocks(rows: Iterable[Row]) -> Iterator[list[Row]]:
    block: list[Row] = []
    widest = 0
    for row in rows:
        if len(row[1]) > widest:
            widest = len(row[1])
        # Cut before a wide row, so that it cannot widen thousands of narrow ones.
        if block and (len(block) + 1) * (widest + 2) > _BLOCK_CELLS:
            yield block
            block, widest = [], len(row[1])
        block.append(row)
    if block:
        yield block
