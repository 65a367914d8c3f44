"""What the visitor has chosen in the tab, and the page that shows it."""

from dataclasses import replace
from functools import partial
from typing import Any

from hebb_core.model.dynamics import ETA
from hebb_core.model.jitter import PERIOD, kick_size
from hebb_core.model.rule import ignored, step_limit_of
from hebb_core.settings.notation import parse_number, spell
from hebb_lab.exports.provenance import sample_origin
from hebb_lab.frontend import markup
from hebb_lab.frontend.wording import NETWORK_NAMES, describe
from hebb_lab.pages.page import Layout, Page
from hebb_lab.pages.sample.animation import COLOURS, MOST_CYCLES, animation
from hebb_lab.pages.sample.arithmetic import arithmetic
from hebb_lab.pages.sample.choice import Cell, Synapse, liveliest, receivers, senders
from hebb_lab.pages.sample.equations import equations, typeset
from hebb_lab.pages.sample.inspection import Inspection, Question, inspect
from hebb_lab.pages.sample.lesson_detour import LessonDetour
from hebb_lab.sharing.jobs import Job
from hebb_lab.visit.links import left_at_default
from hebb_lab.visit.state import Visit

JOB = "sample"
ETA_RANGE = (0.01, 1.0)


class SamplePage(Page):
    name, title = "sample", "One sample"
    keys = ("sample", "eta", "synapse", "from")

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self._number = 1
        self._eta = self.linked("eta", _read_eta, ETA)
        self._chosen: Synapse | None = None
        self._is_choice_checked = True
        self._detour: LessonDetour | None = None
        self._asked: Question | None = None
        self._shown: Inspection | None = None
        self._animation = ""

    def open(self) -> None:
        self._detour = self.linked("from", LessonDetour.read, None)
        chosen = self.linked("synapse", Synapse.read, None)
        self._chosen, self._is_choice_checked = chosen, chosen in (None, self._chosen)
        # If no tab has played the run yet, the playhead that the link gave is still in the cue.
        cue = self.visit.cue
        seen = cue.at if cue and cue.at is not None else self.visit.playhead
        self._go_to(self.linked("sample", self._read_number, seen + 1))

    def close(self) -> None:
        self.visit.jobs.cancel(JOB)
        for key in ("sample", "from"):
            self.visit.extras.pop(key, None)
        self._asked, self._shown, self._animation = None, None, ""

    def act(self, name: str, value: str) -> None:
        if name == "sample":
            self._go_to(self._read_number(value))
        elif name == "eta":
            self._eta = _read_eta(value)
        elif name == "retry":
            self._asked = None
        elif name == "back-to-lesson" and self._detour is not None:
            self._detour.leave(self.visit)
        elif self._shown is not None:
            self._act_on(self._shown, name, value)

    def layout(self) -> Layout:
        visit = self.visit
        self._number = min(self._number, visit.settings.samples + 1)
        question = Question(visit.run, self._number, self._eta)
        if question != self._asked:
            self._asked = question
            task = partial(_compute, question, self._shown)
            visit.jobs.start(JOB, "Running up to the sample", task, self._show, stopped=self._undo)
        visit.extras |= {"sample": str(self._number), "eta": spell(self._eta)}
        if self._chosen is not None:
            visit.extras["synapse"] = str(self._chosen)
        if self._detour is not None:
            visit.extras["from"] = str(self._detour)
        working = JOB in visit.jobs.running
        if self._shown is None:
            html = markup.render("pages/sample/waiting.html", working=working)
        else:
            html = markup.render(
                "pages/sample/tab.html", working=working, **self._facts(self._shown)
            )
        return Layout(html=html, playback=False)

    def _read_number(self, text: str) -> int:
        last = self.visit.settings.samples + 1
        return parse_number("the sample's number", text, (1, last), whole=True)

    def _go_to(self, number: int) -> None:
        """Choose a sample, and move the playhead there so that the other tabs go on from it."""
        self._number = max(1, min(number, self.visit.settings.samples + 1))
        self.visit.show(self.visit.run, at=self._number - 1, play=False)

    def _act_on(self, shown: Inspection, name: str, value: str) -> None:
        sample, synapse = shown.sample, self._synapse(shown)
        if name in ("previous", "next"):
            # Staying with one synapse shows its weight carried from each sample to the next.
            self._chosen = synapse
            start = sample.number if shown.question.number == self._number else self._number
            self._go_to(start + (1 if name == "next" else -1))
            return
        if name == "synapse":
            synapse = Synapse.read(value)
        elif name == "pre":
            synapse = replace(synapse, pre=Cell.read(value))
            if synapse.pre.population == "x" and synapse.post.population != "y":
                synapse = replace(synapse, post=liveliest(sample).post)
        elif name == "post" and Cell.read(value) in receivers(sample):
            synapse = replace(synapse, post=Cell.read(value))
            synapse = synapse if synapse.is_in(sample) else liveliest(sample, synapse.post)
        if synapse.is_in(sample):
            self._chosen = synapse

    def _synapse(self, shown: Inspection) -> Synapse:
        return self._chosen or liveliest(shown.sample)

    def _show(self, result: tuple[Inspection, str]) -> None:
        self._shown, self._animation = result
        if self._chosen is not None and not self._chosen.is_in(self._shown.sample):
            if not self._is_choice_checked:
                reason = f"this circuit has no synapse {self._chosen}"
                self.visit.notify(left_at_default("synapse", reason))
            self._chosen = None
            self.visit.extras.pop("synapse", None)
        self._is_choice_checked = True

    def _undo(self) -> None:
        """After a cancelled job, set the controls back to the sample that is still on screen."""
        if self._shown is not None:
            self._asked = question = self._shown.question
            self.visit.run, self._eta = question.run, question.eta
            self._go_to(question.number)

    def _facts(self, shown: Inspection) -> dict[str, Any]:
        sample, synapse = shown.sample, self._synapse(shown)
        settings, run = sample.epoch.settings, shown.question.run
        symbols = [
            describe(name, getattr(settings, name))
            for name in ("alpha", "beta", "gamma", "rho")
            if name not in ignored(settings) and (name != "rho" or settings.rho)
        ]
        return {
            "detour": self._detour,
            "departed": self._detour and self._detour.result.run != run,
            "sample": sample,
            "settling": shown.settling,
            "sparse": shown.settling.cycles > 2 * MOST_CYCLES,
            "asked": shown.question.number,
            "last": run.settings.samples + 1,
            "eta": spell(self._eta),
            "eta_range": ETA_RANGE,
            "animation": self._animation,
            "origin": sample_origin(run.settings, run.table, sample.number, shown.settling.eta),
            "colours": COLOURS,
            "has_dropped": bool(shown.dropped),
            "network": NETWORK_NAMES[settings.network],
            "symbols": symbols,
            "equations": equations(settings, bool(sample.updates["w_zz"].exists.any())),
            "typeset": typeset,
            "synapse": synapse,
            "receivers": receivers(sample),
            "senders": senders(sample, synapse.post),
            "step_limit": step_limit_of(settings),
            "is_jittered": kick_size(settings) > 0 and sample.number % PERIOD == 0,
            "sum": arithmetic(sample, synapse),
        }


def _read_eta(text: str) -> float:
    return parse_number("eta", text, ETA_RANGE)


def _compute(question: Question, earlier: Inspection | None, job: Job) -> tuple[Inspection, str]:
    typeset("x")  # loads the typesetter here, and not on the event loop
    inspection = inspect(question, earlier, job.progress)
    return inspection, animation(inspection)
