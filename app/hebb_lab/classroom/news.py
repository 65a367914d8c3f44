"""What a room tells its phones and its projector. assets/scripts/vote/news.d.ts has the types.

Until a round is revealed, nobody is sent its spread, and no phone is sent the right answer.
"""

from dataclasses import asdict
from sqlite3 import Connection, Row
from typing import Any

from hebb_lab.classroom import rounds
from hebb_lab.classroom.rounds import Round

News = dict[str, Any]

SHORTEST_WAIT_MS, WAIT_MS_A_PHONE = 1000, 4
"""Phones in a large room ask for news less often, so that together they ask 250 times a second."""
OPEN_WAIT_MS_A_PHONE, LONGEST_OPEN_WAIT_MS = 8, 4000
"""While a round is open they leave the server to the votes, since only its closing is to come."""


def for_phones(db: Connection, room: Row) -> News:
    latest = rounds.latest_rounds(db, room["code"], 2)
    news = _common(room)
    news["wait"] = _wait(room["phones"], is_open=bool(latest) and latest[0].is_open)
    if latest:
        last = latest[0]
        news["round"] = _asked(last)
        if last.revealed:
            tallies = _tallies(db, room, latest)
            news["round"] |= {"tallies": tallies, "right": last.right, "link": last.link}
    return news


def for_projector(db: Connection, room: Row) -> News:
    news = _common(room) | {"phones": room["phones"]}
    if latest := rounds.latest_rounds(db, room["code"], 2):
        last = latest[0]
        news["round"] = _asked(last) | {
            "id": last.question.id,
            "shown": last.shown,
            "votes": rounds.voters(db, room["code"], last),
            "right": last.right,
            "tallies": _tallies(db, room, latest),
        }
    return news


def _wait(phones: int, is_open: bool) -> int:
    while_open = min(LONGEST_OPEN_WAIT_MS, OPEN_WAIT_MS_A_PHONE * phones) if is_open else 0
    return max(SHORTEST_WAIT_MS, WAIT_MS_A_PHONE * phones, while_open)


def _common(room: Row) -> News:
    return {"version": room["version"], "ended": bool(room["ended"]), "round": None}


def _asked(last: Round) -> News:
    return {
        "number": last.number,
        "attempt": last.attempt,
        "text": last.question.text,
        "choices": last.question.choices,
        "picks": last.question.picks,
        "open": last.is_open,
        "revealed": last.revealed,
        "tallies": [],
        "right": None,
    }


def _tallies(db: Connection, room: Row, latest: list[Round]) -> list[News]:
    """The last question's last two rounds, in order. Revealing the second reveals the first too."""
    last = latest[0]
    known = [
        e for e in reversed(latest) if e.asking == last.asking and (e.revealed or last.revealed)
    ]
    return [asdict(rounds.tally(db, room["code"], each)) for each in known]
