"""All that can be done with a room. Each method is one transaction, and may wait for the disk."""

import hmac
import json
import secrets
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import asdict, dataclass
from http import HTTPStatus
from sqlite3 import Connection, Row
from typing import Any

from hebb_lab.classroom import ballots, counts, limits, rounds
from hebb_lab.classroom.ballots import Ballot, hashed
from hebb_lab.classroom.limits import Refusal
from hebb_lab.classroom.news import News, for_phones, for_projector
from hebb_lab.classroom.questions import Question, Vote, read_indices
from hebb_lab.classroom.room_file import RoomFile
from hebb_lab.classroom.rounds import Round

CODE_LETTERS, CODE_LENGTH = "BCDFGHJKMNPQRSTVWXZ", 5
"""No vowels, so that a code spells no word, and nothing that looks like a digit."""

_LIFETIME = limits.DAYS * 24 * 3600


@dataclass(frozen=True)
class Owner:
    """The `key` proves that a browser opened the room. The file holds only its hash."""

    code: str
    key: str


@dataclass(frozen=True)
class Receipt:
    """The answer to a vote, given once the ballot is on the disk."""

    room: News
    ballot: Ballot


class Rooms:
    """The lecturer's commands name the round that was on their screen, as `number`.

    If the room has moved on since, they do nothing. So a repeated request is harmless.
    """

    def __init__(self, file: RoomFile, clock: Callable[[], float] = time.time) -> None:
        self._file, self._clock = file, clock

    def open(self) -> Owner:
        with self._file.transaction(writes=True) as db:
            self._make_room(db)
            key = secrets.token_urlsafe(24)
            while True:
                code = "".join(secrets.choice(CODE_LETTERS) for _ in range(CODE_LENGTH))
                insert = "INSERT OR IGNORE INTO rooms (code, key_hash, used) VALUES (?, ?, ?)"
                if db.execute(insert, (code, hashed(key), self._clock())).rowcount:
                    return Owner(code, key)

    def ask(self, owner: Owner, question: Question) -> None:
        """A question that was put away before its reveal carries on, with the votes that it had."""
        with self._command(owner) as db:
            last = rounds.last_round(db, owner.code)
            if last and last.question == question and not last.revealed:
                _update(db, owner.code, last.number, shown=1)
            else:
                self._add_round(db, owner.code, last, question, is_repeat=False)

    def ask_again(self, owner: Owner, number: int) -> None:
        with self._command(owner) as db:
            last = rounds.last_round(db, owner.code)
            if last and last.number == number:
                self._add_round(db, owner.code, last, last.question, is_repeat=True)

    def reveal(self, owner: Owner, number: int, link: str) -> None:
        """Closes the round, and shows how it went."""
        with self._command(owner) as db:
            _update(db, owner.code, number, revealed=1, link=link)

    def mark(self, owner: Owner, number: int, right: Any, link: str) -> None:
        """Notes the right choices for all of a question's rounds. Phones see them once revealed."""
        with self._command(owner) as db:
            last = rounds.last_round(db, owner.code)
            if last and last.number == number:
                count = len(last.question.choices)
                answer = None if right is None else json.dumps(read_indices(right, count))
                db.execute(
                    "UPDATE rounds SET answer = ?, link = ? WHERE code = ? AND asking = ?",
                    (answer, link, owner.code, last.asking),
                )

    def put_away(self, owner: Owner, number: int) -> None:
        """Closes the round, and takes it off the projector."""
        with self._command(owner) as db:
            _update(db, owner.code, number, shown=0)

    def end(self, owner: Owner) -> None:
        """The counts can still be downloaded, until the room expires."""
        with self._transaction(owner.code, writes=True) as db:
            self._owned(db, owner)
            db.execute("UPDATE rounds SET shown = 0 WHERE code = ?", (owner.code,))
            db.execute(
                "UPDATE rooms SET ended = 1, version = version + 1 WHERE code = ?", (owner.code,)
            )

    def projector_news(self, owner: Owner) -> News:
        with self._transaction(owner.code) as db:
            return for_projector(db, self._owned(db, owner))

    def phone_news(self, code: str) -> News:
        with self._transaction(code) as db:
            return for_phones(db, self._room(db, code))

    def csv(self, owner: Owner) -> bytes:
        with self._transaction(owner.code) as db:
            self._owned(db, owner)
            held = reversed(rounds.latest_rounds(db, owner.code, limits.ROUNDS))
            tallied = [(each, rounds.tally(db, owner.code, each)) for each in held]
        return counts.as_csv(owner.code, tallied)

    def cast(self, votes: Sequence[Vote]) -> list[Receipt | Refusal]:
        """Enters votes for any rooms with one write to the disk, and answers each."""
        if not self._file.exists:
            return [_unknown(vote.code) for vote in votes]
        by_room: dict[str, list[Vote]] = defaultdict(list)
        for vote in votes:
            by_room[vote.code].append(vote)
        with self._file.transaction(writes=True) as db:
            answers = {code: iter(self._cast(db, code, own)) for code, own in by_room.items()}
        return [next(answers[vote.code]) for vote in votes]

    def _cast(self, db: Connection, code: str, votes: list[Vote]) -> list[Receipt | Refusal]:
        try:
            room = self._room(db, code)
        except Refusal:
            return [_unknown(code) for _ in votes]
        entered = ballots.enter(db, code, votes)
        news = for_phones(db, room)
        return [each if isinstance(each, Refusal) else Receipt(news, each) for each in entered]

    def _transaction(self, code: str, writes: bool = False) -> AbstractContextManager[Connection]:
        if not self._file.exists:  # only opening a room makes the file
            raise _unknown(code)
        return self._file.transaction(writes)

    @contextmanager
    def _command(self, owner: Owner) -> Iterator[Connection]:
        with self._transaction(owner.code, writes=True) as db:
            if self._owned(db, owner)["ended"]:
                raise Refusal("This lecture has ended.", HTTPStatus.GONE)
            db.execute(
                "UPDATE rooms SET used = ?, version = version + 1 WHERE code = ?",
                (self._clock(), owner.code),
            )
            yield db

    def _room(self, db: Connection, code: str) -> Row:
        query = """SELECT *, (SELECT count(*) FROM phones WHERE code = :code) AS phones
            FROM rooms WHERE code = :code AND used > :oldest"""
        room = db.execute(query, {"code": code, "oldest": self._clock() - _LIFETIME}).fetchone()
        if room is None:
            raise _unknown(code)
        return room

    def _owned(self, db: Connection, owner: Owner) -> Row:
        room = self._room(db, owner.code)
        if not hmac.compare_digest(room["key_hash"], hashed(owner.key)):
            raise Refusal(
                "Only the browser that opened this room can do that.", HTTPStatus.FORBIDDEN
            )
        return room

    def _make_room(self, db: Connection) -> None:
        now = self._clock()
        db.execute("DELETE FROM rooms WHERE used <= ?", (now - _LIFETIME,))
        if db.execute("SELECT count(*) FROM rooms").fetchone()[0] < limits.ROOMS:
            return
        freed = db.execute(
            """DELETE FROM rooms WHERE code = (SELECT code FROM rooms
            WHERE used < ? AND code NOT IN (SELECT code FROM phones) ORDER BY used LIMIT 1)""",
            (now - limits.IDLE_SECONDS,),
        )
        if not freed.rowcount:
            raise Refusal(
                f"This server has {limits.ROOMS:,} rooms already, which is its limit. "
                f"Each expires {limits.DAYS} days after it was last used.",
                HTTPStatus.CONFLICT,
            )

    def _add_round(
        self, db: Connection, code: str, last: Round | None, question: Question, is_repeat: bool
    ) -> None:
        number, asking, attempt, answer = 1, 1, 1, None
        if last:
            _update(db, code, last.number, shown=0)
            number, asking = last.number + 1, last.asking + (not is_repeat)
        if last and is_repeat:
            attempt = last.attempt + 1
            answer = None if last.right is None else json.dumps(last.right)
        if number > limits.ROUNDS:
            raise Refusal(
                f"A room takes {limits.ROUNDS} rounds. End this lecture, and ask in a new room.",
                HTTPStatus.CONFLICT,
            )
        db.execute(
            "INSERT INTO rounds (code, number, asking, attempt, asked, question, answer)"
            " VALUES (?, ?, ?, ?, ?, ?, ?)",
            (code, number, asking, attempt, self._clock(), json.dumps(asdict(question)), answer),
        )


def _update(db: Connection, code: str, number: int, **columns: int | str) -> None:
    """Changes a round, if it is the room's last."""
    db.execute(
        f"""UPDATE rounds SET {", ".join(f"{name} = :{name}" for name in columns)}
        WHERE code = :code AND number = :number
            AND number = (SELECT max(number) FROM rounds WHERE code = :code)""",
        columns | {"code": code, "number": number},
    )


def _unknown(code: str) -> Refusal:
    return Refusal(
        f"There is no room {code}. Check the code: a room lasts {limits.DAYS} days.",
        HTTPStatus.NOT_FOUND,
    )
