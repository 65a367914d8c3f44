"""A room's rounds as they are read from the file, with their counts."""

import json
from dataclasses import dataclass, fields
from sqlite3 import Connection, Row
from typing import Any

from hebb_lab.classroom.questions import Question

ID = "json_extract(question, '$.id')"
"""In SQL, the id of a round's question."""


@dataclass(frozen=True)
class Round:
    """One asking of a question.

    `number` counts the room's rounds, `asking` its questions and `attempt` this question's rounds,
    all from 1. `right` lists the right choices once they are known, and the phones get them once
    the round is both `revealed` and `told`. `link` is the query of the lecturer's run.

    A question's panel is `shown` in its last round, at the `place` where it was asked, and
    `speaker` is the window whose lesson may tell the answer.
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
    told: bool
    place: str
    speaker: str

    @property
    def is_open(self) -> bool:
        return self.shown and not self.revealed


@dataclass(frozen=True)
class Tally:
    """How many phones voted in a round, and how many of them picked each choice."""

    attempt: int
    voters: int
    counts: tuple[int, ...]


def select(
    db: Connection, code: str, where: str = "1", *values: Any, most: int = -1
) -> list[Round]:
    """The rounds for which the SQL in `where` holds. The one that was current last comes first."""
    query = f"SELECT * FROM rounds WHERE code = ? AND ({where}) ORDER BY turn DESC LIMIT ?"
    return [_round(row) for row in db.execute(query, (code, *values, most)).fetchall()]


def first(db: Connection, code: str, where: str = "1", *values: Any) -> Round | None:
    """With no condition, the room's current round."""
    return next(iter(select(db, code, where, *values, most=1)), None)


def last_of_question(db: Connection, code: str, number: int) -> Round | None:
    """That round, unless its question has been asked again since."""
    same = "asking = (SELECT asking FROM rounds WHERE code = ? AND number = ?)"
    last = first(db, code, same, code, number)
    return last if last and last.number == number else None


def on_panel(db: Connection, code: str, place: str) -> Round | None:
    """What the projector shows at a place. A typed question that has none shows at all of them."""
    return first(db, code, f"shown AND (place IN (?, '') OR {ID} = ?)", place, place)


def titles(db: Connection, code: str) -> list[list[int | str]]:
    """Each question's last round and the start of its text, with the current one first."""
    query = """SELECT json_group_array(json_array(number, substr(text, 1, 80))) FROM (
        SELECT number, json_extract(question, '$.text') AS text, max(turn) AS last
        FROM rounds WHERE code = ? GROUP BY asking ORDER BY last DESC)"""
    return list(json.loads(db.execute(query, (code,)).fetchone()[0]))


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
    decoded: dict[str, Any] = {
        "question": Question(**question | {"choices": tuple(question["choices"])}),
        "right": row["answer"] and tuple(json.loads(row["answer"])),
    } | {name: bool(row[name]) for name in ("shown", "revealed", "told")}
    plain = {each.name: row[each.name] for each in fields(Round) if each.name not in decoded}
    return Round(**plain, **decoded)
