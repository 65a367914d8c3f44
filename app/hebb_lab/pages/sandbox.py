"""The sandbox: two inputs in one plane, with a run of its own that the visitor steers."""

from hebb_lab.pages.page import Layout, Page
from hebb_lab.views import VIEWS
from hebb_lab.views.machinery.view import View
from hebb_lab.views.sandbox.plane import PLANE, SMALL_OUTPUT_CLOUD
from hebb_lab.visit import play
from hebb_lab.visit.editing import MAX_SAMPLES
from hebb_lab.visit.links import HOME, read_switch
from hebb_lab.visit.run import Run
from hebb_lab.visit.state import Visit

WHY = "why"
"""The action that shows each neuron's budget, and its parameter in a link."""


class SandboxPage(Page):
    """While it is open its run is the visit's, and Live's waits in `Visit.aside`."""

    name, title = play.VIEW, "Sandbox"
    keys = (WHY,)

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self._run, self._at, self._live_at = Run(play.START), 0, 0

    def open(self) -> None:
        visit = self.visit
        if visit.aside is None:  # from another tab, and not by a link
            visit.aside, self._live_at = visit.run, visit.moment
            visit.show(self._run, at=self._at, play=True)
        visit.show(play.reaching(visit.settings, visit.moment))

    def close(self) -> None:
        visit = self.visit
        self._run, self._at = visit.run, visit.moment
        visit.show(visit.aside or Run(), at=self._live_at, play=self._live_at == 0)
        visit.aside = None
        visit.withdraw(play.FULL)

    def act(self, name: str, value: str) -> None:
        visit = self.visit
        if name == "go-on":
            if visit.moment + play.LEAD >= MAX_SAMPLES:
                visit.notify(play.FULL)
            visit.show(play.reaching(visit.settings, visit.moment))
        elif name == "start-again":
            visit.withdraw(play.FULL)
            visit.show(play.afresh(visit.settings, visit.moment), at=0, play=True)
        elif name == "open-in-live":
            visit.view, visit.aside, self._live_at = HOME, visit.run, visit.moment
            visit.pinned, visit.needs_file = None, False  # they belonged to Live's own run
        elif name == WHY:
            visit.extras[WHY] = value

    def layout(self) -> Layout:
        board: tuple[View, ...] = (PLANE, SMALL_OUTPUT_CLOUD, VIEWS["norms"])
        if self.linked(WHY, read_switch, False):
            self.visit.extras[WHY] = "1"
            board = (PLANE, VIEWS["budget"], *board[1:])
        return Layout(board, endless=self.visit.settings.samples < MAX_SAMPLES)
