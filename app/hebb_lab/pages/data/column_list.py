"""The list in which a visitor ticks columns. A file may have thousands, so it has pages."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import compress

from hebb_lab.tables import MAX_COLUMNS, Column, Reading
from hebb_lab.tables.ranges import as_ranges, listed, read_spans, spell_ranges

PAGE = 40


@dataclass
class ColumnList:
    """Columns go by their places in the file, as in the grid. Transposed, they are its rows."""

    columns: dict[int, Column] = field(default_factory=dict)  # as the reader alone would choose
    ticked: frozenset[int] = frozenset()
    search: str = ""
    start: int = 0

    def show(self, reading: Reading | None, ticks: Mapping[int, bool], skipped: str) -> None:
        if reading:
            parsed = reading.parsed
            self.columns = dict(zip(parsed.body.places, parsed.columns, strict=True))
        if self.start >= len(self.found):
            self.start = 0
        on = [n for n, each in self.columns.items() if each.usable and ticks.get(n, each.used)]
        self.ticked = frozenset(compress(on, ~listed(skipped, on)))

    def find(self, text: str) -> None:
        self.search, self.start = text.strip()[:100], 0

    def turn(self, pages: int) -> None:
        if 0 <= self.start + pages * PAGE < len(self.found):
            self.start += pages * PAGE

    @property
    def found(self) -> list[int]:
        wanted = self.search.casefold()
        return [n for n, each in self.columns.items() if wanted in each.name.casefold()]

    @property
    def page(self) -> list[tuple[int, Column]]:
        return [(n, self.columns[n]) for n in self.found[self.start : self.start + PAGE]]

    @property
    def ranges(self) -> str:
        return spell_ranges(sorted(self.ticked)).replace(",", ", ")


def typed_ticks(text: str, axis: str, count: int) -> dict[int, bool]:
    """For each of the file's `count` rows or columns, whether the text lists it."""
    spans = read_spans(as_ranges(text[:20_000], f"the {axis}s"))
    if sum(map(len, spans)) > MAX_COLUMNS:
        raise ValueError(f"at most {MAX_COLUMNS:,} {axis}s can be used")
    numbers = [number for span in spans for number in span]
    if beyond := [number for number in numbers if not 1 <= number <= count]:
        raise ValueError(f"there is no {axis} {beyond[0]}: they go from 1 to {count:,}")
    return dict.fromkeys(range(1, count + 1), False) | dict.fromkeys(numbers, True)
