"""The flags that describe a run: one for each declared setting, and those for its data."""

import argparse
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TextIO

import param

from hebb_core import Settings
from hebb_core.data.notes import unseen_rows
from hebb_core.model.rule import ignored
from hebb_core.settings import NAMES, checked_number
from hebb_core.settings.notation import parse, spell
from hebb_lab.cli import terminal
from hebb_lab.tables import BUILT_IN, Reading, ReadOptions, built_in, read_file
from hebb_lab.tables.option_texts import OPTION_NAMES, split_columns
from hebb_lab.tables.options import DECIMAL_MARKS, SEPARATORS, TableError
from hebb_lab.tables.ranges import spell_ranges
from hebb_lab.visit.run import Run

Unused = Callable[[Settings, bool], Mapping[str, str]]
"""Gives the settings without effect, as `hebb_core.model.rule.ignored` does."""


@dataclass(frozen=True)
class _Loaded:
    """A run with its data, the report on that, and for each flag without effect the reason."""

    run: Run
    report: list[str]
    idle_flags: dict[str, str]


def declare_run(parser: argparse.ArgumentParser) -> None:
    settings = parser.add_argument_group("settings (the defaults are the paper's)")
    for name in NAMES:
        declared = Settings.param[name]
        is_choice = isinstance(declared, param.Selector)
        settings.add_argument(
            *dict.fromkeys([_flag(name), f"--{name}"]),
            metavar="|".join(declared.objects) if is_choice else None,
            help=f"{declared.doc} Default: {spell(declared.default) or 'none'}.".replace("%", "%%"),
        )
    add = parser.add_argument_group("data (in place of the Gaussian input)").add_argument
    add(
        "--data",
        metavar="|".join(("FILE", *BUILT_IN)),
        help="A table with one sample in each row: CSV, TSV, text, XLSX, XLS, XLSB, ODS, NPY, NPZ "
        "or MAT, gzipped or not. Unless --alpha is given, α is proposed from its spectrum.",
    )
    switch: dict[str, Any] = {"action": "store_true", "default": None}
    add("--standardise", help="Give every column the same variance.", **switch)
    add("--transpose", help="The samples are in columns.", **switch)
    add(
        "--columns",
        metavar="A,B,...",
        help="Names, positions from 1, or ranges such as 2-5. Default: the measurements.",
    )
    for what in ("rows", "columns"):
        where = f"{what.capitalize()} of the file, counted from 1 before any transposing,"
        add(f"--skip-{what}", metavar="1-3,7", help=f"{where} to leave out.")
        add(
            f"--keep-{what}", metavar="1-3,7", help=f"{where} to use though they would be left out."
        )
    add(
        "--input-axes",
        metavar="2,3",
        help="The axes of an array, from 1, that make up one sample. The others count samples.",
    )
    add("--sheet", help="Of a workbook, or the array of a MAT or NPZ file: a name or a position.")
    add("--header", choices=("yes", "no"), help="Whether the table starts with its column names.")
    add("--decimal", metavar="|".join(DECIMAL_MARKS), help="The decimal mark.")
    add("--separator", help=f"{', '.join(SEPARATORS)} or one character.")
    add("--encoding", help="Of a text file, such as cp1252.")


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def read_run(given: argparse.Namespace, report_to: TextIO, unused: Unused = ignored) -> Run:
    """The run that the flags ask for. It says what was read, and which flags have no effect."""
    texts = {name: getattr(given, name) for name in NAMES}
    values = {name: parse(name, text) for name, text in texts.items() if text is not None}
    # Made first, so that a bad setting is refused without waiting for a large file.
    settings = Settings(**_consistent(values, given.data is not None))
    loaded = _load(settings, given)
    run = loaded.run
    if run.table is not None and "alpha" not in values:
        run = run.with_settings(alpha=run.table.alpha)
    reasons = {**unused(settings, run.table is not None), **loaded.idle_flags}
    for line in _without_effect(given, settings, reasons):
        terminal.remark(line)
    if run.table is not None:
        first, *rest = loaded.report
        unseen = unseen_rows(len(run.table.samples), settings.samples)
        print(first, *unseen, *rest, "", sep="\n", file=report_to, flush=True)
    return run


