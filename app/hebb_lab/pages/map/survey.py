"""Computes a map in a job, and holds as much of it as is known so far."""

from dataclasses import dataclass, replace
from functools import partial

from hebb_core import dropout_map
from hebb_core.arguments import starting_rate
from hebb_core.experiments.sweep.axes import Axis
from hebb_core.experiments.sweep.boundaries import Prediction, prediction
from hebb_core.experiments.sweep.dropout_map import Cell, DropoutMap, cell_of, ends_of
from hebb_core.forecast.continuation import continued
from hebb_core.settings.timeline import epochs
from hebb_lab.pages.map.moments import HORIZON
from hebb_lab.sharing.cache import Report
from hebb_lab.visit.run import Run

BYTES_A_CELL = 5000


@dataclass(frozen=True, eq=False)
class Survey:
    """A map, finished or not. `theory` and `cells` both go row by row.

    `theory` is complete from the start, and `cells` grows as the runs end. Their forecasts are
    computed after that, and `forecasts` counts the cells that have theirs. `rates` are the
    lowest and the highest starting learning rate of any cell.
    """

    sweep: DropoutMap
    theory: tuple[Prediction, ...]
    cells: tuple[Cell, ...]
    forecasts: int
    rates: tuple[float, float]

    @property
    def nbytes(self) -> int:
        return BYTES_A_CELL * len(self.theory)

    @property
    def rate_varies(self) -> bool:
        """Whether the cells start at different rates although the rate is not swept."""
        is_swept = "rate" in (self.sweep.x.name, self.sweep.y.name)
        return not is_swept and self.rates[1] > 1.01 * self.rates[0]

    @property
    def most_neurons(self) -> int:
        """The largest k of any cell, which is that of the last."""
        return int(epochs(self.sweep.settings_at(-1, -1))[-1].settings.k)


@dataclass(frozen=True)
class Plan:
    run: Run
    x: Axis
    y: Axis

    def answer(self, report: Report) -> Survey:
        x, y, table = self.x, self.y, self.run.table
        sweep = dropout_map(
            self.run.settings, x=x.name, y=y.name, x_values=x.values, y_values=y.values, data=table
        )
        theory, rates = [], []
        for row in range(len(y.values)):
            report(0)
            runs = [sweep.settings_at(column, row) for column in range(len(x.values))]
            theory += [prediction(each, table) for each in runs]
            rates += [starting_rate(each, table) for each in runs]
        cells: list[Cell] = []

        def so_far(forecasts: int) -> Survey:
            return Survey(sweep, tuple(theory), tuple(cells), forecasts, (min(rates), max(rates)))

        def forecasting(index: int, done: float) -> None:
            report((1 + (index + done) / len(cells)) / 2, so_far(index))

        ends = []
        for end in ends_of(sweep, lambda done: report(done / 2, so_far(0))):
            ends.append(end)
            cells.append(cell_of(*end))
        for index, (column, row, trace) in enumerate(ends):
            later = continued(trace, HORIZON, partial(forecasting, index), sparing=True)
            cells[index] = replace(cells[index], forecast=cell_of(column, row, later).forecast)
        return so_far(len(cells))
