"""What a lesson is, once its file has been read. Texts are safe HTML."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from markupsafe import Markup

from hebb_core import Settings
from hebb_core.experiments.fair_start import cautious_start, how_starts_differ
from hebb_lab.lessons.checks import Check
from hebb_lab.views.machinery.view import View
from hebb_lab.views.sandbox.plane import PLANE, SHAPE
from hebb_lab.visit.editing import MAX_SAMPLES, in_force
from hebb_lab.visit.run import Run


@dataclass(frozen=True)
class Situation:
    """A run at one moment, what the lesson says of it, and the checks that back those words."""

    run: Run
    at: int
    text: Markup
    checks: tuple[Check, ...]

    @property
    def settings(self) -> Settings:
        return self.run.settings


@dataclass(frozen=True)
class Inside:
    """What to look at in the tab One sample. With no `synapse`, the tab chooses one."""

    text: Markup
    sample: int
    synapse: str


@dataclass(frozen=True)
class Choice:
    """A prediction. Its `feedback` is held back until the student has seen the result."""

    text: Markup
    feedback: Markup
    right: bool


@dataclass(frozen=True)
class Step:
    """The `task` leads from the `setup` to the `result`. The first of the `plots` is highlighted.

    In a `bet` the student picks that many neurons in place of one of the `choices`. Its setup is
    the result's run cut off at the pause, so that nothing on the page can show how it ends.
    An `edition` is given only by a step that was edited, and keeps the answers from before.
    """

    title: str
    plots: tuple[View, ...]
    setup: Situation
    question: Markup
    choices: tuple[Choice, ...]
    task: Markup
    result: Situation
    inside: Inside | None = None
    bet: int = 0
    edition: str = ""

    @property
    def asked(self) -> tuple[str, ...]:
        """The settings that the student is asked to change."""
        return () if self.bet else tuple(self.result.settings.differences(self.setup.settings))

    @cached_property
    def handles(self) -> tuple[str, ...]:
        """The plane's handles that make the task's timed changes, as `SHAPE` names them."""
        if PLANE not in self.plots or "changes" not in self.asked:
            return ()
        ends = (in_force(each.settings, MAX_SAMPLES) for each in (self.setup, self.result))
        shapes = [(*end.eigenvalues[:2], end.turn, end.alpha) for end in ends]
        return tuple(name for name, a, b in zip(SHAPE, *shapes, strict=False) if a != b)

    @property
    def plays(self) -> bool:
        """Whether there is something to watch between the setup's moment and the result's."""
        last = min(self.setup.settings.samples, self.result.at)
        return self.setup.at < last or "forecast" in self.asked

    @cached_property
    def common_start(self) -> dict[str, float]:
        """The `rate` and `spread` that both of its runs can start with, unless it sets them."""
        runs = [(each.settings, each.run.table) for each in (self.setup, self.result)]
        return cautious_start(runs, digits=3)

    def how_start_differs(self, run: Run) -> str:
        """A sentence, or "" if this run starts as the setup does."""
        return how_starts_differ((each.settings, each.table) for each in (self.setup.run, run))

    def with_settings(self, **values: Any) -> "Step":
        """The step with these values in both of its runs."""
        setup, result = (
            replace(each, run=each.run.with_settings(**values))
            for each in (self.setup, self.result)
        )
        return replace(self, setup=setup, result=result)


@dataclass(frozen=True)
class Lesson:
    """`name` is its value of ``lesson`` in a link."""

    name: str
    title: str
    summary: str
    steps: tuple[Step, ...]
