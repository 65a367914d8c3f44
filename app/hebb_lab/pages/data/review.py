"""An uploaded file before the network learns from it: what was read, and how to read it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from hebb_lab.pages.data.column_list import ColumnList
from hebb_lab.server.jobs import Job, Jobs
from hebb_lab.tables import Reading, ReadOptions, TableError, read_table
from hebb_lab.tables.option_texts import MENUS, read_option

JOB = "reading"


@dataclass(frozen=True)
class File:
    name: str
    content: bytes = field(repr=False)
    options: ReadOptions


@dataclass(frozen=True)
class Problem:
    """A `TableError` without its traceback, which would keep the reader's arrays alive."""

    message: str
    option: str | None = None


class Review:
    """Reads the file again, in a job, whenever the visitor changes how.

    `give_up` is told why, if reading is cancelled with nothing to go back to, or no option
    could mend the file.
    """

    def __init__(self, file: File, jobs: Jobs, give_up: Callable[[str], None]) -> None:
        self.file, self._jobs, self._give_up = file, jobs, give_up
        self.reading: Reading | None = None
        self.problem: Problem | None = None
        self.refusal = ""
        self.sheets: dict[str, str] = {}  # a menu, like those in MENUS
        self.list = ColumnList()
        self._read()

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
        self.reading, self.problem, self.list = None, None, ColumnList()
        self._choose(columns=None, **options)

    def _choose(self, **options: Any) -> None:
        self.file = replace(self.file, options=replace(self.file.options, **options))
        self._read()

    def _read(self) -> None:
        task = partial(_attempt, self.file, self.reading)
        self._jobs.start(JOB, "Reading the file", task, self._finish, stopped=self._stopped)

    def _finish(self, result: Reading | Problem) -> None:
        self.problem = result if isinstance(result, Problem) else None
        if isinstance(result, Reading):
            self.reading, self.sheets = result, {name: name for name in result.sheets}
            self.list.show(result.columns)
        elif result.option is None and self.file.options == ReadOptions():
            self._give_up(result.message)

    def _stopped(self) -> None:
        if self.reading is None:
            self._give_up("Reading it was stopped.")
        else:
            self.file = replace(self.file, options=self.reading.options)
            self._finish(self.reading)


def _attempt(file: File, earlier: Reading | None, job: Job) -> Reading | Problem:
    try:
        if earlier is not None:
            return earlier.choose(file.options.columns, standardise=file.options.standardise)
        return read_table(file.content, file.name, file.options, job.progress)
    except TableError as error:
        return Problem(str(error), error.option)
