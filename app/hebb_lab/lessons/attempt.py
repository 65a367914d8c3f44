"""One student's way through one step, and whether the screen still matches its text."""

from dataclasses import dataclass
from enum import Enum, auto

from hebb_core import Trace
from hebb_core.model.rule import ignored
from hebb_lab.frontend.wording import describe
from hebb_lab.lessons.lesson import Choice, Situation, Step
from hebb_lab.visit.run import Run


class Phase(Enum):
    PREDICT = auto()
    TRY = auto()
    EXPLAIN = auto()


@dataclass
class Attempt:
    step: Step
    phase: Phase = Phase.PREDICT
    choice: Choice | None = None

    @property
    def situation(self) -> Situation:
        """The one that the text on screen describes."""
        return self.step.result if self.phase == Phase.EXPLAIN else self.step.setup

    def choose(self, index: str) -> None:
        """Commit to a prediction. The first one stands."""
        choices = {str(i): choice for i, choice in enumerate(self.step.choices)}
        if self.phase == Phase.PREDICT and index in choices:
            self.phase, self.choice = Phase.TRY, choices[index]

    def departures(self, run: Run, midrun: bool) -> list[str]:
        """What the text assumes and the student has changed, apart from what they were asked to."""
        assumed = self.situation.settings
        free = ignored(assumed).keys() & ignored(run.settings).keys()
        if self.phase == Phase.TRY:
            free.update(self.step.asked)
        found = ["Gaussian input"] * (run.table is not None)
        for name, value in assumed.differences(run.settings).items():
            if name not in free:
                found.append(f"no {name}" if value in (None, ()) else describe(name, value))
        if midrun and self.step.asked and self.phase != Phase.EXPLAIN:
            found.append("“Change it in mid-run” off")
        return found

    def failures(self, trace: Trace | None) -> list[str]:
        """The text's checks that fail on the very run that it describes."""
        situation = self.situation
        if trace is None or trace.data is not None or trace.settings != situation.settings:
            return []
        return [text for check in situation.checks if (text := check.failure(trace, situation.at))]
