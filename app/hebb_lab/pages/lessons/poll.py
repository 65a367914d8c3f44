"""A step's question in the form in which a lecturer's page puts it to the room."""

import json

from hebb_lab.lessons.attempt import Attempt, Phase, is_trace_of
from hebb_lab.lessons.bet import Outcome
from hebb_lab.visit.state import Visit


def poll_of(attempt: Attempt, outcome: Outcome | None, visit: Visit) -> str:
    """As JSON. `right` is null until the explanation is open and its run has been drawn."""
    step, name = attempt.step, attempt.place.edition
    choices = [choice.text.striptags() for choice in step.choices]
    right: list[int] | None = [i for i, choice in enumerate(step.choices) if choice.right]
    if step.bet:
        name += f"-{step.setup.settings.seed}"
        choices = [f"Neuron {number}" for number in range(1, step.setup.settings.k + 1)]
        right = None if outcome is None else [number - 1 for number in outcome.survivors]
    is_on_its_way = visit.trace is None or (
        visit.run == step.result.run and not is_trace_of(visit.trace, visit.run)
    )
    poll = {
        "id": name,
        "text": step.question.striptags(),
        "choices": choices,
        "picks": step.bet or 1,
        "right": right if attempt.phase == Phase.EXPLAIN and not is_on_its_way else None,
    }
    return json.dumps(poll, ensure_ascii=False)
