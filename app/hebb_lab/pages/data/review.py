"""An uploaded file before the network learns from it: what was read, and how to read it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from hebb_lab.pages.data.column_list import ColumnList
from hebb_lab.sharing.jobs import Job, Jobs
from hebb_lab.sharing.limits import Claim, NoRoom, claim_upload_memory
from hebb_lab.tables import MAX_BYTES, Reading, ReadOptions, TableError, read_table
from hebb_lab.tables.option_texts import MENUS, read_option
from hebb_lab.tables.packed import packing_of

JOB = "reading"
WORK_PER_BYTE = 16  # about the memory that reading takes, for each byte of an unpacked file
PACKING = 10  # about how much a compressed file grows


@dataclass(frozen=True)
class File:
    name: str
    content: bytes = field(repr=False)
    options: ReadOptions
    claim: Claim | None = field(default=None, compare=False, repr=False)

    def read(self, job: Job, earlier: Reading | None = None) -> "Result":
        """`earlier` was read alike but for its columns and scaling. Raises `NoRoom` too."""
        is_packed = packing_of(self.content) or self.content.startswith(b"PK")
        size = min(len(self.content) * (PACKING if is_packed else 1), MAX_BYTES)
        work = claim_upload_memory(WORK_PER_BYTE * size)
        if earlier is None:
            reading = read_table(self.content, self.name, self.options, job.progress)
        else:
            reading = earlier.choose(self.options.columns, standardise=self.options.standardise)
        del work
        table = reading.table
        table_claim = claim_upload_memory(table.samples.nbytes + table.eigenvectors.nbytes)
        return Result(reading, table_claim, claim_upload_memory(reading.cell_bytes))


@dataclass(frozen=True)
class Result:
    """A reading with its share of the server's memory. Its table outlives its cells."""

    reading: Reading
    table_claim: Claim
    cells_claim: Claim


@dataclass(frozen=True)
class Problem:
    """A `TableError` without its traceback, which would keep the reader's arrays alive."""

    message: str
    option: str | None = None
    sheets: tuple[str, ...] = ()


class Review:
    """Reads the file again, in a job, whenever the visitor changes how.

    `give_up` is told why, if reading is cancelled with nothing to go back to, or no option
    could mend the file.
    """

    def __init__(self, file: File, jobs: Jobs, give_up: Callable[[str], None]) -> None:
        self.file, self._jobs, self._give_up = file, jobs, give_up
        self.result: Result | None = None
        self.problem: Problem | None = None
        self.refusal = ""
        self.sheets: dict[str, str] = {}  # a menu, like those in MENUS
        self.list = ColumnList()
        self._read()

    @property
    def reading(self) -> Reading | None:
        return self.result.reading if self.result else None

    @property
    def is_busy(self) -> bool:
        return JOB in self._jobs.running

    @property
    def is_ready(self) -> bool:
        return not self.is_busy and self.problem is None

    def act(self, name: str, value: str) -> None:
        self.refusal = ""
        if name in (*MENUS, "sheet", "transpose"):
            self._reshape(**{name: read_option(name, value)})
        elif name == "standardise":
            self._choose(standardise=read_option(name, value))
        elif name == "automatic-columns":
            self._choose(columns=None)
        elif name == "find":
            self.list.find(value)
        elif name == "turn":
            self.list.turn(1 if value == "next" else -1)
        elif name.startswith("tick-"):
            self._tick(name.removeprefix("tick-"), value)

    def _tick(self, which: str, value: str) -> None:
        if which == "typed":
            try:
                self.list.type(value)
            except ValueError as error:
                self.refusal = f"Not changed: {error}."
                return
        else:
            self.list.tick(self.list.found if which == "found" else [int(which)], value == "true")
        self._choose(columns=self.list.choice)

    def _reshape(self, **options: Any) -> None:
        """These options change what the columns are, so the choice among them starts again."""
        self.result, self.problem, self.list = None, None, ColumnList()
        self._choose(columns=None, **options)

    def _choose(self, **options: Any) -> None:
        self.file = replace(self.file, options=replace(self.file.options, **options))
        self._read()

    def _read(self) -> None:
        task = partial(_attempt, self.file, self.reading)
        self._jobs.start(JOB, "Reading the file", task, self._finish, stopped=self._stopped)

    def _finish(self, result: Result | Problem) -> None:
        if isinstance(result, Result):
            self.result, self.problem = result, None
            self.list.show(result.reading.columns)
        else:
            self.problem = result
            if result.option is None and self.file.options == ReadOptions():
                self._give_up(result.message)
        sheets = result.reading.sheets if isinstance(result, Result) else result.sheets
        self.sheets = {name: name for name in sheets} or self.sheets

    def _stopped(self) -> None:
        if self.result is None:
            self._give_up("Reading it was stopped.")
        else:
            self.file = replace(self.file, options=self.result.reading.options)
            self._finish(self.result)


def _attempt(file: File, earlier: Reading | None, job: Job) -> Result | Problem:
    try:
        return file.read(job, earlier)
    except TableError as error:
        return Problem(str(error), error.option, error.sheets)
    except NoRoom as error:
        return Problem(str(error))
