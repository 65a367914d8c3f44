"""A step's question in the form in which a lecturer's page puts it to the room."""

import json

from hebb_core import Trace
from hebb_lab.lessons.attempt import Attempt, Phase
from hebb_lab.visit.run import Run


def poll_of(attempt: Attempt, run: Run, shown: Trace | None) -> str:
    """As JSON. `right` is null until the explanation is open and its run has been drawn."""
    step = attempt.step
    is_pending = shown is None or Run(shown.settings, shown.data) != run == step.result.run
    right = [index for index, choice in enumerate(step.choices) if choice.right]
    poll = {
        "id": attempt.place.edition,
        "text": step.question.striptags(),
        "choices": [choice.text.striptags() for choice in step.choices],
        "picks": 1,
        "right": right if attempt.phase == Phase.EXPLAIN and not is_pending else None,
    }
    return json.dumps(poll, ensure_ascii=False)
