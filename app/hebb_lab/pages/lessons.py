"""The list of lessons, and one step at a time: predict, try, and read why."""

from dataclasses import dataclass

from hebb_core import Settings
from hebb_core.settings import brief
from hebb_lab.frontend import markup
from hebb_lab.lessons import Lesson, Step, all_lessons, built_in_lessons
from hebb_lab.lessons.attempt import Attempt, Phase
from hebb_lab.pages.page import Layout, Page
from hebb_lab.views import with_twins
from hebb_lab.visit.links import left_at_default
from hebb_lab.visit.run import Run
from hebb_lab.visit.state import Cue, Visit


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


class LessonsPage(Page):
    name, title = "lessons", "Lessons"
    keys = ("lesson", "step")

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self._lessons = {lesson.name: lesson for lesson in _available(visit)}
        places = (
            Place(lesson, number)
            for lesson in self._lessons.values()
            for number in range(1, len(lesson.steps) + 1)
        )
        self._places = {place.key: place for place in places}
        self._attempts: dict[str, Attempt] = {}
        self._finished: set[str] = set()
        self._place: Place | None = None
        if linked := self._linked_place():
            self._follow_link(linked)

    def act(self, name: str, value: str) -> None:
        if name == "lesson-list":
            self._move(None)
        elif name == "lesson-go" and value in self._places:
            self._move(self._places[value])
            self._set_up(self._attempts[value])
        elif self._place is not None:
            self._act_in_step(self._place, name, value)

    def _act_in_step(self, place: Place, name: str, value: str) -> None:
        attempt = self._attempts[place.key]
        if name == "lesson-choose":
            attempt.choose(value)
        elif name == "lesson-show" and attempt.phase == Phase.TRY:
            self._show_result(attempt, play=value == "play")
        elif name == "lesson-explain" and attempt.phase == Phase.TRY:
            attempt.phase = Phase.EXPLAIN
            self._finished.add(place.key)
            self._set_up(attempt)
        elif name == "lesson-restore":
            self._set_up(attempt)
        elif name == "lesson-again":
            self._attempts[place.key] = Attempt(place.step)
            self._set_up(self._attempts[place.key])

    def layout(self) -> Layout:
        if self._place is None:
            lessons = [(lesson, self._steps_left(lesson)) for lesson in self._lessons.values()]
            html = markup.render("pages/lesson_list.html", lessons=lessons)
            return Layout(html=html, playback=False)
        place, visit = self._place, self.visit
        attempt, step = self._attempts[place.key], place.step
        order = [None, *self._places.values(), None]
        index = list(self._places).index(place.key) + 1
        html = markup.render(
            "pages/lesson_step.html",
            place=place,
            step=step,
            attempt=attempt,
            phase=attempt.phase.name.lower(),
            scripted=visit.run in (Run(step.setup.settings), Run(step.result.settings)),
            tried=bool(step.asked) and visit.run == Run(step.result.settings),
            departures=attempt.departures(visit.run, visit.midrun),
            failures=attempt.failures(visit.trace),
            previous=order[index - 1],
            following=order[index + 1],
            left=self._steps_left(place.lesson),
        )
        board = with_twins(step.plots) if visit.pinned else step.plots
        return Layout(
            board=board,
            html=html,
            spotlight=step.plots[0].name,
            surfaced=step.asked,
            columns=1 if len(board) <= 2 else 2,
        )

    def _steps_left(self, lesson: Lesson) -> list[int]:
        numbers = range(1, len(lesson.steps) + 1)
        return [number for number in numbers if Place(lesson, number).key not in self._finished]

    def _linked_place(self) -> Place | None:
        name, number = (self.visit.extras.pop(key, "") for key in self.keys)
        if name not in self._lessons:
            if name:
                self.visit.notify(f"The link's lesson is left out: none is called {brief(name)}.")
            elif number:
                self.visit.notify("The link's step is left out: it names no lesson.")
            return None
        if number and f"{name}/{number}" not in self._places:
            last = len(self._lessons[name].steps)
            reason = f"this lesson's steps are 1 to {last}, not {brief(number)}"
            self.visit.notify(left_at_default("step", reason))
        return self._places.get(f"{name}/{number}", self._places[f"{name}/1"])

    def _follow_link(self, place: Place) -> None:
        """The link's own settings and playhead, where it has them, come before the step's."""
        visit = self.visit
        has_playhead = visit.cue is not None and not visit.cue.play
        at = visit.playhead if has_playhead else place.step.setup.at
        self._move(place)
        if not visit.has_settings:
            self._set_up(self._attempts[place.key])
        visit.playhead, visit.cue = at, Cue(at, play=False)

    def _move(self, place: Place | None) -> None:
        self._place = place
        for key in self.keys:
            self.visit.extras.pop(key, None)
        if place is not None:
            self.visit.extras |= {"lesson": place.lesson.name, "step": str(place.number)}
            self._attempts.setdefault(place.key, Attempt(place.step))

    def _set_up(self, attempt: Attempt) -> None:
        self._show(attempt.situation.settings, attempt.situation.at, play=False)

    def _show_result(self, attempt: Attempt, play: bool) -> None:
        step = attempt.step
        play = play and step.setup.at < step.setup.settings.samples
        self._show(step.result.settings, step.setup.at if play else step.result.at, play)

    def _show(self, settings: Settings, at: int, play: bool) -> None:
        """With no table, pin or mid-run switch left over from another tab."""
        self.visit.pinned, self.visit.midrun, self.visit.needs_file = None, False, False
        self.visit.show(Run(settings), at=at, play=play)


def _available(visit: Visit) -> tuple[Lesson, ...]:
    """A lecturer's file may have been spoilt since the server checked it."""
    try:
        return all_lessons()
    except ValueError as error:
        visit.notify(f"The added lessons are left out: {error}")
        return built_in_lessons()
