"""What a user can say about a file, and the error for a file that cannot be read."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from hebb_lab.tables.ranges import as_ranges

Progress = Callable[[float], None]

SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}
DECIMAL_MARKS = {"point": ".", "comma": ","}
DAMAGED = "The file is damaged or cut short. Save it again."
NUMBER_LISTS = ("skip_rows", "skip_columns", "keep_rows", "keep_columns", "input_axes")


@dataclass(frozen=True)
class Part:
    """A sheet of a workbook, or an array of a MAT or NPZ file, which `sheet` can name."""

    name: str
    shape: tuple[int, ...]
    reason: str = ""  # why it cannot be used, or if it can, why it is unlikely to be the data
    usable: bool = True
    may_be_data: bool = True

    @property
    def about(self) -> str:
        return "; ".join(filter(None, ["×".join(map(str, self.shape)), self.reason]))


class TableError(ValueError):
    """A file that cannot be used. The message is one line that names the cause."""

    parts: tuple[Part, ...] = ()  # the file's sheets or arrays, if they could be listed
    cells: Any = None  # the file's `Grid`, if it could be opened

    def __init__(self, message: str, option: str | None = None, sheets: Sequence[str] = ()) -> None:
        super().__init__(" ".join(message.split()))
        self.option = option  # the field of ReadOptions that would settle it, if any
        self.sheets = tuple(sheets)  # what else the file holds, if that is known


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
    # Numbers from 1, as in "1-3,7" or [1, 2, 3, 7]. They count the file as it lies, untransposed.
    skip_rows: str = ""
    skip_columns: str = ""
    keep_rows: str = ""  # which the reader would leave out by itself
    keep_columns: str = ""
    input_axes: str = ""  # those axes of an array that make up one sample

    def __post_init__(self) -> None:
        for name in NUMBER_LISTS:
            given = getattr(self, name)
            try:
                object.__setattr__(self, name, "" if given is None else as_ranges(given, name))
            except ValueError as error:
                raise TableError(f"{error}.", name) from None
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
                rule = f"{', '.join(SEPARATORS)} or one character that cannot be part of a number"
                raise TableError(f"separator must be {rule}, not {mark!r}.", "separator")
            object.__setattr__(self, "separator", mark)