def read_runs(text: str, most: int) -> int:
    """The value of --runs."""
    is_count = text.isascii() and text.isdigit() and len(text) < 20
    return int(checked_number("runs", int(text) if is_count else text, (1, most), whole=True))


def _consistent(values: dict[str, Any], on_table: bool) -> dict[str, Any]:
    """A table has its own n and eigenvalues, so a clash between those flags is no error."""
    return {k: v for k, v in values.items() if not (on_table and k in ("n", "eigenvalues"))}


def _load(settings: Settings, given: argparse.Namespace) -> _Loaded:
    if given.data is None:
        return _Loaded(Run(settings), [], dict.fromkeys(OPTION_NAMES, "It needs --data."))
    if given.data in BUILT_IN:
        table, about = built_in(given.data, bool(given.standardise)), BUILT_IN[given.data]
        rows, columns = table.samples.shape
        size = f"{about.title}: {rows:,} rows and {columns:,} columns. {about.credit}"
        idle = {name: "It is for a file." for name in OPTION_NAMES if name != "standardise"}
        return _Loaded(Run(settings, table), [size, *table.notes], idle)
    if not given.data:
        raise ValueError(f"--data needs a file, or {' or '.join(BUILT_IN)}")
    try:
        options = _read_options(given)
        with terminal.progress() as progress:
            reading = read_file(given.data, options, progress)
    except TableError as error:
        offered = re.findall(rf"\bset ({'|'.join(OPTION_NAMES)})\b", str(error), re.I)
        flags = dict.fromkeys(map(_flag, filter(None, [error.option, *offered])))
        raise ValueError(f"{error} See {' and '.join(flags)}." if flags else str(error)) from None
    run = Run(settings, reading.table, uploaded=True, reading_options=options)
    return _Loaded(run, [*reading.report(), *_column_hint(reading)], _unused_by_format(reading))


def _column_hint(reading: Reading) -> Iterator[str]:
    """The flag to edit, in case a caution says to leave a column out or to take one back."""
    used = spell_ranges(n for n, column in enumerate(reading.columns, start=1) if column.used)
    # A number that is also a column's name would mean that column.
    is_plain = not {column.name for column in reading.columns} & set(used.split(","))
    is_wanted = any(re.search("Le(ft|ave)|leave", caution) for caution in reading.table.cautions)
    if is_wanted and is_plain and len(used) < 60:
        if reading.options.transpose:
            yield f"The inputs in use are --columns {used}. --skip-columns leaves out samples."
        else:
            yield f"The columns in use are --columns {used}. Change that list to use others."


def _read_options(given: argparse.Namespace) -> ReadOptions:
    values = {name: getattr(given, name) for name in OPTION_NAMES}
    if given.header is not None:
        values["header"] = given.header == "yes"
    if given.columns is not None:
        values["columns"] = split_columns(given.columns)
    return ReadOptions(**{name: value for name, value in values.items() if value is not None})


def _unused_by_format(reading: Reading) -> dict[str, str]:
    if not reading.has_cells:
        names = ("sheet",) * (not reading.sheets) + ("header", "decimal", "separator", "encoding")
        return dict.fromkeys(names, "The file is an array.")
    idle = {"input_axes": "The file is not an array."}
    if reading.sheets:
        return idle | dict.fromkeys(("separator", "encoding"), "The file is a workbook.")
    return idle | {"sheet": "The file is not a workbook."}


def _without_effect(
    given: argparse.Namespace, settings: Settings, reasons: Mapping[str, str]
) -> Iterator[str]:
    for name, reason in reasons.items():
        if getattr(given, name) is not None:
            yield f"{_flag(name)} has no effect. {reason}"
    for name in dict.fromkeys(change.name for change in settings.changes):
        if name in reasons:
            yield f"The change of {name} has no effect. {reasons[name]}"
