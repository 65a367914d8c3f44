"""Cells typed far from a workbook's table. The parser takes 32 bytes for each cell on the way."""

import re
from collections.abc import Iterator
from itertools import product
from string import ascii_uppercase

import numpy as np

from hebb_lab.tables.extent import reach

Cell = tuple[int, int, int, int]  # its row and column from 0, and where its bytes begin and end
_LETTERS = ["".join(name) for n in (1, 2, 3) for name in product(ascii_uppercase, repeat=n)]
_COLUMNS = {name.encode(): index for index, name in enumerate(_LETTERS)}
_SEARCHED = 2**22  # bytes of a sheet. More would slow the reading of every large table.
_HARMLESS = 10**6  # cells


def without_strays(name: str, sheet: bytes) -> tuple[bytes, list[str]]:
    """One sheet of an XLSX, XLSB or ODS archive, and the cells, such as ZZ9000, cut out of it."""
    stated = re.search(rb'<dimension ref="\w+:([A-Z]{1,3})(\d+)', sheet[:2000])
    if len(sheet) > max(_SEARCHED, _COLUMNS[stated[1]] * int(stated[2]) if stated else 0):
        return sheet, []
    find = _of_xlsb if name.endswith(".bin") else _of_ods if name == "content.xml" else _of_xlsx
    cells = np.array(list(find(sheet)), np.int64).reshape(-1, 4)
    if np.prod(cells[:, :2].max(axis=0, initial=0) + 1.0) < max(_HARMLESS, 20 * len(cells)):
        return sheet, []
    ends = [reach(*np.unique(places, return_counts=True)) for places in cells.T[:2]]
    far = cells[(cells[:, :2] >= ends).any(axis=1)]
    kept = np.array([0, *far[:, 2:].flat, len(sheet)]).reshape(-1, 2)
    names = [f"{_LETTERS[column]}{row + 1}" for row, column in far[:, :2]]
    return b"".join(sheet[start:end] for start, end in kept), names


def _of_xlsx(sheet: bytes) -> Iterator[Cell]:
    for cell in re.finditer(rb'(?s)<c\b[^>]*? r="([A-Z]{1,3})(\d+)"[^>/]*>.*?</c>', sheet):
        yield int(cell[2]) - 1, _COLUMNS[cell[1]], *cell.span()


def _of_ods(sheet: bytes) -> Iterator[Cell]:
    """Its cells have no addresses, so they are counted, with their repeats."""
    row = following = column = 0
    tags = rb"(?s)<table:table-row\b[^>]*|<(table:[a-z-]*table-cell)\b[^>]*?(?:/>|>.*?</\1>)"
    for tag in re.finditer(tags, sheet):
        repeats = re.match(rb'[^>]*-repeated="(\d+)', tag[0])
        count = int(repeats[1]) if repeats else 1
        if not tag[1]:
            row, following, column = following, following + count, 0
            continue
        if b"value-type" in tag[0]:
            yield row, column, *tag.span()
        column += count


def _of_xlsb(sheet: bytes) -> Iterator[Cell]:
    """A record has a type and a size, in seven bits a byte. Type 0 is a row, and 2 to 11 values."""
    head, row, end = re.compile(rb"([\x80-\xff]?[\0-\x7f])([\x80-\xff]{0,3}[\0-\x7f])"), 0, 0
    while record := head.match(sheet, end):
        end = record.end() + sum(byte % 128 << 7 * n for n, byte in enumerate(record[2]))
        place = int.from_bytes(sheet[record.end() : record.end() + 4], "little")
        if record[1] == b"\0":
            row = place
        elif 2 <= record[1][0] <= 11:
            yield row, place, record.start(), end
