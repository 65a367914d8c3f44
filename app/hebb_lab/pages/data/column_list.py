"""The list in which a visitor ticks columns. A file may have thousands, so it has pages."""

from collections.abc import Iterable
from dataclasses import dataclass

from hebb_lab.tables import MAX_COLUMNS, Column
from hebb_lab.tables.ranges import as_ranges, read_spans, spell_ranges

PAGE = 40


@dataclass
class ColumnList:
    """Columns go by their numbers, from 1. With no `columns`, the file has not been read yet."""

    columns: tuple[Column, ...] = ()
    ticked: frozenset[int] = frozenset()
    search: str = ""
    start: int = 0

    def show(self, columns: tuple[Column, ...]) -> None:
        self.columns = columns
        self.ticked = frozenset(n for n, column in enumerate(columns, start=1) if column.used)

    def find(self, text: str) -> None:
        self.search, self.start = text.strip()[:100], 0

    def turn(self, pages: int) -> None:
        if 0 <= self.start + pages * PAGE < len(self.found):
            self.start += pages * PAGE

    def tick(self, numbers: Iterable[int], on: bool) -> None:
        usable = {n for n in numbers if 0 < n <= len(self.columns) and self.columns[n - 1].usable}
        self.ticked = self.ticked | usable if on else self.ticked - usable

    def type(self, text: str) -> None:
        spans, count = read_spans(as_ranges(text[:20_000], "columns")), len(self.columns)
        if sum(map(len, spans)) > MAX_COLUMNS:
            raise ValueError(f"columns can list {MAX_COLUMNS:,} at most")
        numbers = [number for span in spans for number in span]
        if not count:
            self.ticked = frozenset(numbers)
        elif beyond := [number for number in numbers if not 1 <= number <= count]:
            raise ValueError(f"there is no column {beyond[0]}: they go from 1 to {count:,}")
        else:
            self.ticked = frozenset()
            self.tick(numbers, True)

    @property
    def found(self) -> list[int]:
        wanted = self.search.casefold()
        return [n for n, each in enumerate(self.columns, start=1) if wanted in each.name.casefold()]

    @property
    def page(self) -> list[tuple[int, Column]]:
        return [(n, self.columns[n - 1]) for n in self.found[self.start : self.start + PAGE]]

    @property
    def ranges(self) -> str:
        return spell_ranges(sorted(self.ticked)).replace(",", ", ")

    @property
    def choice(self) -> tuple[str, ...]:
        """The ticks for `ReadOptions`, as ranges. One that is also a name is spelt out in names."""
        names = {column.name for column in self.columns}
        choice = []
        for run in filter(None, self.ranges.split(", ")):
            if run not in names:
                choice.append(run)
            else:
                choice += [self.columns[number - 1].name for number in read_spans(run)[0]]
        return tuple(choice)
