"""Choosing the two axes, and opening a cell."""

from dataclasses import replace

from hebb_core import Settings
from hebb_core.experiments.sweep.axes import SWEEPABLE, Axis, refusals
from hebb_core.model.rule import ignored
from hebb_core.settings.notation import spell
from hebb_lab.exports.provenance import in_a_line
from hebb_lab.frontend import markup
from hebb_lab.frontend.wording import describe
from hebb_lab.pages.computed import Computed
from hebb_lab.pages.map.heat import OPEN, index_at, stills
from hebb_lab.pages.map.spans import Span
from hebb_lab.pages.map.survey import Plan, Survey
from hebb_lab.pages.page import Layout, Page
from hebb_lab.visit.links import HOME
from hebb_lab.visit.state import Visit

USUAL = {"x": "alpha", "y": "gamma"}
STAND_INS = ("k", "gamma", "seed")
"""Every network uses these, on any data."""


class MapPage(Page):
    name, title, keys = "map", "Dropout map", ("x", "y")

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self._survey: Computed[Survey] = Computed(visit, "map")
        self._chosen = {
            key: self.linked(key, Span.read, Span(usual)) for key, usual in USUAL.items()
        }

    def close(self) -> None:
        self._survey.forget()

    def act(self, name: str, value: str) -> None:
        key, _, part = name.partition("-")
        if name == "retry":
            self._survey.forget()
        elif name in (OPEN, "cell"):
            self._open(name, value)
        elif key in USUAL and part in ("first", "last"):
            span = self._spans()[0][key]
            values = span.values(self.visit.run)
            ends = (value, spell(values[-1])) if part == "first" else (spell(values[0]), value)
            self._chosen[key] = Span.read(":".join((span.name, *ends)))
        elif name in USUAL:
            spans, other = self._spans()[0], "y" if name == "x" else "x"
            if value == spans[other].name:
                self._chosen = {name: spans[other], other: spans[name]}
            else:
                self._chosen = spans | {name: Span.read(value)}

    def layout(self) -> Layout:
        visit, (spans, excuses) = self.visit, self._spans()
        run = visit.run
        for key, span in self._chosen.items():
            visit.extras[key] = str(span)
        axes = {key: Axis(span.name, span.values(run)) for key, span in spans.items()}
        swept = [axis.name for axis in axes.values()]
        try:
            # With the swept settings made equal, coming back from a cell finds the map cached.
            corner = run.with_settings(**{axis.name: axis.values[0] for axis in axes.values()})
        except ValueError as error:
            self._survey.forget()
            excuses.append(f"The map's first cell cannot be run: {error}.")
        else:
            self._survey.ask(Plan(corner, axes["x"], axes["y"]), "Mapping")
        survey = self._survey.result
        html = markup.render(
            "pages/map.html",
            axes=axes,
            labels={name: Settings.param[name].label for name in SWEEPABLE},
            refused=refusals(run.settings, run.table),
            excuses=excuses,
            setting=in_a_line(run.settings, run.table, but=swept),
            survey=survey if self._survey.is_current else None,
            stopped=self._survey.was_stopped,
            spell=spell,
            describe=describe,
        )
        return Layout(
            board=stills(survey) if survey else (),
            html=html,
            playback=False,
            surfaced=("samples",),
            ignored=ignored(run.settings, run.table is not None)
            | dict.fromkeys(swept, "The map sweeps this."),
            stale=not self._survey.is_current,
        )

    def _spans(self) -> tuple[dict[str, Span], list[str]]:
        """The chosen axes, or others in place of those that make no sense now, and why."""
        refused = refusals(self.visit.settings, self.visit.run.table)
        spans, excuses = dict(self._chosen), []
        for key in reversed(USUAL):
            names = [span.name for span in spans.values()]
            name = spans[key].name
            twice = "The two axes must differ." if names.count(name) > 1 else ""
            if reason := refused.get(name, twice):
                spans[key] = Span(next(each for each in STAND_INS if each not in names))
                excuses.append(f"{reason} The map sweeps {spans[key].name} instead.")
        return spans, excuses

    def _open(self, action: str, value: str) -> None:
        survey = self._survey.result
        if survey is None or not self._survey.is_current:
            return
        sweep = survey.sweep
        if action == OPEN:
            across, up = map(float, value.split(","))
            column, row = index_at(sweep.x, across), index_at(sweep.y, up)
        else:
            column, row = map(int, value.split(","))
        if column not in range(len(sweep.x.values)) or row not in range(len(sweep.y.values)):
            return
        assert column is not None and row is not None
        self.visit.show(sweep.settings_at(column, row), at=0, play=True)
        self.visit.view = HOME
        for key, axis in (("x", sweep.x), ("y", sweep.y)):
            # These axes start from the setting's present value, which has just changed.
            if axis.name == self._chosen[key].name and axis.name in ("samples", "seed"):
                ends = (axis.values[0], axis.values[-1])
                self._chosen[key] = replace(self._chosen[key], ends=ends)
