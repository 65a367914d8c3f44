"""The open step as it goes into the HTML download: its words, with nothing to press."""

from hebb_lab.exports.page import Handout
from hebb_lab.frontend import markup
from hebb_lab.lessons.attempt import Phase
from hebb_lab.pages.lessons.course import course_of
from hebb_lab.pages.lessons.page import LessonsPage, plots_of
from hebb_lab.visit.state import Visit


def handout_of(visit: Visit) -> Handout | None:
    """The step that is on screen, or None if there is none."""
    attempt = course_of(visit).attempt_of(visit) if visit.view == LessonsPage.name else None
    if attempt is None:
        return None
    html = markup.render(
        "pages/lesson_handout.html",
        place=attempt.place,
        step=attempt.step,
        phase=attempt.phase,
        outcome=attempt.outcome(visit.trace),
        departures=attempt.departures(visit.run, midrun=False),
        failures=attempt.failures(visit.trace),
        starts=attempt.step.how_start_differs(visit.run),
    )
    classes = {
        "scripted": attempt.is_scripted(visit.run),
        "predicting": attempt.phase == Phase.PREDICT,
    }
    plots = plots_of(attempt, comparing=visit.pinned is not None)
    return Handout(
        html,
        classes=" ".join(filter(classes.get, classes)),
        at=visit.playhead,
        layout={"spotlight": plots.spotlight, "columns": plots.columns},
        companions=plots.companions,
    )
