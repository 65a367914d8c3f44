"""Computes a map in a job, and holds as much of it as is known so far."""

from dataclasses import dataclass, replace
from itertools import product

from hebb_core import Trace, dropout_map
from hebb_core.experiments.fair_start import cautious_start, how_starts_differ
from hebb_core.experiments.sweep.axes import Axis
from hebb_core.experiments.sweep.boundaries import Prediction, prediction
from hebb_core.experiments.sweep.dropout_map import Cell, DropoutMap, cell_of, ends_of
from hebb_core.forecast.continuation import continued
from hebb_core.settings.timeline import epochs
from hebb_lab.pages.map.moments import HORIZON
from hebb_lab.sharing.cache import Report, SharedCache, bytes_of_trace
from hebb_lab.visit.run import Run

BYTES_A_CELL = 5000
_LEARNED = SharedCache(40_000_000, lambda learned: sum(map(bytes_of_trace, learned[1])))
"""The latest few maps with the ends of their runs, so that a forecast need not learn them again."""


@dataclass(frozen=True, eq=False)
class Survey:
    """A map, finished or not. `theory` and `cells` both go row by row.

    `theory` is complete from the start, and `cells` grows as the runs end. Any forecasts are
    computed after that, and `forecasts` counts the cells that have theirs. `unequal_starts` says
    how the cells' starts differ, if they do, and `fair_start` has settings that make them alike.
    """

    sweep: DropoutMap
    theory: tuple[Prediction, ...]
    unequal_starts: str
    fair_start: dict[str, float]
    cells: tuple[Cell, ...] = ()
    forecasts: int = 0

    @property
    def nbytes(self) -> int:
        return BYTES_A_CELL * len(self.theory)

    @property
    def most_neurons(self) -> int:
        """The largest k of any cell, which is that of the last."""
        return int(epochs(self.sweep.settings_at(-1, -1))[-1].settings.k)


@dataclass(frozen=True)
class Plan:
    """`forecasts` take longer than the runs themselves, so they are made only to be shown."""

    run: Run
    x: Axis
    y: Axis
    forecasts: bool = False

    def answer(self, report: Report) -> Survey:
        # A job waits for its place in its first report, and must not hold up the cache meanwhile.
        report(0)
        if not self.forecasts:
            return self._learned(report)[0]
        survey, ends = self._learned(lambda done, *part: report(done / 3, *part))

        def forecasting(done: float) -> None:
            report((1 + 2 * (survey.forecasts + done) / len(ends)) / 3, survey)

        cells = list(survey.cells)
        for index, trace in enumerate(ends):
            later = continued(trace, HORIZON, forecasting, sparing=True)
            cells[index] = replace(cells[index], forecast=cell_of(0, 0, later).forecast)
            survey = replace(survey, cells=tuple(cells), forecasts=index + 1)
        return survey

    def _learned(self, report: Report) -> tuple[Survey, list[Trace]]:
        if self.run.is_private:
            return self._learn(report)
        return _LEARNED.get(replace(self, forecasts=False), self._learn, report)

    def _learn(self, report: Report) -> tuple[Survey, list[Trace]]:
        x, y, table = self.x, self.y, self.run.table
        sweep = dropout_map(
            self.run.settings, x=x.name, y=y.name, x_values=x.values, y_values=y.values, data=table
        )
        theory, runs = [], []
        for row, column in product(range(len(y.values)), range(len(x.values))):
            report(0)
            runs.append((sweep.settings_at(column, row), table))
            theory.append(prediction(*runs[-1]))
        survey = Survey(sweep, tuple(theory), how_starts_differ(runs), cautious_start(runs, 3))
        ends = []
        # The report is of the latest survey, and not of the one when the loop began.
        for column, row, trace in ends_of(sweep, lambda done: report(done, survey)):  # noqa: B023
            ends.append(trace)
            survey = replace(survey, cells=(*survey.cells, cell_of(column, row, trace)))
        return survey, ends
