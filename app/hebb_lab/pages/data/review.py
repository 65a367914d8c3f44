"""An uploaded file before the network learns from it: what was read, and how to read it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from hebb_lab.pages.data.column_list import ColumnList, typed_ticks
from hebb_lab.pages.data.file_grid import FileGrid, axes_menu, input_axis
from hebb_lab.sharing.jobs import Job, Jobs
from hebb_lab.sharing.limits import Claim, NoRoom, claim_upload_memory
from hebb_lab.sharing.turns import TURNS
from hebb_lab.tables import MAX_BYTES, Reading, ReadOptions, TableError
from hebb_lab.tables.files import is_packed, read_here
from hebb_lab.tables.grid import Grid
from hebb_lab.tables.isolation import apart
from hebb_lab.tables.option_texts import MENUS, read_option
from hebb_lab.tables.options import NUMBER_LISTS, Part
from hebb_lab.tables.ranges import listed, spell_ranges
from hebb_lab.tables.reading import ticked

JOB = "reading"
WORK_PER_BYTE = 16  # about the memory that reading takes, for each byte of an unpacked file
PACKING = 10  # about how much a compressed file grows
LARGE_FILE, LARGE_CELLS = 2**20, 2**24
"""From these sizes in bytes on, reading would hold other visitors up, so it gets a process."""
_OPENING = ("sheet", "input_axes", "separator", "encoding", "decimal")
"""The options on which a file's cells depend. With any other, the cells can be used again."""


@dataclass(frozen=True)
class File:
    name: str
    content: bytes = field(repr=False)
    options: ReadOptions
    claim: Claim | None = field(default=None, compare=False, repr=False)
    checksum: str = ""
    ticks: Mapping[int, bool] = field(default_factory=dict, repr=False)
    """The inputs that the visitor took in or out, by their places in the file."""

    def read(self, job: Job, earlier: "Result | Problem | None" = None) -> "Result":
        """It repeats no work that `earlier` has done. Raises `TableError` or `NoRoom`."""
        size = min(len(self.content) * (PACKING if is_packed(self.content) else 1), MAX_BYTES)
        work = claim_upload_memory(WORK_PER_BYTE * size)
        changed = {"sheet"} if earlier is None else _differences(earlier.options, self.options)
        if isinstance(earlier, Result) and changed <= {"columns", "standardise"}:
            columns = self.options.columns or ticked(earlier.reading.parsed, self.ticks)
            reading = earlier.reading.choose(columns, standardise=self.options.standardise)
        else:
            cells = earlier.cells if earlier and changed.isdisjoint(_OPENING) else None
            if cells and len(cells.shape) > 2 and "transpose" in changed:
                cells = None  # pictures are shrunk only while their pixels are inputs
            reading = self._read(job, cells)
        del work
        table = reading.table
        table_claim = claim_upload_memory(table.samples.nbytes + table.eigenvectors.nbytes)
        cell_bytes = reading.cell_bytes + reading.parsed.cells.codes.nbytes
        return Result(reading, table_claim, claim_upload_memory(cell_bytes))

    def _read(self, job: Job, cells: Grid | None) -> Reading:
        task = partial(read_here, cells or self.content, self.name, self.options, ticks=self.ticks)
        is_heavy = len(self.content) > LARGE_FILE or is_packed(self.content)
        if not (cells.nbytes > LARGE_CELLS if cells else is_heavy):
            return task(job.progress)
        with TURNS.aside():
            return apart(task, job.progress)


@dataclass(frozen=True)
class Result:
    """A reading with its share of the server's memory. Its table outlives its cells."""

    reading: Reading
    table_claim: Claim
    cells_claim: Claim

    @property
    def options(self) -> ReadOptions:
        return self.reading.options

    @property
    def cells(self) -> Grid:
        return self.reading.parsed.cells


@dataclass(frozen=True)
class Problem:
    """A `TableError` without its traceback, which would keep the reader's arrays alive."""

    message: str
    options: ReadOptions
    option: str | None = None
    parts: tuple[Part, ...] = ()
    cells: Grid | None = None
    cells_claim: Claim | None = None


