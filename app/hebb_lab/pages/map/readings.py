"""What each cell of a map shows, for one measure and one stop of the time control."""

from dataclasses import dataclass, replace

from hebb_core.experiments.sweep.dropout_map import Cell, Errors
from hebb_core.forecast.continuation import FLOOR_DB
from hebb_core.network_kinds import kind_of
from hebb_core.phrases import sample_count
from hebb_core.settings.timeline import epochs
from hebb_lab.frontend.wording import number
from hebb_lab.pages.map.measures import COUNT, DROPOUT_TIME, Measure
from hebb_lab.pages.map.survey import Survey

UNSTABLE, UNKNOWN, NOT_YET = "✕", "–", "not\nyet"
FLOOR = f"<{number(FLOOR_DB, 0)}"
"""Stands for an error that is too small for a forecast to resolve."""


@dataclass(frozen=True)
class Reading:
    """One cell's `value` of the measure, or None if it has none.

    `text` is what the cell says, and `outcome` says that in full.
    """

    cell: Cell
    value: float | None
    text: str
    outcome: str
    notes: tuple[str, ...] = ()
    active: int | None = None

    @property
    def agrees(self) -> bool:
        return self.cell.theory_applies and self.active == self.cell.predicted

    @property
    def differs(self) -> bool:
        return self.cell.theory_applies and self.active not in (None, self.cell.predicted)


def readings_of(survey: Survey, samples: float | None, measure: Measure = COUNT) -> list[Reading]:
    """Read the cells that are known by now: at the end of their runs, or in their forecasts."""
    if samples is None:
        return [_at_end(cell, measure) for cell in survey.cells]
    return [_in_forecast(cell, samples, measure) for cell in survey.cells[: survey.forecasts]]


def _at_end(cell: Cell, measure: Measure) -> Reading:
    if cell.active is None:
        return Reading(cell, None, UNSTABLE, "Unstable", cell.warnings)
    if measure is DROPOUT_TIME:
        return Reading(cell, cell.dropout_time, *_when_gone(cell), cell.warnings, cell.active)
    return replace(_measured(cell, measure, cell.active, cell.errors), notes=cell.warnings)


def _when_gone(cell: Cell) -> tuple[str, str]:
    """A cell's text and outcome. Only one whose spare neurons have all gone gets a number."""
    if (time := cell.dropout_time) is not None:
        short = f"{time:.0f}" if time < 1000 else f"{time / 1000:.{int(time < 9950)}f}k"
        return short, f"All spare neurons gone by sample {time:,.0f}"
    has_spare = cell.predicted < epochs(cell.settings)[-1].settings.k
    if has_spare and cell.theory_applies and kind_of(cell.settings).has_threshold:
        return NOT_YET, f"Not yet, after {cell.settings.samples:,} samples: {cell.active} active"
    return UNKNOWN, f"No neuron is due to drop out: {cell.active} active"


def _in_forecast(cell: Cell, samples: float, measure: Measure) -> Reading:
    outlook = cell.forecast
    if cell.unstable:
        return _at_end(cell, measure)
    if outlook is None:
        return Reading(cell, None, UNKNOWN, "No forecast with a memory")
    if samples in outlook.samples:
        index = outlook.samples.index(samples)
        found = _measured(cell, measure, outlook.active[index], outlook.errors_at(index), FLOOR_DB)
        # A forecast's warnings speak of its end.
        notes = outlook.warnings if samples == outlook.samples[-1] else ()
        return replace(found, outcome=f"Forecast: {found.outcome}", notes=notes)
    when = sample_count(samples)
    if outlook.status == "unstable":
        return Reading(cell, None, UNSTABLE, f"Forecast: unstable by {when}")
    return Reading(cell, None, UNKNOWN, f"The forecast ran out of time before {when}")


def _measured(
    cell: Cell, measure: Measure, active: int, errors: Errors, floor: float = -float("inf")
) -> Reading:
    if not measure.is_error:
        return Reading(cell, active, str(active), f"{active} active", active=active)
    error = getattr(errors, f"{measure.name}_db")
    if error is None:
        text, said = UNKNOWN, "undefined"
    elif error <= floor:
        text, said = FLOOR, f"below {number(floor, 0)} dB"
    else:
        text, said = number(error, 0), f"{number(error)} dB"
    return Reading(cell, error, text, f"{measure.title} {said}, {active} active", active=active)
