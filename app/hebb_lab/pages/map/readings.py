"""What each cell of a map shows at one stop of the time control."""

from dataclasses import dataclass

from hebb_core.experiments.sweep.dropout_map import Cell
from hebb_core.phrases import sample_count
from hebb_lab.pages.map.survey import Survey

UNSTABLE, UNKNOWN = "✕", "–"


@dataclass(frozen=True)
class Reading:
    """A cell's count of `active` neurons, or None with a `sign` to stand in its place."""

    cell: Cell
    active: int | None
    outcome: str
    notes: tuple[str, ...] = ()
    sign: str = ""

    @property
    def text(self) -> str:
        return self.sign or str(self.active)

    @property
    def agrees(self) -> bool:
        return self.cell.theory_applies and self.active == self.cell.predicted

    @property
    def differs(self) -> bool:
        return self.cell.theory_applies and self.active not in (None, self.cell.predicted)


def readings_of(survey: Survey, samples: float | None) -> list[Reading]:
    """Of the cells that are known by now: at the end of their runs, or in their forecasts."""
    if samples is None:
        return [_at_end(cell) for cell in survey.cells]
    return [_in_forecast(cell, samples) for cell in survey.cells[: survey.forecasts]]


def _at_end(cell: Cell) -> Reading:
    if cell.unstable:
        return Reading(cell, None, "Unstable", cell.warnings, UNSTABLE)
    return Reading(cell, cell.active, f"{cell.active} active", cell.warnings)


def _in_forecast(cell: Cell, samples: float) -> Reading:
    outlook = cell.forecast
    if cell.unstable:
        return _at_end(cell)
    if outlook is None:
        return Reading(cell, None, "No forecast with a memory", sign=UNKNOWN)
    if samples in outlook.samples:
        active = outlook.active[outlook.samples.index(samples)]
        # A forecast's warnings speak of its end.
        notes = outlook.warnings if samples == outlook.samples[-1] else ()
        return Reading(cell, active, f"Forecast: {active} active", notes)
    when = sample_count(samples)
    if outlook.status == "unstable":
        return Reading(cell, None, f"Forecast: unstable by {when}", sign=UNSTABLE)
    return Reading(cell, None, f"The forecast ran out of time before {when}", sign=UNKNOWN)
