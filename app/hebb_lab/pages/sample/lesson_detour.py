"""The way from a lesson's step into this tab, and back. A link spells it ``from=locality/2``."""

from dataclasses import dataclass

from hebb_core.settings import brief
from hebb_lab.lessons import Lesson, all_lessons, built_in_lessons
from hebb_lab.lessons.lesson import Inside, Situation
from hebb_lab.visit.state import Visit


@dataclass(frozen=True)
class LessonDetour:
    """Step `number` of a lesson, which looks `inside` one sample of its `result`."""

    lesson: Lesson
    number: int
    inside: Inside
    result: Situation

    @classmethod
    def read(cls, text: str) -> "LessonDetour":
        try:
            lessons = all_lessons()
        except ValueError:  # the Lessons tab says what is wrong with the added ones
            lessons = built_in_lessons()
        for lesson in lessons:
            for number, step in enumerate(lesson.steps, start=1):
                if step.inside and text == f"{lesson.name}/{number}":
                    return cls(lesson, number, step.inside, step.result)
        raise ValueError(f"no step called {brief(text)} leads to this tab")

    def __str__(self) -> str:
        return f"{self.lesson.name}/{self.number}"

    def leave(self, visit: Visit) -> None:
        """Back to the step, with the run that its explanation describes."""
        visit.view = "lessons"
        visit.extras |= {"lesson": self.lesson.name, "step": str(self.number), "phase": "explain"}
        visit.show(self.result.run, at=self.result.at, play=False)


def enter(visit: Visit, lesson: str, number: int) -> None:
    """Open the sample and the synapse that this step points at."""
    detour = LessonDetour.read(f"{lesson}/{number}")
    visit.view = "sample"
    visit.extras |= {"from": str(detour), "sample": str(detour.inside.sample)}
    visit.extras.pop("synapse", None)
    if detour.inside.synapse:
        visit.extras["synapse"] = detour.inside.synapse
    visit.show(detour.result.run)
