"""The list of lessons, and one step at a time: predict, try, and read why.

All that this page knows is in the link, so a link shows everyone the same, and a site with no
server can replay it. Only the browser keeps a student's own answers.
"""

from dataclasses import replace
from itertools import zip_longest

from hebb_core.settings import brief
from hebb_lab.frontend import markup
from hebb_lab.lessons import Step
from hebb_lab.lessons.attempt import Attempt, Phase
from hebb_lab.pages.lessons.course import course_of
from hebb_lab.pages.lessons.poll import poll_of
from hebb_lab.pages.page import Layout, Page
from hebb_lab.pages.sample import lesson_detour
from hebb_lab.views import with_twins
from hebb_lab.visit.links import left_at_default, one_of
from hebb_lab.visit.run import Run
from hebb_lab.visit.state import Cue, Visit


class LessonsPage(Page):
    name, title = "lessons", "Lessons"
    keys = ("lesson", "step", "phase")

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self._course = course_of(visit)
        if attempt := self._linked_attempt():
            self._follow_link(attempt)

    def act(self, name: str, value: str) -> None:
        if name == "lesson-list":
            self._move(None)
        elif name == "lesson-go":
            self._go(value)
        elif attempt := self._course.attempt(self.visit.extras):
            self._act_in_step(attempt, name, value)

    def _go(self, where: str) -> None:
        """To "dropout/2", or to a later phase of it, as in "dropout/2/explain"."""
        link = dict(zip(self.keys, where.split("/"), strict=False))
        if attempt := self._course.attempt(link):
            self._set_up(attempt)

    def _act_in_step(self, attempt: Attempt, name: str, value: str) -> None:
        if name == "lesson-choose" and attempt.phase == Phase.PREDICT:
            self._move(replace(attempt, phase=Phase.TRY))
        elif name == "lesson-show" and attempt.phase == Phase.TRY:
            self._show_result(attempt.step, play=value == "play")
        elif name == "lesson-explain" and attempt.phase == Phase.TRY:
            self._set_up(replace(attempt, phase=Phase.EXPLAIN))
        elif name == "lesson-restore":
            self._set_up(attempt)
        elif name == "lesson-again":
            self._set_up(Attempt(attempt.place))
        elif name == "lesson-inside" and attempt.step.inside:
            self._set_up(attempt)
            lesson_detour.enter(self.visit, attempt.place.lesson.name, attempt.place.number)

    def layout(self) -> Layout:
        visit, course = self.visit, self._course
        attempt = course.attempt(visit.extras)
        if attempt is None:
            return Layout(html=course.list_html, playback=False)
        place, step = attempt.place, attempt.step
        plots = plots_of(step, comparing=visit.pinned is not None)
        previous, following = course.neighbours(place)
        html = markup.render(
            "pages/lesson_step.html",
            place=place,
            places=course.lessons[place.lesson.name],
            step=step,
            phase=attempt.phase,
            board=plots.board,
            eigenvalues=_asked_eigenvalues(step),
            scripted=attempt.is_scripted(visit.run),
            moved=attempt.has_moved(visit.run),
            tried=bool(step.asked) and attempt.is_result(visit.run),
            departures=attempt.departures(visit.run, visit.midrun),
            failures=attempt.failures(visit.trace),
            poll=poll_of(attempt, visit.run, visit.trace),
            previous=previous,
            following=following,
        )
        return replace(plots, html=html, surfaced=step.asked)

    def _linked_attempt(self) -> Attempt | None:
        visit, places = self.visit, self._course.places
        name, number = (visit.extras.pop(key, "") for key in ("lesson", "step"))
        phase = self.linked("phase", lambda text: one_of("it", text, list(Phase)), "predict")
        if name not in self._course.lessons:
            if name:
                visit.notify(f"The link's lesson is left out: none is called {brief(name)}.")
            elif number:
                visit.notify("The link's step is left out: it names no lesson.")
            return None
        if number and f"{name}/{number}" not in places:
            last = len(self._course.lessons[name])
            reason = f"this lesson's steps are 1 to {last}, not {brief(number)}"
            visit.notify(left_at_default("step", reason))
        return Attempt(places.get(f"{name}/{number}", places[f"{name}/1"]), Phase(phase))

    def _follow_link(self, attempt: Attempt) -> None:
        """The link's own settings and playhead, where it has them, come before the step's."""
        visit, cue = self.visit, self.visit.cue
        # Not `visit.playhead`, which the browser's first message has already put back to 0.
        at = cue.at if cue and cue.at is not None and not cue.play else attempt.situation.at
        if visit.has_settings:
            self._move(attempt)
        else:
            self._set_up(attempt)
        visit.playhead, visit.cue = at, Cue(at, play=False)

    def _move(self, attempt: Attempt | None) -> None:
        extras = self.visit.extras
        for key in self.keys:
            extras.pop(key, None)
        if attempt is not None:
            extras |= {"lesson": attempt.place.lesson.name, "step": str(attempt.place.number)}
            if attempt.phase != Phase.PREDICT:
                extras["phase"] = attempt.phase.value

    def _set_up(self, attempt: Attempt) -> None:
        self._move(attempt)
        self._show(attempt.situation.run, attempt.situation.at, play=False)

    def _show_result(self, step: Step, play: bool) -> None:
        """A run that is waiting plays, and so does a forecast that goes on from a finished one."""
        waits = step.setup.at < step.setup.settings.samples or "forecast" in step.asked
        play = play and waits
        self._show(step.result.run, step.setup.at if play else step.result.at, play)

    def _show(self, run: Run, at: int, play: bool) -> None:
        """With no pin or mid-run switch left over from another tab."""
        self.visit.pinned, self.visit.midrun, self.visit.needs_file = None, False, False
        self.visit.show(run, at=at, play=play)


def plots_of(step: Step, comparing: bool) -> Layout:
    """On axes that fit both of the step's runs, so that they hold still while it is tried."""
    board = with_twins(step.plots) if comparing else step.plots
    return Layout(
        board=board,
        spotlight=step.plots[0].name,
        columns=1 if len(board) <= 2 else 2,
        companions=(step.setup.run, step.result.run),
    )


def _asked_eigenvalues(step: Step) -> list[int]:
    """Which of them the task changes, adds or removes, counting from 0."""
    pairs = zip_longest(step.setup.settings.eigenvalues, step.result.settings.eigenvalues)
    return [index for index, (before, after) in enumerate(pairs) if before != after]
