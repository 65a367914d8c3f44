"""A question and a vote, read from what a browser sent. Nothing in them is trusted."""

import re
from dataclasses import dataclass
from typing import Any

from hebb_lab.classroom import limits
from hebb_lab.classroom.limits import Refusal

_PHONE = re.compile(r"[0-9a-f]{32}")
_QUERY = re.compile(r"[!-~]*")
_LARGEST_NUMBER = 2**53  # JavaScript's largest exact integer


@dataclass(frozen=True)
class Question:
    """`id` names a lesson's question, and is empty for a typed one. A phone may choose `picks`."""

    id: str
    text: str
    choices: tuple[str, ...]
    picks: int = 1


@dataclass(frozen=True)
class Vote:
    """What a phone tells a room. With no `round`, it only joins.

    `phone` is a random text that the phone made up for this room. It counts its votes in `serial`,
    so that one which was delayed on the way cannot replace a newer one.
    """

    code: str
    phone: str
    round: int = 0
    serial: int = 0
    choices: tuple[int, ...] = ()


@dataclass(frozen=True)
class Window:
    """One of the lecturer's windows: its random name, and the tab or lesson's question on it."""

    name: str = ""
    place: str = ""


def read_window(given: dict[str, Any]) -> Window:
    return Window(_name(given.get("window"), "window"), _name(given.get("place"), "place"))


def read_question(given: Any) -> Question:
    if not isinstance(given, dict):
        raise Refusal("There is no question.")
    choices = given.get("choices")
    if not isinstance(choices, list) or not 2 <= len(choices) <= limits.CHOICES:
        raise Refusal(f"A question needs from 2 to {limits.CHOICES} choices.")
    return Question(
        id=_name(given.get("id"), "A question's id"),
        text=_text(given.get("text"), "The question", limits.QUESTION_LENGTH),
        choices=tuple(_text(each, "A choice", limits.CHOICE_LENGTH) for each in choices),
        picks=read_number(given.get("picks", 1), "picks", 1, len(choices)),
    )


def read_vote(code: str, given: dict[str, Any]) -> Vote:
    phone = given.get("phone")
    if not (isinstance(phone, str) and _PHONE.fullmatch(phone)):
        raise Refusal("phone must be 32 hexadecimal digits.")
    if "round" not in given:
        return Vote(code, phone)
    return Vote(
        code,
        phone,
        read_number(given["round"], "round", 1, limits.ROUNDS),
        read_number(given.get("serial"), "serial", 1, _LARGEST_NUMBER),
        read_indices(given.get("choices"), limits.CHOICES),
    )


def read_indices(given: Any, count: int) -> tuple[int, ...]:
    """Some of `count` choices, in order and each once."""
    if not isinstance(given, list):
        raise Refusal("The choices must be a list.")
    return tuple(sorted({read_number(each, "A choice", 0, count - 1) for each in given}))


def read_number(given: Any, what: str, least: int, most: int) -> int:
    if type(given) is not int or not least <= given <= most:
        raise Refusal(f"{what} must be a whole number from {least} to {most}.")
    return given


def read_link(given: Any) -> str:
    """The query of the lecturer's run. A phone puts it after this server's own address.

    A link that cannot be used is left out, since it is no reason to hold up the lecture.
    """
    is_usable = isinstance(given, str) and len(given) <= limits.LINK_LENGTH
    return given if is_usable and _QUERY.fullmatch(given) else ""


def _name(given: Any, what: str) -> str:
    return _text(given, what, limits.CHOICE_LENGTH) if given else ""


def _text(given: Any, what: str, longest: int) -> str:
    if not isinstance(given, str) or not given.strip():
        raise Refusal(f"{what} is empty.")
    if len(given) > longest:
        raise Refusal(f"{what} has {len(given):,} characters, and the limit is {longest:,}.")
    # Half of a surrogate pair, as left by a cut through an emoji, cannot be written as UTF-8.
    return " ".join(given.replace("\0", " ").split()).encode(errors="replace").decode()
