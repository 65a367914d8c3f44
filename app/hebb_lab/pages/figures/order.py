"""From the number of a figure and a run to plots for the board."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from hebb_core import figure_1, figure_2, figure_3
from hebb_lab.frontend.scene import item_of
from hebb_lab.server.cache import Report, bytes_of_trace
from hebb_lab.views.view import Drawing, Still
from hebb_lab.visit.run import Run
from hebb_lab.visit.state import Download

if TYPE_CHECKING:
    from hebb_lab.figures.drawing import Figure

LEARNING_SHARE = {1: 0.0, 2: 0.6, 3: 0.3}


@dataclass(frozen=True, eq=False)
class Exhibit:
    """A figure's numbers, its words and its plots."""

    order: "Order"
    figure: "Figure"
    title: str
    caption: str
    notes: tuple[str, ...]
    columns: int
    stills: tuple[Still, ...]

    @property
    def nbytes(self) -> int:
        traces = getattr(self.figure, "traces", ())
        return sum(2 * len(still.item) for still in self.stills) + sum(map(bytes_of_trace, traces))

    def download(self, kind: str) -> Download:
        from hebb_lab.figures import as_csv, as_html

        text = as_csv(self.figure) if kind == "csv" else as_html(self.figure, self.order.run.table)
        name = f"figure-{self.order.number}.{kind}"
        return Download(name, f"text/{kind}", text.encode(errors="replace"))


@dataclass(frozen=True)
class Order:
    run: Run
    number: int

    def answer(self, report: Report) -> Exhibit:
        # HoloViews takes a second to import, which a server that is never asked for it is spared.
        from hebb_lab.figures import draw

        share = LEARNING_SHARE[self.number]
        figure = self._compute(lambda fraction: report(share * fraction))
        plate = draw(figure)
        exhibit = Exhibit(self, figure, plate.title, plate.caption, plate.notes, plate.columns, ())
        growing = self.number == 2  # the others are drawn too quickly to be worth showing in parts
        for index, picture in enumerate(plate.pictures):
            report(share + (1 - share) * index / len(plate.pictures), exhibit if growing else None)
            plot = picture.bokeh()
            plot.update(title=None, sizing_mode="stretch_both", height=None, min_height=0)
            name, drawing = f"figure_{self.number}_{index}", Drawing(readouts=[picture.summary])
            still = Still(name, picture.title, plate.caption, item_of(plot), drawing)
            exhibit = replace(exhibit, stills=(*exhibit.stills, still))
        return exhibit

    def _compute(self, progress: Report) -> "Figure":
        settings, table = self.run.settings, self.run.table
        if self.number == 1:
            return figure_1(settings, data=table)
        if self.number == 2:
            return figure_2(settings, data=table, progress=progress)
        return figure_3(settings, data=table, progress=progress)
