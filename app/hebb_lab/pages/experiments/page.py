"""Sections V and VI: set an experiment up, then add and remove neurons or inputs by hand."""

from hebb_core.settings import brief
from hebb_core.settings.changes import LESION
from hebb_core.settings.timeline import epochs
from hebb_lab.frontend import markup
from hebb_lab.pages.experiments.catalogue import EXPERIMENTS, Setup
from hebb_lab.pages.lessons import open_bet
from hebb_lab.pages.page import Layout, Page
from hebb_lab.views import VIEWS, with_twins
from hebb_lab.visit import editing
from hebb_lab.visit.controls import SUGGESTED_MEMORY
from hebb_lab.visit.run import Run
from hebb_lab.visit.state import Cue, Visit

JOB = "experiment"
AT_FIRST = ("circuit", "spectrum", "variance_history", "norm_history")


class ExperimentsPage(Page):
    name, title, keys = "experiments", "Experiments", ("experiment",)

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self._setup: Setup | None = None
        if self._chosen in EXPERIMENTS:
            linked = visit.cue if visit.cue and not visit.cue.play else None
            self._prepare(self._chosen, show=not visit.has_settings, cue=linked)
        elif self._chosen:
            visit.notify(
                f"The link's experiment must be one of {', '.join(EXPERIMENTS)}, "
                f"not {brief(visit.extras.pop('experiment'))}."
            )

    @property
    def _chosen(self) -> str:
        return self.visit.extras.get("experiment", "")

    def close(self) -> None:
        self.visit.jobs.cancel(JOB)

    def act(self, name: str, value: str) -> None:
        visit = self.visit
        at, now = visit.playhead, editing.in_force(visit.settings, visit.playhead)
        if name == "experiment" and value in EXPERIMENTS:
            self._prepare(value, show=True)
        elif name == "bet":
            open_bet(visit)
        elif name == "add-neuron":
            visit.change_from(at, "k", now.k + 1)
        elif name == "lesion":
            visit.change_from(at, LESION, int(value))
        elif name == "add-input":
            spectrum = editing.edited_spectrum(now.eigenvalues, len(now.eigenvalues), None)
            visit.change_from(at, "eigenvalues", spectrum)
        elif name == "pinned-memory" and visit.pinned is not None:
            visit.pinned = visit.pinned.with_settings(memory=SUGGESTED_MEMORY)

    def _prepare(self, name: str, show: bool, cue: Cue | None = None) -> None:
        visit, seed = self.visit, self.visit.settings.seed

        def done(setup: Setup) -> None:
            self._setup, visit.extras["experiment"] = setup, name
            if show:
                visit.pinned, visit.midrun = setup.pinned and Run(setup.pinned), False
                start = cue or Cue(setup.start, play=True)
                visit.show(Run(setup.settings), at=start.at, play=start.play)

        visit.jobs.start(JOB, "Setting up", lambda _: EXPERIMENTS[name].set_up(seed), done)

    def _is_altered(self) -> bool:
        """Whether the runs on screen are no longer those that the experiment's text describes."""
        visit, setup = self.visit, self._setup
        if setup is None:
            return False
        if visit.run != Run(setup.settings):
            return True
        if setup.pinned is None:
            return False
        described = (setup.pinned, setup.pinned.replace(memory=SUGGESTED_MEMORY))
        return visit.pinned not in [Run(settings) for settings in described]

    def layout(self) -> Layout:
        visit, experiment = self.visit, EXPERIMENTS.get(self._chosen)
        views = tuple(VIEWS[name] for name in (experiment.views if experiment else AT_FIRST))
        html = markup.render(
            "pages/experiments.html",
            experiments=EXPERIMENTS,
            chosen=self._chosen,
            altered=self._is_altered(),
            present=epochs(visit.settings)[-1].principal.tolist(),
            on_table=visit.run.table is not None,
            pinned=visit.pinned,
            memory=SUGGESTED_MEMORY,
        )
        return Layout(
            board=with_twins(views) if visit.pinned else views,
            html=html,
            surfaced=("rho",) if self._chosen == "interneurons" else (),
        )
