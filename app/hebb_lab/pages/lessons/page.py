"""The list of lessons, and one step at a time: predict, try, and read why.

All that this page knows is in the link, so a link shows everyone the same, and a site with no
server can replay it. Only the browser keeps a student's own answers.
"""

from dataclasses import replace

from hebb_core import Settings
from hebb_core.settings import brief
from hebb_lab.frontend import markup
from hebb_lab.frontend.wording import describe_change
from hebb_lab.lessons import Step
from hebb_lab.lessons.attempt import Attempt, Phase
from hebb_lab.lessons.sliders import task_ranges
from hebb_lab.pages.lessons.course import course_of
from hebb_lab.pages.lessons.poll import poll_of
from hebb_lab.pages.page import Layout, Page
from hebb_lab.pages.sample import lesson_detour
from hebb_lab.views import with_twins
from hebb_lab.views.sandbox.plane import PLANE
from hebb_lab.visit import editing
from hebb_lab.visit.links import left_at_default, one_of
from hebb_lab.visit.run import Run
from hebb_lab.visit.state import Cue, Visit

SEEDS = Settings.param.seed.bounds[1] + 1


class LessonsPage(Page):
    name, title = "lessons", "Lessons"
    keys = ("lesson", "step", "phase")

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self._course = course_of(visit)
        if attempt := self._linked_attempt():
            self._follow_link(attempt)

    def close(self) -> None:
        """Other tabs get the paper's run in place of the plane's, or of an open bet's.

        A bet's run ends at its pause, and to make it longer would tell the answer.
        """
        visit, attempt = self.visit, self._course.attempt_of(self.visit)
        if attempt and (attempt.is_betting or PLANE in attempt.step.plots):
            _move(visit, None)
            _show(visit, Run(Settings(seed=int(attempt.seed == 0))), at=0, play=True)

    def act(self, name: str, value: str) -> None:
        """A step's buttons end their value with its key, as in "play@oja/1".

        So a press that arrives after the student has left the step does nothing to the next one.
        """
        value, _, meant_for = value.partition("@")
        attempt = self._course.attempt_of(self.visit)
        if name == "lesson-list":
            self.close()
            _move(self.visit, None)
        elif name == "lesson-go":
            self._go(value)
        elif attempt and meant_for in ("", attempt.key):
            self._act_in_step(attempt, name, value)

    def _go(self, where: str) -> None:
        """Open a step such as "dropout/2", or a later phase of it such as "dropout/2/explain".

        A bet's phase may be followed by the seed of a round, as in "race/1/predict/7".
        """
        link = dict(zip((*self.keys, "seed"), where.split("/"), strict=False))
        if attempt := self._course.attempt(link):
            seed = editing.read("seed", link["seed"]) if "seed" in link else None
            _set_up(self.visit, replace(attempt, seed=seed))

    def _act_in_step(self, attempt: Attempt, name: str, value: str) -> None:
        visit, step, phase = self.visit, attempt.step, attempt.phase
        if name == "lesson-choose" and attempt.is_betting:
            _set_up(visit, replace(attempt, phase=Phase.TRY), play=True)
        elif name == "lesson-choose" and phase == Phase.PREDICT:
            _move(visit, replace(attempt, phase=Phase.TRY))
        elif name == "lesson-show" and phase == Phase.TRY:
            _show_result(visit, step, play=value == "play")
        elif name == "lesson-change" and phase == Phase.TRY:
            changes = (step.result if value == "make" else step.setup).settings.changes
            waits = value == "make" and step.plays
            visit.show(visit.settings.replace(changes=changes), at=step.setup.at, play=waits)
        elif name == "lesson-explain" and phase == Phase.TRY:
            _set_up(visit, replace(attempt, phase=Phase.EXPLAIN))
        elif name == "lesson-same-start":
            visit.show(visit.run.with_settings(**step.common_start))
        elif name == "lesson-restore":
            _set_up(visit, attempt)
        elif name == "lesson-again":
            _set_up(visit, replace(attempt, phase=Phase.PREDICT))
        elif name == "lesson-round" and step.bet and phase != Phase.PREDICT:
            _set_up(visit, Attempt(attempt.place, seed=(visit.settings.seed + 1) % SEEDS))
        elif name == "lesson-inside" and step.inside:
            _set_up(visit, attempt)
            lesson_detour.enter(visit, attempt.place.lesson.name, attempt.place.number)

    def layout(self) -> Layout:
        visit, course = self.visit, self._course
        attempt = course.attempt_of(visit)
        if attempt is None:
            return Layout(html=course.list_html, playback=False)
        place, step = attempt.place, attempt.step
        would_tell = any(map(attempt.would_tell, filter(None, (visit.run, visit.pinned))))
        plots = Layout() if would_tell else plots_of(attempt, comparing=visit.pinned is not None)
        previous, following = course.neighbours(place)
        outcome = attempt.outcome(visit.trace)
        html = markup.render(
            "pages/lesson_step.html",
            place=place,
            places=course.lessons[place.lesson.name],
            step=step,
            key=attempt.key,
            phase=attempt.phase,
            board=plots.board,
            ranges=task_ranges(step),
            changes=_asked_changes(step),
            changed=visit.settings.changes == step.result.settings.changes,
            scripted=attempt.is_scripted(visit.run),
            moved=attempt.has_moved(visit.run),
            tried=bool(step.asked) and attempt.is_result(visit.run),
            would_tell=would_tell,
            outcome=outcome,
            departures=attempt.departures(visit.run, visit.midrun),
            failures=attempt.failures(visit.trace),
            starts="" if visit.pinned else step.how_start_differs(visit.run),  # Pin has its own
            poll=poll_of(attempt, outcome, visit),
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
        """Open a link's step. Where the link has settings or a playhead, they are kept."""
        visit, cue = self.visit, self.visit.cue
        # Not `visit.playhead`, which the browser's first message has already put back to 0.
        at = cue.at if cue and cue.at is not None and not cue.play else attempt.situation.at
        if not visit.has_settings:
            _set_up(visit, attempt)
        elif attempt.step.bet and visit.run == Run().with_settings(seed=visit.settings.seed):
            # A short link to one round, such as ?lesson=race&seed=7.
            _set_up(visit, replace(attempt, seed=visit.settings.seed))
        else:
            _move(visit, attempt)
        visit.playhead, visit.cue = at, Cue(at, play=False)


def open_bet(visit: Visit) -> None:
    """Go from any tab to the first bet on the survivors that the lessons have."""
    bets = [place for place in course_of(visit).places.values() if place.step.bet]
    if not bets:
        raise ValueError("None of the lessons here has a bet.")
    visit.view = LessonsPage.name
    _set_up(visit, Attempt(bets[0]))


def plots_of(attempt: Attempt, comparing: bool) -> Layout:
    """A step's plots, on axes that fit both of its runs, so that they hold still between them.

    A bet's axes fit only the run on screen, since its clues would be tiny beside its result. The
    plane's never move.
    """
    step = attempt.step
    board = with_twins(step.plots) if comparing else step.plots
    return Layout(
        board=board,
        spotlight=step.plots[0].name,
        columns=1 if len(board) <= 2 else 2,
        companions=() if step.bet or PLANE in board else (step.setup.run, step.result.run),
    )


def _move(visit: Visit, attempt: Attempt | None) -> None:
    """Put a step and its phase into the link, and leave the run as it is."""
    for key in LessonsPage.keys:
        visit.extras.pop(key, None)
    if attempt is not None:
        visit.extras |= {"lesson": attempt.place.lesson.name, "step": str(attempt.place.number)}
        if attempt.phase != Phase.PREDICT:
            visit.extras["phase"] = attempt.phase.value


def _set_up(visit: Visit, attempt: Attempt, play: bool = False) -> None:
    _move(visit, attempt)
    _show(visit, attempt.situation.run, attempt.situation.at, play)


def _show_result(visit: Visit, step: Step, play: bool) -> None:
    play = play and step.plays
    _show(visit, step.result.run, step.setup.at if play else step.result.at, play)


def _show(visit: Visit, run: Run, at: int, play: bool) -> None:
    """Show one of a step's runs, and clear any pin or mid-run switch left from another tab."""
    visit.pinned, visit.midrun, visit.needs_file = None, False, False
    visit.show(run, at=at, play=play)


def _asked_changes(step: Step) -> list[str]:
    """In words, the timed changes that the task adds and those that it takes away."""
    if "changes" not in step.asked or step.handles:
        return []
    before, after = step.setup.settings.changes, step.result.settings.changes
    added = [describe_change(change) for change in after if change not in before]
    return added + [f"without {describe_change(each)}" for each in before if each not in after]
