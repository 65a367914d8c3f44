"""What a room tells its phones and its projector. assets/scripts/vote/news.d.ts has the types.

Until a round is revealed, nobody is sent its spread, and no phone is sent the right answer.
"""

from dataclasses import asdict
from functools import cache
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
    current = rounds.first(db, room["code"])
    wait = _wait(room["phones"], is_open=current is not None and current.is_open)
    shown = current and _asked(current)
    if current and shown and current.revealed:
        shown |= _outcome(db, room["code"], current) | {"link": current.link}
    return _common(room) | {"wait": wait, "round": shown}


def for_projector(db: Connection, room: Row, place: str) -> News:
    code = room["code"]

    @cache
    def described(each: Round) -> News:
        own = {"shown": each.shown, "speaker": each.speaker, "votes": rounds.voters(db, code, each)}
        return _asked(each) | _outcome(db, code, each) | own | {"id": each.question.id}

    wanted = {
        "round": rounds.first(db, code),
        "panel": rounds.on_panel(db, code, place),
        "lesson": rounds.first(db, code, f"{rounds.ID} = ?", place or None),
    }
    news = {name: each and described(each) for name, each in wanted.items()}
    rest = {"phones": room["phones"], "place": place, "asked": rounds.titles(db, code)}
    return _common(room) | news | rest


def _wait(phones: int, is_open: bool) -> int:
    while_open = min(LONGEST_OPEN_WAIT_MS, OPEN_WAIT_MS_A_PHONE * phones) if is_open else 0
    return max(SHORTEST_WAIT_MS, WAIT_MS_A_PHONE * phones, while_open)


def _common(room: Row) -> News:
    return {"version": room["version"], "ended": bool(room["ended"])}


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


def _outcome(db: Connection, code: str, last: Round) -> News:
    """The tallies are of the question's last two rounds. Revealing the second reveals both."""
    both = rounds.select(db, code, "asking = ?", last.asking, most=2)
    known = [each for each in reversed(both) if each.revealed or last.revealed]
    tallies = [asdict(rounds.tally(db, code, each)) for each in known]
    return {"tallies": tallies, "right": last.right if last.told else None}
