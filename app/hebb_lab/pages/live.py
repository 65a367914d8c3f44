"""The first screen: the usual plots, or those that the visitor has swapped in."""

from typing import Any

from hebb_core.model.rule import ignored
from hebb_core.settings.timeline import epochs
from hebb_lab.pages.page import Layout, Page
from hebb_lab.views import GROUPS, PICTURES, VIEWS, usual_plots, with_twins
from hebb_lab.views.machinery.view import View
from hebb_lab.visit.links import HOME, one_of

PLOTS = "plots"
"""The action that chooses the board, and its parameter in a link."""
MOST_PLOTS = 12
"""The usual board can have this many plots, and any twelve names fit in a link."""
FEW_DIMENSIONS = 3
"""An input with no more dimensions than this gets the clouds, which show nearly all of it."""
OFFERED = [view.name for views in GROUPS.values() for view in views]


class LivePage(Page):
    name, title = HOME, "Live"
    keys = (PLOTS,)

    def act(self, name: str, value: str) -> None:
        if name == PLOTS:
            plots = _read(value)
            self._choose(() if plots == self._usual() else plots)

    def layout(self) -> Layout:
        chosen: tuple[View, ...] = self.linked(PLOTS, _read, ())
        self._choose(chosen)
        plots = chosen or self._usual()
        return Layout(
            board=with_twins(plots) if self.visit.pinned else plots,
            swaps={"groups": self._menu(plots), "chosen": bool(chosen)},
        )

    def _choose(self, plots: tuple[View, ...]) -> None:
        self.visit.extras.pop(PLOTS, None)
        if plots:
            self.visit.extras[PLOTS] = ",".join(plot.name for plot in plots)

    def _usual(self) -> tuple[View, ...]:
        run = self.visit.run
        runs = [each for each in (run, self.visit.pinned) if each is not None]
        uses_rho = any(
            epoch.settings.rho and "rho" not in ignored(epoch.settings)
            for each in runs
            for epoch in epochs(each.settings)
        )
        n = run.settings.n if run.table is None else len(run.table.columns)
        return usual_plots(len(runs) > 1, interneurons=uses_rho, clouds=2 <= n <= FEW_DIMENSIONS)

    def _menu(self, shown: tuple[View, ...]) -> dict[str, Any]:
        """The titles to swap for, by heading and name. Pictures are offered only for pictures."""
        table = self.visit.run.table
        useless = set() if table and table.image_shape else set(PICTURES) - set(shown)
        groups = {
            heading: {view.name: view.title for view in views if view not in useless}
            for heading, views in GROUPS.items()
        }
        return {heading: titles for heading, titles in groups.items() if titles}


def _read(text: str) -> tuple[View, ...]:
    names = [one_of("a plot", name.strip(), OFFERED) for name in text.split(",") if name.strip()]
    plots = tuple(VIEWS[name] for name in dict.fromkeys(names))
    if len(plots) > MOST_PLOTS:
        raise ValueError(f"the board holds {MOST_PLOTS} plots at most, not {len(plots)}")
    return plots
