"""The dropout map: how many neurons survive, over a grid of two settings."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields
from itertools import product
from math import isnan
from typing import Any

from hebb_core.arguments import held_steady, setting_out
from hebb_core.data.table import Table
from hebb_core.engine.batch import Progress
from hebb_core.experiments.sweep.axes import Axis, as_in_cells, axis_for
from hebb_core.experiments.sweep.boundaries import Boundary, boundaries, prediction, prediction_from
from hebb_core.model.initialisation import starting_d, weight_spread
from hebb_core.settings import Settings
from hebb_core.settings.changes import Roster
from hebb_core.simulation import simulate_ends
from hebb_core.trace import Trace


@dataclass(frozen=True)
class Errors:
    """A run's errors at one moment, named as in its trace. One that is undefined is None."""

    eigenvalue_error_db: float | None = None
    subspace_error_db: float | None = None
    decorrelation_error_db: float | None = None
    interneuron_decorrelation_error_db: float | None = None

    @classmethod
    def of(cls, trace: Trace, frame: int) -> "Errors":
        values = (float(getattr(trace, field.name)[frame]) for field in fields(cls))
        return cls(*(None if isnan(value) else value for value in values))


@dataclass(frozen=True)
class Outlook:
    """The outline of a cell's forecast: how many neurons are `active` after so many `samples`.

    `samples` begins at the end of the real run. It ends where the forecast does, which is earlier
    than was asked for unless `status` is "ok". `errors` has an entry for each of those times.
    """

    samples: tuple[float, ...]
    active: tuple[int, ...]
    status: str
    warnings: tuple[str, ...]
    errors: tuple[Errors, ...] = ()

    def errors_at(self, index: int) -> Errors:
        """An outlook that an earlier release pickled has no errors, so they read as undefined."""
        return self.errors[index] if self.errors else Errors()


@dataclass(frozen=True)
class Cell:
    """One run of a sweep. ``simulate(cell.settings)``, with the same data, is that run in full.

    Attributes
    ----------
    column, row : int
        Its place along x and y, from 0.
    active : int or None
        How many neurons are active at the end. None if the run became unstable.
    predicted : int
        Theory's count.
    theory_applies : bool
        False with too few interneurons for that count to mean anything.
    warnings : tuple of str
        Why the two counts may differ.
    forecast : Outlook or None
        If the settings ask for a forecast, and this run has one.
    errors : Errors
        At the end of the run. All are None if it became unstable.
    dropout_time : float or None
        The sample by which all spare neurons had dropped out for good, as in the run's trace.
    rate, spread : float
        The learning rate and the spread of the weights with which the run started.
    """

    column: int
    row: int
    settings: Settings
    active: int | None
    predicted: int
    theory_applies: bool
    warnings: tuple[str, ...]
    forecast: Outlook | None = None
    errors: Errors = Errors()
    dropout_time: float | None = None
    rate: float | None = None
    spread: float | None = None

    @property
    def unstable(self) -> bool:
        return self.active is None


@dataclass(frozen=True, eq=False)
class DropoutMap:
    """A sweep, ready to run. Its axes and theory's `boundaries` are known before any cell."""

    settings: Settings
    data: Table | None
    x: Axis
    y: Axis
    boundaries: tuple[Boundary, ...]
    notes: tuple[str, ...]

    def settings_at(self, column: int, row: int) -> Settings:
        values = {self.x.name: self.x.values[column], self.y.name: self.y.values[row]}
        return self.settings.replace(**values)

    def cells(self, progress: Progress | None = None) -> Iterator[Cell]:
        """Run the sweep, and yield its cells row by row as they are computed."""
        return (cell_of(*end) for end in ends_of(self, progress))


def dropout_map(
    settings: Settings | None = None,
    *,
    x: str = "alpha",
    y: str = "gamma",
    x_values: Iterable[float] | None = None,
    y_values: Iterable[float] | None = None,
    data: Any = None,
) -> DropoutMap:
    """Lay out a sweep of the settings named `x` and `y`. Nothing runs until its `cells` are read.

    Values ascend, and by default there are eleven on each axis.

    Examples
    --------
    >>> sweep = dropout_map(x_values=[1, 9], y_values=[0, 1])
    >>> [(cell.active, cell.predicted) for cell in sweep.cells()]
    [(10, 10), (0, 0), (4, 4), (0, 0)]
    >>> dropout_map(x="beta")
    Traceback (most recent call last):
    ValueError: sweeping beta would change nothing. Only the whitening network uses β.
    """
    settings, table = setting_out(settings, data)
    judged = as_in_cells(settings, (x, y))
    across, up = axis_for(x, x_values, judged, table), axis_for(y, y_values, judged, table)
    if x == y:
        raise ValueError(f"a sweep needs two different settings, but both axes are {x}")
    settings, notes = for_every_cell(settings, across, up)
    return DropoutMap(settings, table, across, up, boundaries(settings, table, across, up), notes)


def for_every_cell(settings: Settings, x: Axis, y: Axis) -> tuple[Settings, tuple[str, ...]]:
    """`settings` with only the timed changes that all cells can share, and notes on the others."""
    on_neurons = [change for change in settings.changes if change.neuron is not None]
    fewest = {axis.name: int(axis.values[0]) for axis in (x, y)}.get("k")
    if fewest is None or not on_neurons:
        return held_steady(settings, x.name, y.name)
    others = [change for change in settings.changes if change.neuron is None]
    settings, notes = held_steady(settings.replace(changes=others), x.name, y.name)
    roster, kept = Roster.full(fewest, settings.l), list(settings.changes)
    for change in on_neurons:
        try:
            roster = roster.after([change])
            kept.append(change)
        except ValueError:
            notes += (
                f"The {change.name} of neuron {change.neuron} at sample {change.at:,} is left out, "
                f"because it cannot be made with k = {fewest}.",
            )
    return settings.replace(k=max(settings.k, fewest), changes=kept), notes


def ends_of(sweep: DropoutMap, progress: Progress | None) -> Iterator[tuple[int, int, Trace]]:
    """Each cell's column and row, and a trace of it with few frames."""
    places = list(product(range(len(sweep.y.values)), range(len(sweep.x.values))))
    runs = [sweep.settings_at(column, row) for row, column in places]
    # A lower `detail` could miss a brief instability, and disagree with the run a cell opens.
    traces = simulate_ends(runs, sweep.data, progress)
    for (row, column), trace in zip(places, traces, strict=True):
        yield column, row, trace


def cell_of(column: int, row: int, trace: Trace) -> Cell:
    source, last = trace.stages[0].source, trace.stages[-1]
    start = (trace.settings, source.eigenvalues, source.burst)
    if trace.status == "ok":
        active = int(trace.active_neurons[-1])
        theory = prediction_from(last.epoch.settings, last.optimum)
    else:  # the trace may end before the run's last stage
        active, theory = None, prediction(trace.settings, trace.data)
    outlook = None
    if later := trace.forecast:
        times, counts = tuple(later.samples.tolist()), tuple(later.active_neurons.tolist())
        errors = tuple(Errors.of(later, frame) for frame in range(len(times)))
        outlook = Outlook(times, counts, later.status, later.warnings, errors)
    return Cell(
        column=column,
        row=row,
        settings=trace.settings,
        active=active,
        predicted=theory.active,
        theory_applies=theory.applies,
        warnings=trace.warnings,
        forecast=outlook,
        errors=Errors() if active is None else Errors.of(trace, -1),
        dropout_time=None if isnan(time := trace.dropout_time) else time,
        rate=trace.settings.rate or 1 / starting_d(*start),
        spread=float(weight_spread(*start)),
    )
