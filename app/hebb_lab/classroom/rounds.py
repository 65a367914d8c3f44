"""A room's rounds as they are read from the file, with their counts."""

import json
from dataclasses import dataclass
from sqlite3 import Connection, Row

from hebb_lab.classroom.questions import Question


@dataclass(frozen=True)
class Round:
    """One asking of a question.

    `number` counts the room's rounds, `asking` its questions and `attempt` this question's rounds,
    all from 1. `right` lists the right choices once they are known, and `link` is the query of the
    lecturer's run.
    """

    number: int
    asking: int
    attempt: int
    asked: float
    question: Question
    right: tuple[int, ...] | None
    link: str
    shown: bool
    revealed: bool

    @property
    def is_open(self) -> bool:
        return self.shown and not self.revealed


@dataclass(frozen=True)
class Tally:
    """How many phones voted in a round, and how many of them picked each choice."""

    attempt: int
    voters: int
    counts: tuple[int, ...]


def latest_rounds(db: Connection, code: str, most: int) -> list[Round]:
    """The newest comes first."""
    query = "SELECT * FROM rounds WHERE code = ? ORDER BY number DESC LIMIT ?"
    return [_round(row) for row in db.execute(query, (code, most)).fetchall()]


def last_round(db: Connection, code: str) -> Round | None:
    return next(iter(latest_rounds(db, code, 1)), None)


def voters(db: Connection, code: str, of: Round) -> int:
    query = "SELECT count(*) FROM ballots WHERE code = ? AND round = ? AND choices != '[]'"
    return int(db.execute(query, (code, of.number)).fetchone()[0])


def tally(db: Connection, code: str, of: Round) -> Tally:
    (text,) = db.execute(
        """SELECT json_group_object(CAST(choice AS TEXT), votes) FROM (
            SELECT value AS choice, count(*) AS votes FROM ballots, json_each(choices)
            WHERE code = ? AND round = ? GROUP BY value)""",
        (code, of.number),
    ).fetchone()
    votes = json.loads(text)
    counts = tuple(votes.get(str(index), 0) for index in range(len(of.question.choices)))
    return Tally(of.attempt, voters(db, code, of), counts)


def _round(row: Row) -> Round:
    question = json.loads(row["question"])
    return Round(
        number=row["number"],
        asking=row["asking"],
        attempt=row["attempt"],
        asked=row["asked"],
        question=Question(**question | {"choices": tuple(question["choices"])}),
        right=None if row["answer"] is None else tuple(json.loads(row["answer"])),
        link=row["link"],
        shown=bool(row["shown"]),
        revealed=bool(row["revealed"]),
    )
