"""A lecture's counts as a CSV, with one row for each choice of each round."""

import csv
import io
from collections.abc import Iterable
from datetime import UTC, datetime

from hebb_lab.classroom.rounds import Round, Tally
from hebb_lab.frontend.cells import as_text

VERSION = 1
COLUMNS = (
    *("version", "room", "number", "id", "question", "round", "asked"),
    *("choice", "votes", "voters", "right"),
)


def as_csv(code: str, rounds: Iterable[tuple[Round, Tally]]) -> bytes:
    """Excel needs the byte-order mark to read UTF-8."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(COLUMNS)
    for each, tally in rounds:
        question = each.question
        asked = datetime.fromtimestamp(each.asked, UTC).isoformat(timespec="seconds")
        which = (each.asking, as_text(question.id), as_text(question.text), each.attempt, asked)
        for index, (choice, votes) in enumerate(zip(question.choices, tally.counts, strict=True)):
            right = "" if each.right is None else int(index in each.right)
            writer.writerow([VERSION, code, *which, as_text(choice), votes, tally.voters, right])
    return text.getvalue().encode("utf-8-sig")
