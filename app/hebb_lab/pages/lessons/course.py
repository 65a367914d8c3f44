"""All the steps of all the lessons, in order. Visitors share it."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

from hebb_lab.frontend import markup
from hebb_lab.lessons import Lesson, all_lessons, built_in_lessons
from hebb_lab.lessons.attempt import Attempt, Phase, Place
from hebb_lab.visit.state import Visit


class Course:
    def __init__(self, lessons: Sequence[Lesson]) -> None:
        self.lessons = {
            lesson.name: [Place(lesson, number + 1) for number in range(len(lesson.steps))]
            for lesson in lessons
        }
        self.places = {place.key: place for places in self.lessons.values() for place in places}
        outline = json.dumps(list(map(_question, self.places.values())), ensure_ascii=False)
        self.list_html = markup.render(
            "pages/lesson_list.html", lessons=self.lessons, outline=outline
        )

    def attempt(self, link: Mapping[str, str]) -> Attempt | None:
        """The step and phase that a link's parameters name."""
        place = self.places.get(f"{link.get('lesson')}/{link.get('step')}")
        return None if place is None else Attempt(place, Phase(link.get("phase", Phase.PREDICT)))

    def attempt_of(self, visit: Visit) -> Attempt | None:
        """The open step. The visit's run gives a bet's round, and how the step's runs start."""
        attempt = self.attempt(visit.extras)
        if attempt is None:
            return None
        if attempt.step.bet:
            return replace(attempt, seed=visit.settings.seed)
        start = attempt.step.common_start.items()
        return replace(attempt, same_start=start <= visit.settings.values().items())

    def neighbours(self, place: Place) -> tuple[Place | None, Place | None]:
        order = [None, *self.places.values(), None]
        index = list(self.places).index(place.key)
        return order[index], order[index + 2]


def course_of(visit: Visit) -> Course:
    """All the lessons, or the built-in ones if a lecturer's file has broken since the start."""
    try:
        return _shared(all_lessons())
    except ValueError as error:
        visit.notify(f"The added lessons are left out: {error}")
        return _shared(built_in_lessons())


_shared = lru_cache(maxsize=2)(Course)


def _question(place: Place) -> dict[str, Any]:
    """What the browser needs to write a hand-in: a `Question` of hand_in.js."""
    step = place.step
    return {
        "key": place.key,
        "edition": place.edition,
        "lesson": place.lesson.title,
        "title": step.title,
        "question": step.question.striptags(),
        "choices": [{"text": each.text.striptags(), "right": each.right} for each in step.choices],
    }
