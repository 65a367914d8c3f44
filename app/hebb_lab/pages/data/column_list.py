"""The list in which a visitor ticks columns. A file may have thousands, so it has pages."""

from collections.abc import Iterable
from dataclasses import dataclass

from hebb_lab.tables import Column
from hebb_lab.tables.ranges import read_ranges, spell_ranges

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
        numbers, count = read_ranges(text), len(self.columns)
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
        """For `ReadOptions`, in ranges. A name wins there, so no number may be a column's name."""
        names = {column.name for column in self.columns}
        choice = []
        for run in filter(None, self.ranges.split(", ")):
            if run not in names:
                choice.append(run)
            else:
                choice += [self.columns[number - 1].name for number in read_ranges(run)]
        return tuple(choice)
