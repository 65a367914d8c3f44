"""The few lines of Python that reproduce a run. A user's text enters them only through `repr`."""

from hebb_core.model.own_rule import OwnRule
from hebb_core.model.rule import ignored
from hebb_lab.tables import ReadOptions
from hebb_lab.visit.run import Run

VERSION = 1
_REPORT = """\
print(f"{trace.active_neurons[-1]} neurons active after {trace.samples[-1]:,} samples")
print(f"subspace error: {trace.subspace_error_db[-1]:.1f} dB")
for warning in trace.warnings:
    print(warning)
"""
_FORECAST_REPORT = """\
if forecast := trace.forecast:
    print(f"forecast: {forecast.active_neurons[-1]} active after {forecast.samples[-1]:g} samples")
"""


def as_python(run: Run) -> bytes:
    is_in_memory = run.uploaded and run.reading_options is None
    core = ["Change"] * bool(run.settings.changes) + ["Settings"]
    core += ["prepare"] * is_in_memory + ["simulate"]
    tables, loading = _data(run)
    arguments = ["settings"] + ["data=table"] * (run.table is not None)
    if run.rule is not None:
        name = OwnRule(run.rule).name
        name = name if name.isidentifier() else "your_rule"
        loading.append(f"# Define {name} here, as in the notebook.")
        arguments.append(f"rule={name}")
    lines = [
        f"# Reproduces a run of Hebb Lab. Script format {VERSION}.",
        f"from hebb_core import {', '.join(core)}",
        *([f"from hebb_lab.tables import {tables}"] if tables else []),
        "",
        *loading,
        "settings = Settings(",
        *_settings(run),
        ")",
        f"trace = simulate({', '.join(arguments)})",
        "",
        _REPORT + _FORECAST_REPORT * (run.settings.forecast is not None),
    ]
    return "\n".join(lines).encode()


def _settings(run: Run) -> list[str]:
    """Every setting that affects the run, even at its default, so that it can be edited."""
    settings = run.settings
    idle = ignored(settings, run.table is not None).keys() - settings.differences().keys()
    values = {name: value for name, value in settings.values().items() if name not in idle}
    lines = [f"    {name}={value!r}," for name, value in values.items() if name != "changes"]
    if changes := [f"        Change({c.at}, {c.name!r}, {c.value!r})," for c in settings.changes]:
        lines += ["    changes=[", *changes, "    ],"]
    return lines


def _data(run: Run) -> tuple[str, list[str]]:
    """What to import from `hebb_lab.tables`, and the lines that make `table`."""
    table = run.table
    if table is None:
        return "", []
    standardise = ", standardise=True" * table.standardised
    if not run.uploaded:
        return "built_in", [f"table = built_in({table.name!r}{standardise})"]
    if run.reading_options is None:
        return "", [
            "# `data` is the array or data frame that the notebook's dashboard learned from.",
            f"table = prepare(data{standardise})",
        ]
    usual = vars(ReadOptions())
    chosen = [f"{k}={v!r}" for k, v in vars(run.reading_options).items() if v != usual[k]]
    return "ReadOptions, read_file", [
        "# Run this in the folder that holds the file.",
        f"options = ReadOptions({', '.join(chosen)})",
        f"table = read_file({table.name!r}, options).table",
    ]
