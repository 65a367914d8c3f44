"""`sweep`: one run for each combination of values, gathered in a data frame."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from importlib.util import find_spec
from itertools import islice, product
from math import prod
from typing import Any, Literal
from warnings import warn

from hebb_core.arguments import setting_out
from hebb_core.data.table import Table
from hebb_core.engine.batch import Progress
from hebb_core.experiments.sweep.dropout_map import Cell, cell_of
from hebb_core.experiments.sweep.frames import DataFrame, frame_of
from hebb_core.loops import Method, choose_method
from hebb_core.model.own_rule import OwnRule
from hebb_core.model.rule import ignored
from hebb_core.network_kinds import Update
from hebb_core.settings import Settings, brief, checked
from hebb_core.simulation import simulate_ends

MAX_RUNS = 100_000
RUNS_AT_ONCE = 256
"""Only this many runs are laid out at a time, so that memory does not grow with the sweep."""
QUIET_SECONDS = 2.0
"""A sweep that ends sooner than this shows no progress bar."""

_SEQUENCES = ("eigenvalues", "changes")
_CHECKED_TOGETHER = ("n", "k", "l", *_SEQUENCES)


def sweep(
    settings: Settings | None = None,
    *,
    data: Any = None,
    rule: Update | None = None,
    backend: str | None = None,
    progress: Progress | Literal[False] | None = None,
    **values: Any,
) -> DataFrame:
    """Run every combination of the values, and return a pandas frame with a row for each run.

    Parameters
    ----------
    settings, data, rule, backend
        As for `simulate`.
    progress : callable or False, optional
        Is told the fraction done, as in `simulate`. By default long work shows a progress bar,
        and False hides it.
    **values
        A setting that is given a list, a range or an array is swept, and one that is given a
        single value holds for all runs. The last one named varies fastest. One value of
        `eigenvalues` or `changes` is itself a list, so it takes a list of lists to sweep them:
        ``eigenvalues=[7, 6]`` is one input, and ``eigenvalues=[[7], [7, 6]]`` is two.

    Returns
    -------
    DataFrame
        A column for each swept setting, and then `status`, `active_neurons`, `predicted_active`,
        the errors and `warnings`, as `Trace.summary` names them. An unstable run has NaN for its
        count and errors, so that a mean leaves it out. With `forecast`, columns such as
        `forecast_status` and `forecast_active_neurons` say the same of the forecast's end.

    Examples
    --------
    >>> sweep(gamma=[0, 1], seed=range(2))[["gamma", "seed", "status", "active_neurons"]]
       gamma  seed status  active_neurons
    0    0.0     0     ok              10
    1    0.0     1     ok              10
    2    1.0     0     ok               4
    3    1.0     1     ok               4
    """
    if find_spec("pandas") is None:
        raise ImportError("sweep returns a pandas frame: install pandas, or use simulate_many")
    if not (progress is None or progress is False or callable(progress)):
        raise ValueError(f"progress must be a function, None or False, not {brief(progress)}")
    if rule is not None and not callable(rule):
        raise ValueError(f"rule must be one function, which cannot be swept, not {brief(rule)}")
    swept, fixed = _swept_and_fixed(values)
    settings, table = setting_out(settings, data)
    first = settings.replace(**fixed, **{name: each[0] for name, each in swept.items()})
    # A combination that cannot be run is refused now, and not after an hour's work.
    for _ in _runs(first, {name: swept[name] for name in _CHECKED_TOGETHER if name in swept}):
        pass
    if rule is None:
        _warn_of_ignored(first, swept, table)
    method = choose_method(backend, rule=None if rule is None else OwnRule(rule))
    count = prod(map(len, swept.values()))
    with _reporter(progress, count) as report:
        cells = _cells(_runs(first, swept), count, table, method, report)
        return frame_of(cells, list(swept), any(swept.get("forecast", [first.forecast])))


def _swept_and_fixed(values: dict[str, Any]) -> tuple[dict[str, list[Any]], dict[str, Any]]:
    swept, fixed = {}, {}
    for name, value in values.items():
        if not _is_list(value):
            # An array with no axes, as NumPy's reductions can give, holds a single value.
            fixed[name] = value.item() if getattr(value, "ndim", None) == 0 else value
            continue
        listed = list(islice(value, MAX_RUNS + 1))  # a generator may never end
        if name in _SEQUENCES and not any(map(_is_list, listed)):
            fixed[name] = listed
        elif listed:
            swept[name] = listed
        else:
            raise ValueError(f"{name} has no values to sweep")
    if prod(map(len, swept.values())) > MAX_RUNS:
        sizes = " × ".join(
            f"{'more' if len(each) > MAX_RUNS else format(len(each), ',')} values of {name}"
            for name, each in swept.items()
        )
        raise ValueError(f"too many runs: a sweep takes at most {MAX_RUNS:,}, not {sizes}")
    return {name: [checked(name, each) for each in swept[name]] for name in swept}, fixed


def _is_list(value: Any) -> bool:
    is_single = isinstance(value, str | bytes | Mapping) or getattr(value, "ndim", None) == 0
    return isinstance(value, Iterable) and not is_single


def _runs(first: Settings, swept: dict[str, list[Any]]) -> Iterator[Settings]:
    for combination in product(*swept.values()):
        yield first.replace(**dict(zip(swept, combination, strict=True)))


def _warn_of_ignored(first: Settings, swept: dict[str, list[Any]], table: Table | None) -> None:
    networks = dict.fromkeys(swept.get("network", [first.network]))
    unused = [ignored(first.replace(network=each), table is not None) for each in networks]
    for name in swept:
        if all(name in reasons for reasons in unused):
            warn(f"sweeping {name} changes nothing. {unused[0][name]}", stacklevel=3)


def _cells(
    runs: Iterator[Settings], count: int, table: Table | None, method: Method, report: Progress
) -> Iterator[Cell]:
    for start in range(0, count, RUNS_AT_ONCE):
        some = list(islice(runs, RUNS_AT_ONCE))

        def report_part(done: float, start: int = start, size: int = len(some)) -> None:
            report((start + done * size) / count)

        for index, trace in enumerate(simulate_ends(some, table, report_part, method), start):
            yield cell_of(index, 0, trace)


@contextmanager
def _reporter(progress: Progress | Literal[False] | None, count: int) -> Iterator[Progress]:
    """The caller's own function, or else one that moves a progress bar."""
    if progress is not None or find_spec("tqdm") is None:
        yield progress or (lambda done: None)
        return
    # tqdm.auto would warn in every notebook that lacks ipywidgets. The text bar works there too.
    from tqdm import tqdm

    look = "{percentage:3.0f}% of {total:,} runs |{bar:30}| {elapsed} so far, {remaining} to go"
    with tqdm(total=count, delay=QUIET_SECONDS, mininterval=0.25, bar_format=look) as bar:
        yield lambda done: bar.update(min(done * count, count) - bar.n)