class Review:
    """Reads the file again, in a job, whenever the visitor changes how.

    `learn` is called when they ask for it and the file has been read. `give_up` is told why, if
    reading is cancelled with nothing to go back to, or no option could mend the file.
    """

    def __init__(
        self,
        file: File,
        jobs: Jobs,
        learn: Callable[[File, Result], None],
        give_up: Callable[[str], None],
    ) -> None:
        self.file, self._jobs, self._learn, self._give_up = file, jobs, learn, give_up
        self.result: Result | None = None  # kept beside a problem with the choice of columns
        self.problem: Problem | None = None
        self.refusal = ""
        self.parts: tuple[Part, ...] = ()
        self.axes: dict[str, str] = {}  # a menu, like those in MENUS
        self.list = ColumnList()
        self.grid: FileGrid | None = None
        self._is_to_learn = self._is_refusal_new = False
        self._last_read = file
        self._choose()

    @property
    def reading(self) -> Reading | None:
        return self.result.reading if self.result else None

    @property
    def cells(self) -> Grid | None:
        latest = self.result or self.problem
        return latest.cells if latest else None

    @property
    def is_busy(self) -> bool:
        return JOB in self._jobs.running

    def act(self, name: str, value: str) -> None:
        if name == "learn":
            # The click also ends the typing in a field, so it may follow a refusal not yet seen.
            self._is_to_learn, self._is_refusal_new = not self._is_refusal_new, False
            self._learn_if_asked()
            return
        self.refusal, self._is_to_learn, self._is_refusal_new = "", False, False
        try:
            self._change(name, value)
        except ValueError as error:
            self.refusal, self._is_refusal_new = f"Not changed: {error}.", True

    def _change(self, name: str, value: str) -> None:
        (kind, _, which), axis = name.partition("-"), input_axis(self.file.options)
        if name == "sheet":  # another table, which the options so far were not chosen for
            self.axes = {}
            self._start_again(ReadOptions(), sheet=read_option(name, value))
        elif name == "input_axes":
            lists = dict.fromkeys(NUMBER_LISTS, "") | {name: read_option(name, value)}
            self._start_again(self.file.options, **lists)
        elif name == "transpose":
            is_on = read_option(name, value)
            self._turn_ticks_into_skips()
            self._start_again(self.file.options, transpose=is_on)
        elif name in MENUS:
            self._tick({}, **{name: read_option(name, value)})
        elif name in ("standardise", *NUMBER_LISTS):
            self._choose(**{name: read_option(name, value)})
        elif name == "automatic-columns":
            self.file = replace(self.file, ticks={})
            self._choose(columns=None, **{f"skip_{axis}s": "", f"keep_{axis}s": ""})
        elif name == "find":
            self.list.find(value)
        elif name == "turn":
            self.list.turn(1 if value == "next" else -1)
        elif name == "tick-typed" and self.grid:
            self._tick(typed_ticks(value, axis, self.grid.size[axis == "column"]))
        elif kind == "tick":
            numbers = self.list.found if which == "found" else [int(which)]
            self._tick(dict.fromkeys(numbers, value == "true"))
        elif kind == axis and int(which) in self.list.columns:
            self._tick({int(which): value != "skip"})
        elif kind in ("row", "column"):
            self._mark(kind, [int(which)], value)
            self._choose()

    @property
    def _ticks(self) -> Mapping[int, bool]:
        """The visitor's, or those that a link's `columns` amount to."""
        if self.file.options.columns is None or not (reading := self.reading):
            return self.file.ticks
        used = (column.used for column in reading.columns)
        return dict(zip(reading.parsed.body.places, used, strict=True))

    def _tick(self, ticks: Mapping[int, bool], **options: Any) -> None:
        """The list and the grid both come here, so that they are one choice."""
        self._mark(input_axis(self.file.options), (n for n, on in ticks.items() if on), "undo")
        self.file = replace(self.file, ticks={**self._ticks, **ticks})
        self._choose(columns=None, **options)

    def _turn_ticks_into_skips(self) -> None:
        """Transposing makes samples of the inputs, and those are skipped or kept."""
        axis, usual, ticked = input_axis(self.file.options), self.list.columns, self.list.ticked
        if ticked:
            self._mark(axis, (n for n in usual if usual[n].used and n not in ticked), "skip")
            self._mark(axis, (n for n in usual if n in ticked and not usual[n].used), "keep")

    def _mark(self, axis: str, numbers: Iterable[int], how: str) -> None:
        """Put these rows or columns into the list that `how` names, and take them out of others."""
        if self.grid is None:
            return
        every = np.arange(1, self.grid.size[axis == "column"] + 1)
        these, lists = np.isin(every, list(numbers)), {}
        for kind in ("skip", "keep"):
            before = listed(getattr(self.file.options, f"{kind}_{axis}s"), every)
            after = np.where(these, kind == how, before)
            lists[f"{kind}_{axis}s"] = spell_ranges(every[after].tolist())
        self._set(**lists)

    def _start_again(self, options: ReadOptions, **changes: Any) -> None:
        """These changes give other inputs, so the choice among them starts again."""
        self.file, self.list = replace(self.file, options=options, ticks={}), ColumnList()
        self._choose(columns=None, **changes)

    def _show_ticks(self, reading: Reading | None = None) -> None:
        options = self.file.options
        self.list.show(reading, self._ticks, getattr(options, f"skip_{input_axis(options)}s"))

    def _set(self, **options: Any) -> None:
        self.file = replace(self.file, options=replace(self.file.options, **options))

    def _choose(self, **options: Any) -> None:
        self._set(**options)
        self._show_ticks()
        task = partial(_attempt, self.file, self.result or self.problem)
        self._jobs.start(JOB, "Reading the file", task, self._finish, stopped=self._stopped)

    def _finish(self, outcome: Result | Problem) -> None:
        if isinstance(outcome, Result):
            self.result, self.problem = outcome, None
        else:
            self.problem = outcome
            if self.result and not _is_of_columns(outcome, self.result):
                self.result, self.list = None, ColumnList()
            if not (outcome.option or self.file.ticks) and self.file.options == ReadOptions():
                self._give_up(outcome.message)
        self._show_ticks(self.reading)
        cells, self._last_read = self.cells, self.file
        self.grid = FileGrid(cells, self.file.options, self.reading, self.list) if cells else None
        self.parts = cells.parts if cells else getattr(outcome, "parts", ()) or self.parts
        if cells and len(cells.shape) > 2:
            self.axes = axes_menu(cells.shape, self.file.options)
        self._learn_if_asked()

    def _learn_if_asked(self) -> None:
        if self._is_to_learn and not self.is_busy:
            self._is_to_learn = False
            if self.result and not self.problem:
                self._learn(self.file, self.result)

    def _stopped(self) -> None:
        self._is_to_learn = False
        if (latest := self.problem or self.result) is None:
            self._give_up("Reading it was stopped.")
        else:
            self.file = self._last_read
            self._finish(latest)


def _differences(one: ReadOptions, other: ReadOptions) -> set[str]:
    return {name for name, value in vars(one).items() if value != getattr(other, name)}


def _is_of_columns(problem: Problem, result: Result) -> bool:
    """Whether the result's list of columns still holds, so that the visitor can tick others."""
    axis = input_axis(result.options)
    same_list = {"columns", "standardise", f"skip_{axis}s", f"keep_{axis}s"}
    return _differences(problem.options, result.options) <= same_list


def _attempt(file: File, earlier: Result | Problem | None, job: Job) -> Result | Problem:
    try:
        try:
            return file.read(job, earlier)
        except TableError as error:
            claim = claim_upload_memory(error.cells.nbytes if error.cells else 0)
            return Problem(str(error), file.options, error.option, error.parts, error.cells, claim)
    except NoRoom as error:
        return Problem(str(error), file.options)
