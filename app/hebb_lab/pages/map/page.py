"""The map's controls: its two axes, what it measures, its time, and opening a cell."""

from dataclasses import replace

from hebb_core import Settings
from hebb_core.experiments.sweep.axes import SWEEPABLE, Axis, as_in_cells, refusals
from hebb_core.experiments.sweep.dropout_map import DropoutMap, for_every_cell
from hebb_core.model.rule import ignored
from hebb_core.settings.notation import spell
from hebb_lab.exports.provenance import forecast_moment, in_a_line, origin_of
from hebb_lab.frontend import markup
from hebb_lab.frontend.wording import describe
from hebb_lab.pages.computed import Computed
from hebb_lab.pages.map.curve import against_seeds, mean_curve
from hebb_lab.pages.map.download import map_csv
from hebb_lab.pages.map.heat import OPEN, index_at, measured_map, predicted_map
from hebb_lab.pages.map.measures import COUNT, DROPOUT_TIME, MEASURES, Measure, read_measure
from hebb_lab.pages.map.moments import HORIZON, STOPS, read_stop, stop_in_words
from hebb_lab.pages.map.readings import readings_of
from hebb_lab.pages.map.spans import Draft, Span
from hebb_lab.pages.map.survey import Plan, Survey
from hebb_lab.pages.page import Layout, Page
from hebb_lab.views.machinery.view import StaticPlot
from hebb_lab.visit.links import HOME
from hebb_lab.visit.run import Run
from hebb_lab.visit.state import Visit

USUAL = {"x": "alpha", "y": "gamma"}
STAND_INS = ("k", "gamma", "seed")
"""Swept in place of a setting that has no effect. Every network uses these, on any data."""


