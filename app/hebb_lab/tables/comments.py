"""Lines of a text file that begin with # or %."""

import re
from collections.abc import Callable
from itertools import islice
from statistics import mode

from hebb_lab.tables.cells import PLAIN, classify

MARKED = re.compile(r"\s*[#%]")
_GLUED = re.compile(r"\s*[#%][^\s#%]")
_PROSE = re.compile(r"[:=]\s|\s=|[.:]$")
_NUMERAL = re.compile(r"\W*\d")
_MOST_NAME_LINES = 3


def blank_comments(lines: list[str], split: Callable[[str], list[str]]) -> int:
    """Empties the comments among `lines`, and counts them. `split` gives a line's cells.

    Two kinds of marked line stay, if they have a cell for each column: a sample whose first cell is
    such as #N/A or #12, and names just above the table, which is where numpy.savetxt puts them.
    """
    marked = _marked(lines)
    if not marked:
        return 0
    plain = (n for n, line in enumerate(lines) if line.strip() and not MARKED.match(line))
    rows = list(islice(plain, 30))
    width = mode(len(split(lines[row])) for row in reversed(rows or marked[-30:]))
    above = [row for row in marked if row < (rows or marked[-1:])[0]][-_MOST_NAME_LINES:]
    count = 0
    for row in marked:
        line = lines[row].strip()
        if _GLUED.match(line):
            cells = split(line)
            if len(cells) == width and (width == 1 or any(map(_NUMERAL.match, cells[1:]))):
                continue
        if row in above and not _PROSE.search(line) and _are_names(line, split, width):
            continue
        lines[row], count = "", count + 1
    return count


def _marked(lines: list[str]) -> list[int]:
    """The marked lines, apart from those inside a quoted cell."""
    found, quoted = [], False
    for row, line in enumerate(lines):
        if not quoted and MARKED.match(line):
            found.append(row)
        elif line.count('"') % 2:
            quoted = not quoted
    return found


def _are_names(line: str, split: Callable[[str], list[str]], width: int) -> bool:
    """Whether the line has a cell for each column, and these are all words or all numbers."""
    cells = split(line.lstrip("#% "))
    numbers = classify([cell.strip() for cell in cells[1:]])[0] >= PLAIN
    fits = len(cells) == width or (len(split(line)) == width and line[1:2] != " ")
    return bool(fits and re.search(r"\w", line) and (numbers.all() or not numbers.any()))
