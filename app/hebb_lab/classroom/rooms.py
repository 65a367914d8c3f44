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
from hebb_lab.classroom.questions import Question, Vote, Window, read_indices
from hebb_lab.classroom.room_file import RoomFile
from hebb_lab.classroom.rounds import Round

CODE_LETTERS, CODE_LENGTH = "BCDFGHJKMNPQRSTVWXZ", 5
"""No vowels, so that a code spells no word, and nothing that looks like a digit."""

_LIFETIME = limits.DAYS * 24 * 3600
_UNNAMED = Window()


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

    If its question has moved on since, they do nothing. So a repeated request is harmless.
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

    def ask(self, owner: Owner, question: Question, window: Window = _UNNAMED) -> None:
        """A question that the room has had before comes back, with its votes or its bars."""
        with self._command(owner) as db:
            last = rounds.first(db, owner.code, "question = ?", json.dumps(asdict(question)))
            _show(db, owner.code, last or self._add_round(db, owner.code, question), window)

    def bring_back(self, owner: Owner, number: int, window: Window = _UNNAMED) -> None:
        with self._command(owner) as db:
            if last := rounds.last_of_question(db, owner.code, number):
                _show(db, owner.code, last, window)

    def ask_again(self, owner: Owner, number: int, window: Window = _UNNAMED) -> None:
        with self._command(owner) as db:
            if last := rounds.last_of_question(db, owner.code, number):
                _show(db, owner.code, self._add_round(db, owner.code, last.question, last), window)

    def reveal(self, owner: Owner, number: int, link: str, window: Window = _UNNAMED) -> None:
        """Closes the round, and shows how it went.

        A window that is not showing the answer gives its name, and the answer then waits for it.
        """
        with self._command(owner) as db:
            current = rounds.first(db, owner.code)
            if current and current.number == number and not current.revealed:
                _update(db, owner.code, number, revealed=1, link=link)
                if window.name:
                    _update(db, owner.code, number, told=0, speaker=window.name)

    def mark(self, owner: Owner, number: int, right: Any, link: str) -> None:
        """Notes the right choices for all of a question's rounds, and tells them in the last.

        Phones that have gone on to another question come back to see them, unless its vote is open.
        """
        with self._command(owner) as db:
            if last := rounds.last_of_question(db, owner.code, number):
                count = len(last.question.choices)
                answer = None if right is None else json.dumps(read_indices(right, count))
                db.execute(
                    "UPDATE rounds SET answer = ?, link = ? WHERE code = ? AND asking = ?",
                    (answer, link, owner.code, last.asking),
                )
                _update(db, owner.code, number, told=1)
                if last.revealed and not rounds.first(db, owner.code, "shown AND NOT revealed"):
                    _make_current(db, owner.code, last)

    def put_away(self, owner: Owner, number: int) -> None:
        """Closes the round and its panel. The phones go back to a question that it had covered."""
        with self._command(owner) as db:
            _update(db, owner.code, number, shown=0)
            current = rounds.first(db, owner.code)
            covered = current and rounds.on_panel(db, owner.code, current.place)
            if covered and current and current.number == number:
                _make_current(db, owner.code, covered)

    def end(self, owner: Owner) -> None:
        """The counts can still be downloaded, until the room expires."""
        with self._transaction(owner.code, writes=True) as db:
            self._owned(db, owner)
            db.execute("UPDATE rounds SET shown = 0 WHERE code = ?", (owner.code,))
            db.execute(
                "UPDATE rooms SET ended = 1, version = version + 1 WHERE code = ?", (owner.code,)
            )
            ballots.forget_serials(db, owner.code, but=0)

    def projector_news(self, owner: Owner, place: str = "") -> News:
        with self._transaction(owner.code) as db:
            return for_projector(db, self._owned(db, owner), place)

    def phone_news(self, code: str) -> News:
        with self._transaction(code) as db:
            return for_phones(db, self._room(db, code))

    def csv(self, owner: Owner) -> bytes:
        with self._transaction(owner.code) as db:
            self._owned(db, owner)
            held = sorted(rounds.select(db, owner.code), key=lambda each: each.number)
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
        entered = ballots.enter(db, code, votes, seats=0 if room["ended"] else limits.PHONES)
        news = for_phones(db, room)
        # A phone that comes after the end is not let in, and learns only that the lecture is over.
        over = Receipt(news | {"round": None}, Ballot(0)) if room["ended"] else None
        return [(over or e) if isinstance(e, Refusal) else Receipt(news, e) for e in entered]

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
            current = rounds.first(db, owner.code)
            can_change = current.number if current and not current.revealed else 0
            ballots.forget_serials(db, owner.code, but=can_change)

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
        self, db: Connection, code: str, question: Question, before: Round | None = None
    ) -> Round:
        query = "SELECT count(*) + 1, ifnull(max(asking), 0) + 1 FROM rounds WHERE code = ?"
        number, asking = db.execute(query, (code,)).fetchone()
        if number > limits.ROUNDS:
            raise Refusal(
                f"A room takes {limits.ROUNDS} rounds. End this lecture, and ask in a new room.",
                HTTPStatus.CONFLICT,
            )
        attempt, answer = 1, None
        if before:
            asking, attempt = before.asking, before.attempt + 1
            answer = None if before.right is None else json.dumps(before.right)
        db.execute(
            "INSERT INTO rounds (code, number, asking, attempt, asked, question, answer)"
            " VALUES (?, ?, ?, ?, ?, ?, ?)",
            (code, number, asking, attempt, self._clock(), json.dumps(asdict(question)), answer),
        )
        return rounds.select(db, code, "number = ?", number)[0]


def _show(db: Connection, code: str, last: Round, window: Window) -> None:
    """Puts a question on the phones and in a window. Any other vote closes.

    The panels of revealed questions stay, except that a place has only one typed question.
    """
    db.execute(
        f"""UPDATE rounds SET shown = 0 WHERE code = ? AND (NOT revealed OR asking = ? OR place = ''
            OR place = ? AND {rounds.ID} = '')""",
        (code, last.asking, None if last.question.id else window.place),
    )
    place = window.place or last.question.id
    _update(db, code, last.number, shown=1, place=place, speaker=window.name)
    _make_current(db, code, last)


def _make_current(db: Connection, code: str, last: Round) -> None:
    (turn,) = db.execute("SELECT max(turn) + 1 FROM rounds WHERE code = ?", (code,)).fetchone()
    _update(db, code, last.number, turn=turn)


def _update(db: Connection, code: str, number: int, **columns: int | str) -> None:
    db.execute(
        f"""UPDATE rounds SET {", ".join(f"{name} = :{name}" for name in columns)}
        WHERE code = :code AND number = :number""",
        columns | {"code": code, "number": number},
    )


def _unknown(code: str) -> Refusal:
    return Refusal(
        f"There is no room {code}. Check the code: a room lasts {limits.DAYS} days.",
        HTTPStatus.NOT_FOUND,
    )
