"""Where in a lesson a student is, and whether the screen still matches its text."""

import json
from dataclasses import dataclass, replace
from enum import StrEnum, auto
from functools import cached_property
from hashlib import sha256

from hebb_core import Trace
from hebb_core.model.rule import ignored
from hebb_lab.frontend.wording import describe
from hebb_lab.lessons.bet import Outcome, outcome_of
from hebb_lab.lessons.lesson import Lesson, Situation, Step
from hebb_lab.visit.editing import MAX_SAMPLES, in_force
from hebb_lab.visit.links import Link
from hebb_lab.visit.run import Run


class Phase(StrEnum):
    PREDICT = auto()
    TRY = auto()
    EXPLAIN = auto()


@dataclass(frozen=True)
class Place:
    """A step of a lesson. Its `number` counts from 1."""

    lesson: Lesson
    number: int

    @property
    def step(self) -> Step:
        return self.lesson.steps[self.number - 1]

    @property
    def key(self) -> str:
        return f"{self.lesson.name}/{self.number}"

    @cached_property
    def edition(self) -> str:
        """A digest of all that a prediction rests on. Browsers keep their answers under it.

        So an edit of these parts asks the question afresh, while moving the step or rewording
        its explanation loses nothing. Changing the recipe would lose every student's progress.
        """
        step = self.step
        parts = [
            self.lesson.name,
            *(text.striptags() for text in (step.setup.text, step.question)),
            *([choice.text.striptags(), choice.right] for choice in step.choices),
            *(Link(each.run).query() for each in (step.setup, step.result)),
            *([step.bet, step.setup.at] if step.bet else ()),
        ]
        return step.edition or sha256(json.dumps(parts).encode()).hexdigest()[:12]


@dataclass(frozen=True)
class Attempt:
    """A step in one of its phases. Each round of a bet has its own `seed`.

    With `same_start`, the student has asked that the step's runs start alike.
    """

    place: Place
    phase: Phase = Phase.PREDICT
    seed: int | None = None
    same_start: bool = False

    @cached_property
    def step(self) -> Step:
        step = self.place.step
        step = step.with_settings(**step.common_start) if self.same_start else step
        return step if self.seed is None else step.with_settings(seed=self.seed)

    @property
    def key(self) -> str:
        """Names the step and, for a bet, the round."""
        return self.place.key + f"/{self.step.setup.settings.seed}" * bool(self.step.bet)

    @property
    def is_betting(self) -> bool:
        return bool(self.step.bet) and self.phase == Phase.PREDICT

    @property
    def situation(self) -> Situation:
        """The run and the moment that the text on screen describes."""
        step = self.step
        if step.bet and self.phase == Phase.TRY:
            return replace(step.setup, run=step.result.run)
        return step.result if self.phase == Phase.EXPLAIN else step.setup

    def would_tell(self, run: Run) -> bool:
        """Whether a bet is open and this run goes on past its pause, which could settle it."""
        pause = self.step.setup.settings.samples
        return self.is_betting and (run.settings.samples > pause or bool(run.settings.forecast))

    def is_scripted(self, run: Run) -> bool:
        """Whether this is one of the two runs that the step's author saw."""
        return run == self.step.setup.run or self.is_result(run)

    def is_result(self, run: Run) -> bool:
        """Whether the task is done. Any forecast counts, since Fast-forward picks its length.

        So does any drag of a handle that leaves the same axes past the circle.
        """
        result = self.step.result.run
        if self.step.handles and self.phase == Phase.TRY:
            return self.has_moved(run) and _past_the_circle(run) == _past_the_circle(result)
        if result.settings.forecast and run.settings.forecast and self.phase != Phase.EXPLAIN:
            run = run.with_settings(forecast=result.settings.forecast)
        return run == result

    def has_moved(self, run: Run) -> bool:
        """Whether a setting that the task names has left its start."""
        return any(
            name in self.step.asked for name in run.settings.differences(self.step.setup.settings)
        )

    def departures(self, run: Run, midrun: bool) -> list[str]:
        """What the text assumes and the student has changed, apart from what they were asked to."""
        assumed = self.situation.run
        free = set.intersection(
            *(set(ignored(each.settings, each.table is not None)) for each in (assumed, run))
        )
        if self.phase == Phase.TRY:
            free.update(self.step.asked, ["samples"] if self.step.handles else [])
        found = []
        if run.table is not assumed.table:
            found.append(f"the {assumed.data}" if assumed.data else "Gaussian input")
        for name, value in assumed.settings.differences(run.settings).items():
            if name not in free:
                found.append(f"no {name}" if value in (None, ()) else describe(name, value))
        asked = self.step.asked
        if midrun and asked and "changes" not in asked and self.phase != Phase.EXPLAIN:
            found.append("“Change it in mid-run” off")
        return found

    def outcome(self, trace: Trace | None) -> Outcome | None:
        """How a bet came out, once it is closed and this is the trace of its whole run."""
        step = self.step
        if not step.bet or self.is_betting or not trace or not is_trace_of(trace, step.result.run):
            return None
        return outcome_of(trace, step.setup.at, step.bet)

    def failures(self, trace: Trace | None) -> list[str]:
        """The text's checks that fail on the very run that it describes."""
        situation = self.situation
        if trace is None or not is_trace_of(trace, situation.run):
            return []
        return [text for check in situation.checks if (text := check.failure(trace, situation.at))]


def _past_the_circle(run: Run) -> list[bool]:
    end = in_force(run.settings, MAX_SAMPLES)
    return [each > end.alpha for each in end.eigenvalues]


def is_trace_of(trace: Trace, run: Run) -> bool:
    """The trace on screen lags behind the settings while a new run is being computed."""
    return Run(trace.settings, trace.data) == run
