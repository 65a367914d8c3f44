"""A file's cells in a compact rectangle, whatever format they came in."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, compress, count, groupby, tee

import numpy as np
from numpy.typing import NDArray

from hebb_core.arrays import Array
from hebb_lab.tables.cells import EMPTY, MISSING, PLAIN, Kinds, classify
from hebb_lab.tables.limits import MARGIN, check_shape
from hebb_lab.tables.options import Part, Progress, TableError

Indices = NDArray[np.integer]
Row = tuple[int, Sequence[str | float]]  # the line in the file, from 1, and its cells

_BLOCK_CELLS = 30_000  # some tens of milliseconds of work


@dataclass(frozen=True, eq=False)
class Words:
    """Millions of texts in one string, which passes from one process to another at once."""

    joined: str
    bounds: Indices

    def __getitem__(self, code: int) -> str:
        return self.joined[self.bounds[code] : self.bounds[code + 1]]


@dataclass(frozen=True, eq=False)
class Grid:
    """Each cell is an index into `kinds`, `values` and `words`, so repeats cost four bytes."""

    codes: Indices  # (rows, columns), without the empty rows
    kinds: Kinds
    values: Array
    words: Words | None  # None for an array. A number that a workbook stores has no word.
    lines: Indices  # (rows,) where each row is in the file, from 1
    lengths: Indices  # (rows,) how many cells each row was written with
    place: str = "row"  # what the user calls one of `lines`
    separator: str | None = None
    notes: tuple[str, ...] = ()
    sheets: tuple[str, ...] = ()  # the parts that can be chosen by their position
    cautions: tuple[str, ...] = ()
    parts: tuple[Part, ...] = ()  # all the file's sheets or arrays
    part: str = ""  # the name of this one
    # The rest describes an array: its named fields, its own shape, and the axes within a row.
    names: tuple[str, ...] | None = None
    shape: tuple[int, ...] = ()
    input_axes: str = ""
    image_shape: tuple[int, int] | None = None

    @property
    def nbytes(self) -> int:
        size, words = self.codes.nbytes + self.kinds.nbytes + self.values.nbytes, self.words
        return size + (len(words.joined) + words.bounds.nbytes if isinstance(words, Words) else 0)

    def text(self, row: int, column: int) -> str:
        code = self.codes[row, column]
        if self.words is None:
            return f"{self.values[code]:.10g}"
        word = self.words[code]
        return word if word or not self.kinds[code] else str(self.values[code]).removesuffix(".0")

    def where(self, row: int) -> str:
        return f"{self.place} {self.lines[row]}"

    def take(self, rows: Indices | slice) -> "Grid":
        lines, lengths = self.lines[rows], self.lengths[rows]
        return replace(self, codes=self.codes[rows], lines=lines, lengths=lengths)


def collect(rows: Iterable[Row], progress: Progress, last_line: int) -> Grid:
    """Reads rows a block at a time, and stops as soon as they pass a limit."""
    blocks, words = [], []
    height = width = known = 0
    for block in _blocks(rows):
        lines, lengths = np.array([(line, len(cells)) for line, cells in block]).T
        # Code 0 is the empty cell, which also pads short rows.
        index: dict[str | float, int] = defaultdict(count(1).__next__, {"": 0})
        codes = np.array([index[cell] for _, cells in block for cell in cells], np.int32)
        texts = [cell.strip() if isinstance(cell, str) else "" for cell in index]
        values = np.array([np.nan if isinstance(cell, str) else cell for cell in index])
        kinds = np.where(np.isfinite(values), np.uint8(PLAIN), np.uint8(MISSING))
        written = np.array([isinstance(cell, str) for cell in index])
        kinds[written], values[written] = classify(list(compress(texts, written.tolist())))

        filled = np.flatnonzero(kinds[codes] != EMPTY)
        row = np.searchsorted(ends := np.cumsum(lengths), filled, side="right")
        column = filled - (ends - lengths)[row]
        kept, row = np.unique(row, return_inverse=True)
        cells = np.array([row + height, column, codes[filled] + known], np.int32).T
        letters = np.fromiter(map(len, texts), np.int32)
        blocks.append((cells, kinds, values, letters, lines[kept], lengths[kept]))
        words.append("".join(texts))
        height, known = height + len(kept), known + len(texts)
        check_shape(height, width := max(width, column.max(initial=0) + 1), MARGIN)
        progress(min(1.0, lines[-1] / max(1, last_line)))
    if not height:
        raise TableError("The file is empty.")
    codes = np.zeros((height, width), np.int32)
    for cells, *_ in blocks:
        codes[cells[:, 0], cells[:, 1]] = cells[:, 2]
    _, *pieces = zip(*blocks, strict=True)
    kinds, values, letters, lines, lengths = map(np.concatenate, pieces)
    text = Words("".join(words), np.cumsum(np.append(0, letters), dtype=np.int32))
    return Grid(codes, kinds, values, text, lines, lengths)


def _blocks(rows: Iterable[Row]) -> Iterator[list[Row]]:
    rows, sizes = tee(rows)
    totals = accumulate(len(cells) + 2 for _, cells in sizes)
    return (list(block) for _, block in groupby(rows, lambda _: next(totals) // _BLOCK_CELLS))
