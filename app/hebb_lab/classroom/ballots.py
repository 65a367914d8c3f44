"""Enters many phones' votes at once.

Python gives up its lock for each statement and each row, and beside a running simulation it then
waits a millisecond to get it back. So a whole batch goes in and out as one JSON text, and takes the
same few statements whatever its size.
"""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from http import HTTPStatus
from sqlite3 import Connection

from hebb_lab.classroom import limits, rounds
from hebb_lab.classroom.limits import Refusal
from hebb_lab.classroom.questions import Vote
from hebb_lab.classroom.rounds import Round


@dataclass(frozen=True)
class Ballot:
    """What the file holds for one phone in one round. See `forget_serials` for `serial`."""

    round: int
    serial: int = 0
    choices: tuple[int, ...] = ()


def enter(db: Connection, code: str, votes: Sequence[Vote], seats: int) -> list[Ballot | Refusal]:
    """For each vote, its phone's ballot as it stands afterwards.

    A vote for a round that has closed changes nothing, and neither does an outdated one. Their
    phones still learn what was counted.
    """
    current = rounds.first(db, code)
    admitted = _admit(db, code, [vote.phone for vote in votes], seats)
    numbers = [vote.round or (current.number if current else 0) for vote in votes]
    # The hash differs from round to round, so the file cannot tell which ballots are one phone's.
    places = [(n, hashed(f"{vote.phone} {n}")) for vote, n in zip(votes, numbers, strict=True)]
    refusals = [_refusal(vote, current, vote.phone in admitted) for vote in votes]
    entries = [
        [voter, vote.serial, vote.choices]
        for vote, (_, voter), refusal in zip(votes, places, refusals, strict=True)
        if refusal is None and current and current.is_open and vote.round == current.number
    ]
    if current and entries:
        db.execute(
            """INSERT INTO ballots SELECT ?, ?, json_extract(value, '$[0]'),
                json_extract(value, '$[1]'), json_extract(value, '$[2]') FROM json_each(?) WHERE 1
            ON CONFLICT (code, round, voter_hash) DO UPDATE
                SET serial = excluded.serial, choices = excluded.choices
                WHERE excluded.serial > serial""",
            (code, current.number, json.dumps(entries)),
        )
    (text,) = db.execute(
        """SELECT json_group_object(voter_hash, json_array(serial, json(choices)))
        FROM json_each(?) CROSS JOIN ballots ON code = ?
            AND round = json_extract(value, '$[0]') AND voter_hash = json_extract(value, '$[1]')""",
        (json.dumps(places), code),
    ).fetchone()
    held = {voter: (serial, tuple(picked)) for voter, (serial, picked) in json.loads(text).items()}
    return [
        refusal or Ballot(number, *held.get(voter, ()))
        for (number, voter), refusal in zip(places, refusals, strict=True)
    ]


def forget_serials(db: Connection, code: str, but: int) -> None:
    """A phone may count on from round to round, which would link its ballots in the file."""
    query = "UPDATE ballots SET serial = 0 WHERE code = ? AND round != ? AND serial"
    db.execute(query, (code, but))


def hashed(secret: str) -> str:
    """The secrets are long and random, so a plain hash keeps them from a reader of the file."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()[:32]


def _admit(db: Connection, code: str, phones: Sequence[str], seats: int) -> set[str]:
    """Lets new phones in until the room has `seats`, and returns those of `phones` that are in."""
    hashes = {phone: hashed(phone) for phone in phones}
    count, text = db.execute(
        """SELECT (SELECT count(*) FROM phones WHERE code = :code), json_group_array(phone_hash)
        FROM json_each(:hashes) CROSS JOIN phones ON code = :code AND phone_hash = value""",
        {"code": code, "hashes": json.dumps(list(hashes.values()))},
    ).fetchone()
    known = set(json.loads(text))
    new = [each for each in hashes.values() if each not in known][: max(0, seats - count)]
    if new:
        db.execute("INSERT INTO phones SELECT ?, value FROM json_each(?)", (code, json.dumps(new)))
    known.update(new)
    return {phone for phone, each in hashes.items() if each in known}


def _refusal(vote: Vote, current: Round | None, is_admitted: bool) -> Refusal | None:
    if not is_admitted:
        return Refusal(
            f"This room is full: it takes {limits.PHONES:,} phones.", HTTPStatus.CONFLICT
        )
    if current is None or vote.round != current.number:
        return None
    if len(vote.choices) > current.question.picks:
        return Refusal(f"Choose at most {current.question.picks}.")
    if any(index >= len(current.question.choices) for index in vote.choices):
        return Refusal("This question has no such choice.")
    return None
