"""A map being computed."""

from dataclasses import dataclass

from hebb_core import dropout_map
from hebb_core.experiments.sweep.axes import Axis
from hebb_core.experiments.sweep.boundaries import Prediction, prediction
from hebb_core.experiments.sweep.dropout_map import Cell, DropoutMap
from hebb_lab.server.cache import Report
from hebb_lab.visit.run import Run

BYTES_A_CELL = 4000


@dataclass(frozen=True, eq=False)
class Survey:
    """`theory` is known for every place from the start, and `cells` follow, both row by row."""

    sweep: DropoutMap
    theory: tuple[Prediction, ...]
    cells: tuple[Cell, ...]

    @property
    def nbytes(self) -> int:
        return BYTES_A_CELL * len(self.theory)

    @property
    def is_complete(self) -> bool:
        return len(self.cells) == len(self.theory)

    @property
    def unstable(self) -> int:
        return sum(cell.unstable for cell in self.cells)

    @property
    def agreeing(self) -> int:
        return sum(cell.theory_applies and cell.active == cell.predicted for cell in self.cells)

    @property
    def differing(self) -> int:
        judged = sum(cell.theory_applies and not cell.unstable for cell in self.cells)
        return judged - self.agreeing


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
        theory = []
        for row in range(len(y.values)):
            report(0)
            theory += [prediction(sweep.settings_at(i, row), table) for i in range(len(x.values))]
        cells: list[Cell] = []

        def so_far() -> Survey:
            return Survey(sweep, tuple(theory), tuple(cells))

        for cell in sweep.cells(lambda fraction: report(fraction, so_far())):
            cells.append(cell)
        return so_far()
