"""Choosing a figure, and whose settings it has."""

from functools import partial

from hebb_core import Settings
from hebb_core.model.rule import ignored, ignored_by_all
from hebb_lab.frontend import markup
from hebb_lab.pages.computed import Computed
from hebb_lab.pages.figures.order import SET_BY_FIGURE, Exhibit, Order
from hebb_lab.pages.page import Layout, Page
from hebb_lab.visit.links import one_of, read_switch
from hebb_lab.visit.run import Run
from hebb_lab.visit.state import Visit

FIGURES = {1: "Input and output", 2: "Learning curves", 3: "Dropout"}


class FiguresPage(Page):
    name, title, keys = "figures", "Paper figures", ("figure", "paper")
    has_playhead = False

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self._exhibit: Computed[Exhibit] = Computed(visit, "figure")
        self._number = self.linked("figure", _read_number, 1)
        self._set_aside = visit.run if self.linked("paper", read_switch, False) else None
        """The visitor's own run while the figure shows the paper's settings, and otherwise None."""

    def close(self) -> None:
        self._exhibit.forget()

    def act(self, name: str, value: str) -> None:
        exhibit = self._exhibit.result
        if name == "figure":
            self._number = _read_number(value)
        elif name == "paper":
            self._set_aside = self.visit.run if read_switch(value) else None
        elif name == "retry":
            self._exhibit.forget()
        elif name == "same-start" and exhibit and exhibit.same_start and self._exhibit.is_current:
            self.visit.show(self.visit.settings.replace(**exhibit.same_start))
        elif name == "save" and exhibit is not None:
            kind, visit = one_of("a figure's file", value, ("html", "csv")), self.visit
            task = partial(exhibit.download, kind)
            visit.jobs.start(
                f"figure-{kind}", "Making the file", task, lambda made: visit.downloads.append(made)
            )

    def layout(self) -> Layout:
        visit, number = self.visit, self._number
        if self._set_aside != visit.run:  # moving a slider asks for one's own settings
            self._set_aside = None
        visit.extras |= {"figure": str(number), "paper": "1"}
        if self._set_aside is None:
            del visit.extras["paper"]
        own, fixed = _without(visit.run, SET_BY_FIGURE[number]), SET_BY_FIGURE[number]
        run = own if self._set_aside is None else Run()
        order = Order(run, number)
        self._exhibit.ask(order, f"Figure {number}", queued=number == 2)
        exhibit = self._exhibit.result
        if exhibit is not None and exhibit.order.number != number:
            exhibit = None
        unused = ignored_by_all if "network" in fixed else ignored
        html = markup.render(
            "pages/figures.html",
            figures=FIGURES,
            number=number,
            can_choose=own != Run(),
            paper=self._set_aside is not None,
            # While a new figure is being computed, the words still describe the one on the board.
            setting=(exhibit.order if exhibit else order).origin["line"],
            exhibit=exhibit,
            is_current=self._exhibit.is_current,
            stopped=self._exhibit.was_stopped,
        )
        return Layout(
            board=exhibit.static_plots if exhibit else (),
            html=html,
            playback=False,
            ignored=unused(own.settings, own.table is not None) | fixed,
            stale=not self._exhibit.is_current,
            columns=exhibit.columns if exhibit else None,
        )


def _without(run: Run, names: dict[str, str]) -> Run:
    """The run with these settings at their defaults, so that changing them recomputes nothing."""
    return run.with_settings(**{name: getattr(Settings, name) for name in names})


def _read_number(text: str) -> int:
    return int(one_of("figure", text, list(map(str, FIGURES))))
