"""A whole class's hand-ins: as one CSV, and as the questions that most got wrong."""

import csv
import io
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import astuple, dataclass, fields

from hebb_lab.frontend.cells import as_text
from hebb_lab.homework.hand_in import Answer, HandIn

VERSION = 1


def as_csv(hand_ins: Mapping[str, HandIn]) -> bytes:
    """One row for each step of each file. Excel needs the byte-order mark to read UTF-8."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["version", "file", "name", "saved", *(each.name for each in fields(Answer))])
    nothing = [("",) * len(fields(Answer))]  # so that an empty hand-in is still on the list
    for file, hand_in in hand_ins.items():
        for answer in list(map(astuple, hand_in.answers)) or nothing:
            cells = (file, hand_in.name, hand_in.saved, *answer)
            writer.writerow([VERSION, *map(as_text, cells)])
    return text.getvalue().encode("utf-8-sig", errors="replace")


@dataclass(frozen=True)
class Difficulty:
    """A question, how many `predictions` it got, and how many chose each `wrong` answer."""

    step: str
    question: str
    predictions: int
    wrong: Counter[str]


def hardest(hand_ins: Iterable[HandIn]) -> list[Difficulty]:
    """The questions that anyone got wrong, ordered by how many did, and then by what share."""
    by_edition: dict[str, list[Answer]] = defaultdict(list)
    for hand_in in hand_ins:
        # A lesson may repeat a step under another title. Both have the student's one prediction.
        counted = set()
        for answer in hand_in.answers:
            if answer.result and answer.edition not in counted:
                counted.add(answer.edition)
                by_edition[answer.edition].append(answer)
    found = [
        Difficulty(answers[0].step, answers[0].question, len(answers), wrong)
        for answers in by_edition.values()
        if (wrong := Counter(each.prediction for each in answers if each.result == "wrong"))
    ]
    return sorted(found, key=lambda each: (-each.wrong.total(), each.predictions))
