"""From the number of a figure and a run to plots for the board."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from hebb_core import figure_1, figure_2, figure_3
from hebb_core.experiments.fair_start import cautious_start, how_starts_differ
from hebb_core.experiments.figures import compared
from hebb_core.phrases import counted
from hebb_lab.exports.provenance import origin_of
from hebb_lab.pages.figures import curves
from hebb_lab.sharing.cache import Report, bytes_of_trace
from hebb_lab.sharing.jobs import Job
from hebb_lab.views.machinery.scene import item_of
from hebb_lab.views.machinery.view import Drawing, StaticPlot
from hebb_lab.views.parts import curve_facts
from hebb_lab.visit.run import Run
from hebb_lab.visit.state import Download

if TYPE_CHECKING:
    from hebb_lab.figures.drawing import Figure

_REAL = {"forecast": "The figures show real samples only."}
_ALL_THREE = {"network": "This figure shows all three networks."}
_OF_LEARNING = (
    *("gamma", "rho", "l", "samples", "memory", "covariance", "subspace", "forecast"),
    *("weight_seed", "rate", "spread", "jitter", "step_limit"),
)
SET_BY_FIGURE = {
    1: _ALL_THREE | dict.fromkeys(_OF_LEARNING, "The optimum does not depend on it."),
    2: _ALL_THREE | _REAL | {"gamma": "This figure shows γ = 0, 0.5 and 1."},
    3: _REAL | {"gamma": "This figure shows γ = 0 and 1."},
}
"""For each figure, the settings that have no effect on it, and why."""

SCREEN_DETAIL = 0.25
"""About 55 points draw a smooth curve of Fig. 2. Its files have all 200, which take longer."""


@dataclass(frozen=True, eq=False)
class Exhibit:
    """A figure's numbers, its words and its plots. `same_start` would start its runs alike."""

    order: "Order"
    figure: "Figure"
    title: str
    caption: str
    notes: tuple[str, ...]
    columns: int
    static_plots: tuple[StaticPlot, ...]
    same_start: dict[str, float] | None = None

    @property
    def nbytes(self) -> int:
        traces = getattr(self.figure, "traces", ())
        return sum(2 * len(plot.item) for plot in self.static_plots) + sum(
            map(bytes_of_trace, traces)
        )

    def download(self, kind: str, job: Job) -> Download:
        from hebb_lab.figures import as_csv, as_html

        figure, run = self.figure, self.order.run
        if self.order.number == 2:
            with job.queued():
                figure = figure_2(run.settings, data=run.table, progress=job.progress)
        text = as_csv(figure) if kind == "csv" else as_html(figure, run.table)
        name = f"figure-{self.order.number}.{kind}"
        return Download(name, f"text/{kind}", text.encode(errors="replace"))


@dataclass(frozen=True)
class Order:
    """A request for the figure with this `number`, at the settings and on the data of `run`."""

    run: Run
    number: int

    @property
    def origin(self) -> dict[str, Any]:
        """The words that say what the figure shows, on the page and in a saved picture."""
        settings = self.run.settings
        if self.number == 1:
            settings = settings.replace(changes=())  # it draws the optimum before any change
        return origin_of(settings, self.run.table, but=SET_BY_FIGURE[self.number])

    def answer(self, report: Report) -> Exhibit:
        exhibit, origin = self._computed(report), self.origin
        moments = [f"Fig. {self.number}"] * len(exhibit.static_plots)
        if self.number == 2:
            moments = [f"Fig. 2, {counted(self.run.settings.samples, 'sample')}"] * len(moments)
        elif traces := getattr(exhibit.figure, "traces", ()):
            # Fig. 3 has a column for each of its runs, and an unstable one ends early.
            moments = [f"Fig. 3, {counted(int(each.samples[-1]), 'sample')}" for each in traces] * 2
        named = tuple(
            replace(plot, drawing=replace(plot.drawing, origin=origin | {"moment": moment}))
            for plot, moment in zip(exhibit.static_plots, moments, strict=True)
        )
        runs = compared(self.number, self.run.settings, self.run.table)
        same_start = cautious_start(runs, digits=3) if how_starts_differ(runs) else None
        return replace(exhibit, static_plots=named, same_start=same_start)

    def _computed(self, report: Report) -> Exhibit:
        settings, table = self.run.settings, self.run.table
        if self.number == 1:
            return self._drawn(figure_1(settings, data=table), report)
        if self.number == 3:
            return self._drawn(figure_3(settings, data=table, progress=report), report)
        figure = figure_2(settings, data=table, detail=SCREEN_DETAIL, progress=report)
        caption, static_plots = curve_facts.caption(figure), curves.static_plots(figure)
        return Exhibit(self, figure, curve_facts.TITLE, caption, figure.notes, 3, static_plots)

    def _drawn(self, figure: "Figure", report: Report) -> Exhibit:
        # HoloViews takes a second to import, so a server imports it only when it is first needed.
        from hebb_lab.figures import draw

        plate, static_plots = draw(figure), []
        for index, picture in enumerate(plate.pictures):
            report(1)  # lets a newer question cancel this one
            plot = picture.bokeh()
            plot.update(title=None, sizing_mode="stretch_both", height=None, min_height=0)
            name, drawing = f"figure_{self.number}_{index}", Drawing(readouts=[picture.summary])
            static_plots.append(
                StaticPlot(name, picture.title, plate.caption, item_of(plot), drawing)
            )
        words = plate.title, plate.caption, plate.notes
        return Exhibit(self, figure, *words, plate.columns, tuple(static_plots))