class MapPage(Page):
    name, title, keys = "map", "Dropout map", ("x", "y", "measure", "time")
    has_playhead = False

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self._survey: Computed[Survey] = Computed(visit, "map")
        self._chosen = {
            key: self.linked(key, Span.read, Span(usual)) for key, usual in USUAL.items()
        }
        self._stop = self.linked("time", read_stop, 0)
        self._measure = self.linked("measure", read_measure, COUNT)
        self._plan: Plan | None = None
        self._drafts: dict[str, Draft] = {}
        self._drawn: tuple[tuple[Survey, int, Measure], tuple[StaticPlot, ...]] | None = None

    @property
    def _run(self) -> Run:
        swept = [span.name for span in self._chosen.values()]
        return replace(self.visit.run, settings=as_in_cells(self.visit.settings, swept))

    @property
    def _current(self) -> Survey | None:
        return self._survey.result if self._survey.is_current else None

    def close(self) -> None:
        self._survey.forget()
        self._drafts, self._drawn, self._plan = {}, None, None

    def act(self, name: str, value: str) -> None:
        key, _, part = name.partition("-")
        if name == "retry":
            self._survey.forget()
        elif name == "time":
            self._stop = read_stop(value)
        elif name == "measure":
            self._measure = read_measure(value)
        elif name == "same-start" and self._current:
            self.visit.show(self.visit.settings.replace(**self._current.fair_start))
        elif name == "no-changes":
            self.visit.show(self.visit.settings.replace(changes=()))
        elif name == "save":
            self._save()
        elif name in (OPEN, "cell") and self._current:
            self._open(self._current.sweep, name, value)
        elif key in USUAL and part in ("first", "last"):
            self._type_end(key, part, value)
        elif name in USUAL:
            self._drafts = {}
            spans, other = self._spans()[0], "y" if name == "x" else "x"
            if value == spans[other].name:
                self._chosen = {name: spans[other], other: spans[name]}
            else:
                self._chosen = spans | {name: Span.read(value)}

    def layout(self) -> Layout:
        visit, (spans, excuses) = self.visit, self._spans()
        run = self._run.with_settings(forecast=None)
        if self._measure is DROPOUT_TIME:
            self._stop = 0  # a forecast's few frames are too far apart to time anything
        for key in ("time", "measure"):
            visit.extras.pop(key, None)
        visit.extras |= {} if self._measure is COUNT else {"measure": self._measure.name}
        visit.extras |= {"time": str(self._stop)} if self._stop else {}
        if run.rule is not None:
            excuses.append("The map's runs learn by the paper's rule, not by yours.")
        for key, span in self._chosen.items():
            visit.extras[key] = str(span)
        axes = {key: Axis(span.name, span.values(run)) for key, span in spans.items()}
        self._drafts = {k: d for k, d in self._drafts.items() if d.name == axes[k].name}
        swept = [axis.name for axis in axes.values()]
        try:
            shared, notes = for_every_cell(run.settings, *axes.values())
            # With the swept settings made equal, coming back from a cell finds the map cached.
            corner = shared.replace(**{axis.name: axis.values[0] for axis in axes.values()})
        except ValueError as error:
            self._survey.forget()
            excuses.append(f"The map's first cell cannot be run: {error}.")
        else:
            run = replace(run, settings=corner)
            excuses += notes
            self._ask(Plan(run, axes["x"], axes["y"], forecasts=True))
        survey, current = self._survey.result, self._current
        html = markup.render(
            "pages/map.html",
            axes=axes,
            drafts=self._drafts,
            measures=MEASURES.values(),
            measure=self._measure,
            labels={name: Settings.param[name].label for name in SWEEPABLE},
            refused=refusals(run.settings, run.table),
            excuses=excuses,
            setting=in_a_line(run.settings, run.table, but=swept),
            survey=current,
            unequal_starts=survey and survey.unequal_starts,
            has_changes=bool(visit.settings.changes),
            has_time=self._measure is not DROPOUT_TIME,
            readings=readings_of(current, STOPS[self._stop], self._measure) if current else [],
            stop=self._stop,
            last_stop=len(STOPS) - 1,
            moment=stop_in_words(self._stop),
            stopped=self._survey.was_stopped,
            spell=spell,
            describe=describe,
        )
        return Layout(
            board=self._static_plots(survey) if survey else (),
            html=html,
            playback=False,
            surfaced=("samples",),
            ignored=ignored(run.settings, run.table is not None)
            | dict.fromkeys(swept, "The map sweeps this.")
            | {"forecast": "The map has its own time control."},
            stale=not self._survey.is_current,
        )

    def _ask(self, plan: Plan) -> None:
        """Forecasts begin when Time first leaves the real runs, and are kept if it goes back."""
        is_kept = plan == self._plan and self._survey.is_current and not self._survey.was_stopped
        self._plan = replace(plan, forecasts=bool(self._stop) or is_kept)
        self._survey.ask(self._plan, "Mapping")

    def _static_plots(self, survey: Survey) -> tuple[StaticPlot, ...]:
        """The plots are kept, because the browser is sent again each one that is a new object."""
        shown, samples = (survey, self._stop, self._measure), STOPS[self._stop]
        if self._drawn is not None and self._drawn[0] == shown:
            return self._drawn[1]
        sweep = survey.sweep
        swept = (sweep.x.name, sweep.y.name)
        if samples is not None:
            moment = forecast_moment(samples)
        else:
            moment = "" if "samples" in swept else f"Sample {sweep.settings.samples:,}"

        def labelled(plot: StaticPlot, moment: str) -> StaticPlot:
            origin = origin_of(sweep.settings, sweep.data, swept, moment)
            origin["line"] = f"{origin['line']} {survey.unequal_starts}".strip()
            origin["stem"] += f"-{sweep.x.name}-by-{sweep.y.name}"
            return replace(plot, drawing=replace(plot.drawing, origin=origin))

        if against_seeds(sweep):
            beside = labelled(mean_curve(survey, samples, self._measure), moment)
        elif self._drawn is not None and self._drawn[0][0].sweep is sweep:
            beside = self._drawn[1][1]
        else:
            beside = labelled(predicted_map(survey), "")
        measured = labelled(measured_map(survey, samples, self._measure), moment)
        self._drawn = shown, (measured, beside)
        return measured, beside

    def _type_end(self, key: str, end: str, text: str) -> None:
        """A range is typed one end at a time, so one that makes no sense yet is kept as a draft."""
        span = self._spans()[0][key]
        values = span.values(self._run)
        draft = self._drafts.pop(key, Draft(span.name, spell(values[0]), spell(values[-1])))
        draft = replace(draft, first=text) if end == "first" else replace(draft, last=text)
        try:
            self._chosen[key] = Span.between(draft.name, draft.first, draft.last)
        except ValueError as error:
            self._drafts[key] = replace(draft, fault=str(error))

    def _save(self) -> None:
        visit, survey, samples = self.visit, self._current, STOPS[self._stop]
        if survey is None or len(readings_of(survey, samples)) < len(survey.theory):
            raise ValueError("The map can be saved once all its cells are filled.")
        link = visit.link(self.keys).query()
        visit.jobs.start(
            "map-csv",
            "Making the file",
            lambda job: map_csv(survey, samples, link),
            lambda made: visit.downloads.append(made),
        )

    def _spans(self) -> tuple[dict[str, Span], list[str]]:
        """The axes to draw, with a sentence for each chosen one that had to be replaced."""
        refused = refusals(self._run.settings, self._run.table)
        spans, excuses = dict(self._chosen), []
        for key in reversed(USUAL):
            names = [span.name for span in spans.values()]
            name = spans[key].name
            twice = "The two axes must differ." if names.count(name) > 1 else ""
            if reason := refused.get(name, twice):
                spans[key] = Span(next(each for each in STAND_INS if each not in names))
                excuses.append(f"{reason} The map sweeps {spans[key].name} instead.")
        return spans, excuses

    def _open(self, sweep: DropoutMap, action: str, value: str) -> None:
        if action == OPEN:
            across, up = map(float, value.split(","))
            column, row = index_at(sweep.x, across), index_at(sweep.y, up)
        else:
            column, row = map(int, value.split(","))
        if column not in range(len(sweep.x.values)) or row not in range(len(sweep.y.values)):
            return
        settings, samples = sweep.settings_at(column, row), STOPS[self._stop]
        if samples is None:
            self.visit.show(settings, at=0, play=True)
        else:
            self.visit.show(settings.replace(forecast=HORIZON), at=int(samples), play=False)
        self.visit.view = HOME
        for key, axis in (("x", sweep.x), ("y", sweep.y)):
            # These axes start from the setting's present value, which has just changed.
            if axis.name == self._chosen[key].name and axis.name in ("samples", "seed"):
                ends = (axis.values[0], axis.values[-1])
                self._chosen[key] = replace(self._chosen[key], ends=ends)
