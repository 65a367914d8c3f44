"""The first screen."""

from hebb_core.model.rule import ignored
from hebb_core.settings.timeline import epochs
from hebb_lab.pages.page import Layout, Page
from hebb_lab.views import live_board
from hebb_lab.visit.links import HOME


class LivePage(Page):
    name, title = HOME, "Live"

    def layout(self) -> Layout:
        runs = [run for run in (self.visit.run, self.visit.pinned) if run is not None]
        uses_rho = any(
            epoch.settings.rho and "rho" not in ignored(epoch.settings)
            for run in runs
            for epoch in epochs(run.settings)
        )
        return Layout(board=live_board(comparing=len(runs) > 1, interneurons=uses_rho))
