"""`sweep`: one run for each combination of values, gathered in a data frame."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from importlib.util import find_spec
from itertools import islice, product
from math import prod
from typing import Any, Literal
from warnings import warn

from hebb_core.arguments import setting_out
from hebb_core.data.table import Table
from hebb_core.engine.batch import Progress
from hebb_core.experiments.fair_start import WORDS, cautious_start, in_words
from hebb_core.experiments.sweep.dropout_map import cell_of
from hebb_core.experiments.sweep.frames import DataFrame, Row, frame_of, row_of
from hebb_core.loops import choose_method
from hebb_core.model.own_rule import OwnRule
from hebb_core.model.rule import ignored
from hebb_core.network_kinds import Update
from hebb_core.settings import Settings, brief, checked
from hebb_core.simulation import simulate_ends, simulate_many
from hebb_core.trace import Trace

MAX_RUNS = 100_000
RUNS_AT_ONCE = 256
"""Only this many runs are laid out at a time, so that memory does not grow with the sweep."""
QUIET_SECONDS = 2.0
"""A sweep that ends sooner than this shows no progress bar."""

_SEQUENCES = ("eigenvalues", "changes")
_CHECKED_TOGETHER = ("n", "k", "l", *_SEQUENCES)

Measure = Callable[[Trace], Mapping[str, Any]]
Learn = Callable[..., Iterator[Trace]]


def sweep(
    settings: Settings | None = None,
    *,
    data: Any = None,
    rule: Update | None = None,
    backend: str | None = None,
    progress: Progress | Literal[False] | None = None,
    same_start: bool = False,
    measure: Measure | None = None,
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
    same_start : bool
        Unless they are set, `rate` and `spread` follow the other settings, and the sweep warns if
        that made its runs start differently. True gives all runs the lowest of each.
    measure : callable, optional
        Is given each run's whole trace, even an unstable one, and returns a dict of more columns.
    **values
        A setting that is given a list, a range or an array is swept, and one that is given a
        single value holds for all runs. The last one named varies fastest. One value of
        `eigenvalues` or `changes` is itself a list, so it takes a list of lists to sweep them:
        ``eigenvalues=[7, 6]`` is one input, and ``eigenvalues=[[7], [7, 6]]`` is two.

    Returns
    -------
    DataFrame
        A column for each swept setting, and then `status`, `active_neurons`, `predicted_active`,
        the errors, `dropout_time` and `warnings`, as `Trace.summary` names them, with the `rate`
        and `spread` that the run started from. An unstable run has NaN for its count and errors,
        so that a mean leaves it out. With `forecast`, columns such as `forecast_status` and
        `forecast_active_neurons` say the same of the forecast's end.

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
    for name, given in (("rule", rule), ("measure", measure)):
        if given is not None and not callable(given):
            raise ValueError(f"{name} must be one function, not {brief(given)}")
    if not isinstance(same_start, bool):
        raise ValueError(f"same_start must be True or False, not {brief(same_start)}")
    swept, fixed = _swept_and_fixed(values)
    settings, table = setting_out(settings, data)
    first = settings.replace(**fixed, **{name: each[0] for name, each in swept.items()})
    # A combination that cannot be run is refused now, and not after an hour's work.
    for _ in _runs(first, {name: swept[name] for name in _CHECKED_TOGETHER if name in swept}):
        pass
    if rule is None:
        _warn_of_ignored(first, swept, table)
    _warn_of_overridden(first, swept)
    method = choose_method(backend, rule=None if rule is None else OwnRule(rule))
    learn: Learn = partial(simulate_ends, table=table, method=method)
    if measure is not None:
        learn = partial(simulate_many, data=table, backend=backend, rule=rule)
    if same_start:
        first = first.replace(**cautious_start((run, table) for run in _runs(first, swept)))
    count, forecasts = prod(map(len, swept.values())), any(swept.get("forecast", [first.forecast]))
    with _reporter(progress, count) as report:
        traces = _traces(_runs(first, swept), count, learn, report)
        frame = frame_of(_row(trace, list(swept), forecasts, measure) for trace in traces)
    if unequal := in_words({name: frame[name].tolist() for name in WORDS if name not in swept}):
        warn(f"{unequal} Pass same_start=True to start them alike.", stacklevel=2)
    return frame


def _swept_and_fixed(values: dict[str, Any]) -> tuple[dict[str, list[Any]], dict[str, Any]]:
    swept, fixed = {}, {}
    for name, value in values.items():
        if not _is_list(value):
            # An array with no axes, as NumPy's reductions can give, holds a single value.
            fixed[name] = value.item() if getattr(value, "ndim", None) == 0 else value
            continue
        listed = list(islice(value, MAX_RUNS + 1))  # a generator may never end
        if name in _SEQUENCES and not any(_is_list(x) or isinstance(x, str) for x in listed):
            fixed[name] = listed
        elif listed:
            swept[name] = listed
        else:
            raise ValueError(f"{name} has no values to sweep")
    if prod(map(len, swept.values())) > MAX_RUNS:
        sizes = " × ".join(
            f"{'over ' * (len(each) > MAX_RUNS)}{min(len(each), MAX_RUNS):,} values of {name}"
            for name, each in swept.items()
        )
        raise ValueError(f"too many runs: a sweep takes at most {MAX_RUNS:,}, and this has {sizes}")
    return {name: [checked(name, each) for each in swept[name]] for name in swept}, fixed


def _is_list(value: Any) -> bool:
    is_single = isinstance(value, str | bytes | Mapping) or getattr(value, "ndim", None) == 0
    return isinstance(value, Iterable) and not is_single


def _runs(first: Settings, swept: dict[str, list[Any]]) -> Iterator[Settings]:
    for combination in product(*swept.values()):
        yield first.replace(**dict(zip(swept, combination, strict=True)))


def _warn_of_ignored(first: Settings, swept: dict[str, list[Any]], table: Table | None) -> None:
    deciding = {name: swept[name] for name in swept.keys() & {"network", "memory", "changes"}}
    unused = [ignored(run, table is not None) for run in _runs(first, deciding)]
    for name in swept:
        if all(name in reasons for reasons in unused):
            warn(f"sweeping {name} changes nothing. {unused[0][name]}", stacklevel=3)


def _warn_of_overridden(first: Settings, swept: dict[str, list[Any]]) -> None:
    """A change within the first hundredth of a run leaves the swept value little time to act."""
    early = max(1, max(swept.get("samples", [first.samples])) / 100)
    timelines = swept.get("changes", [first.changes])
    times = {c.name: c.at for changes in timelines for c in reversed(changes) if c.at <= early}
    for name in filter(times.__contains__, swept):
        message = f"sweeping {name} changes little: a timed change overrides it"
        warn(f"{message} from sample {times[name]:,} on", stacklevel=3)


def _row(trace: Trace, swept: list[str], forecasts: bool, measure: Measure | None) -> Row:
    row = row_of(cell_of(0, 0, trace), swept, forecasts)
    measured = {} if measure is None else measure(trace)
    if not isinstance(measured, Mapping):
        raise ValueError(f"measure must return a dict of columns, not {brief(measured)}")
    if taken := [name for name in measured if name in row]:
        raise ValueError(f"measure returned {brief(taken[0])}, which is already a column")
    return {**row, **measured}


def _traces(
    runs: Iterator[Settings], count: int, learn: Learn, report: Progress
) -> Iterator[Trace]:
    for start in range(0, count, RUNS_AT_ONCE):
        some = list(islice(runs, RUNS_AT_ONCE))

        def report_part(done: float, start: int = start, size: int = len(some)) -> None:
            report((start + done * size) / count)

        yield from learn(some, progress=report_part)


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
