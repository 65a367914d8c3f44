"""What a user can say about a file, and the error for a file that cannot be read."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from hebb_core.phrases import listing

Progress = Callable[[float], None]

SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}
DECIMAL_MARKS = {"point": ".", "comma": ","}


class TableError(ValueError):
    """A file that cannot be used. The message is one line that names the cause."""

    def __init__(
        self, message: str, option: str | None = None, sheets: tuple[str, ...] = ()
    ) -> None:
        super().__init__(" ".join(message.split()))
        self.option = option  # the field of ReadOptions that would settle it, if any
        self.sheets = sheets  # what else the file holds, if that is known


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file. None means: work it out from the file."""

    columns: tuple[str, ...] | None = None  # names, positions from 1, or ranges such as 2-5
    transpose: bool = False
    standardise: bool = False
    header: bool | None = None
    decimal: str | None = None  # "." or ",", or a name in DECIMAL_MARKS
    separator: str | None = None  # one character, or a name in SEPARATORS
    encoding: str | None = None
    sheet: str | None = None  # of a workbook, or an array of several: its name or position from 1

    def __post_init__(self) -> None:
        if self.columns is not None:
            columns = [self.columns] if isinstance(self.columns, str) else self.columns
            object.__setattr__(self, "columns", tuple(map(str, columns)))
        if self.header not in (None, True, False):
            raise TableError(f"header must be True or False, not {self.header!r}.", "header")
        if self.decimal is not None:
            mark = DECIMAL_MARKS.get(self.decimal, self.decimal)
            if mark not in DECIMAL_MARKS.values():
                raise TableError(f"decimal must be point or comma, not {mark!r}.", "decimal")
            object.__setattr__(self, "decimal", mark)
        if self.separator is not None:
            mark = {**SEPARATORS, "\\t": "\t"}.get(self.separator, self.separator)
            if len(mark) != 1 or mark.isalnum() or mark in '"\r\n\0.+-':
                raise TableError(
                    f"separator must be {', '.join(SEPARATORS)} or one character that cannot be "
                    f"part of a number, not {mark!r}.",
                    "separator",
                )
            object.__setattr__(self, "separator", mark)


def sheet_index(names: Sequence[str], wanted: str, noun: str = "sheet") -> int:
    """Where the sheet of that name, or else of that position, is among `names`."""
    for labels in (list(names), [str(position + 1) for position in range(len(names))]):
        if str(wanted) in labels:
            return labels.index(str(wanted))
    raise TableError(f"There is no {noun} {wanted!r}, only {listing(names)}.", "sheet")
