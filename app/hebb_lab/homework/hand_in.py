"""Reads the file that scripts/lessons/hand_in.js writes."""

import re
from codecs import BOM_UTF8
from dataclasses import dataclass
from email import message_from_bytes
from email.policy import default
from pathlib import Path
from typing import cast

from hebb_core.settings import brief
from hebb_lab.tables.decoding import decode

VERSION = 1
MOST_BYTES = 2_000_000
_FIRST_LINE = re.compile(r"Hebb Lab answers, format (\d{1,9})$")
_LAST_LINE = "End of the answers."
_HEAD = ("Name", "Saved")
_STEP = (
    *("Step", "Lesson", "Title", "Question", "First prediction"),
    *("Result", "Status", "Explanation", "Edition"),
)
_WORDS = {"Result": ("right", "wrong", ""), "Status": ("done", "shown", "begun", "skipped")}
_SENTENCES = ("Name", "Lesson", "Title", "Question", "First prediction", "Explanation")
"""The values that can be long enough to be wrapped."""
_FRAME = re.compile(r"Step ?: ?.+/\d+|Edition ?: ?[0-9a-f]+")
"""A step's first or last line, which is never taken for the rest of a wrapped value."""
_MAIL_HEADER = re.compile(rb"^MIME-Version:", re.IGNORECASE | re.MULTILINE)
# These characters could steer a terminal, or turn the text around them backward.
_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


@dataclass(frozen=True)
class Answer:
    """One step. `step` is as in "dropout/2", and `edition` changes when its question does."""

    step: str
    lesson: str
    title: str
    question: str
    prediction: str
    result: str
    status: str
    explanation: str
    edition: str


@dataclass(frozen=True)
class HandIn:
    name: str
    saved: str
    answers: tuple[Answer, ...]


def read_hand_in(path: Path) -> tuple[HandIn, list[str]]:
    """Returns the hand-in and notes for the teacher, or raises a ValueError that says why not.

    The hand-in may have been pasted into a mail, which quotes it, wraps its lines, and has other
    text before and after it.
    """
    text, notes = _text_of(path)
    lines = [(number, " ".join(line.split())) for number, line in enumerate(text.split("\n"), 1)]
    starts = [(at, found) for at, line in lines if (found := _FIRST_LINE.search(line))]
    if not starts:
        raise ValueError("it has no line “Hebb Lab answers”, with which a hand-in begins")
    start, first = starts[0]
    if int(first[1]) != VERSION:
        raise ValueError(f"it is in format {first[1]}, and this release reads format {VERSION}")
    # No more marks are removed than the first line has, since a student may write “> 0”.
    quoting = re.compile(f"^(> ?){{0,{first.string[: first.start()].count('>')}}}")
    lines = [(number, quoting.sub("", line)) for number, line in lines[start:]]
    (name, saved, *rest), end = _values([(number, line) for number, line in lines if line])
    if (later := starts[-1][0]) > end:
        notes.append(f"only its first hand-in was read, and another begins at line {later}")
    answers = [Answer(*rest[at : at + len(_STEP)]) for at in range(0, len(rest), len(_STEP))]
    return HandIn(name, saved, tuple(answers)), notes


def _text_of(path: Path) -> tuple[str, list[str]]:
    """The file's text, which a student may have saved again in another encoding, and notes."""
    if not path.is_file():
        raise ValueError("it is not a plain file" if path.exists() else "there is no such file")
    if path.stat().st_size > MOST_BYTES:
        raise ValueError(f"it is larger than any hand-in, at over {MOST_BYTES // 10**6} MB")
    content = path.read_bytes()
    if content.startswith(b"PK\x03\x04"):
        raise ValueError("it is a ZIP archive or an office document; if an archive, unpack it")
    if _MAIL_HEADER.search(re.split(rb"\n\r?\n", content, maxsplit=1)[0]):
        content = _mail_text(content)
    if content.startswith(BOM_UTF8):  # one spoilt letter must not cost the whole hand-in
        content = content.decode(errors="replace").encode()
    try:
        text, guessed = decode(content, None)
    except ValueError:
        raise ValueError("it is damaged, or is not a text file") from None
    is_sound = not guessed and "\ufffd" not in text
    notes = [] if is_sound else ["it is not sound UTF-8, so some letters may be wrong"]
    return _CONTROLS.sub(" ", text), notes


def _mail_text(content: bytes) -> bytes:
    """The plain text of a saved mail, with its attached texts first, in UTF-8."""
    parts = message_from_bytes(content, policy=default).walk()
    texts = [part for part in parts if part.get_content_type() == "text/plain"]
    texts.sort(key=lambda part: part.get_content_disposition() != "attachment")
    try:
        return "\n".join(
            cast(bytes, part.get_payload(decode=True)).decode(
                part.get_content_charset("utf-8"), "replace"
            )
            for part in texts
        ).encode()
    except LookupError as error:
        raise ValueError(f"it is a mail in an {error}") from None


def _values(lines: list[tuple[int, str]]) -> tuple[list[str], int]:
    """What follows each label, in order, and the number of the line that ends the hand-in."""
    if not any(line.startswith(_LAST_LINE) for _, line in lines):
        raise ValueError(f"it has no line “{_LAST_LINE}”, so it was cut short")
    values: list[str] = []
    for number, line in lines:
        label, colon, value = (part.strip() for part in line.partition(":"))
        due = _label(len(values))
        if due == _STEP[0] and line.startswith(_LAST_LINE):
            return values, number
        if colon and label == due and (due != "Edition" or _FRAME.fullmatch(line)):
            if value not in _WORDS.get(label, (value,)):
                raise ValueError(f"line {number}: {brief(value)} is not a {label.lower()}")
            values.append(value)
        elif not values or _label(len(values) - 1) not in _SENTENCES:
            raise ValueError(f"line {number} should begin with “{due}:”")
        elif _FRAME.fullmatch(line):
            break
        else:  # a mail or an editor has wrapped the line before
            values[-1] = f"{values[-1]} {line}".strip()
    raise ValueError(f"a line that begins with “{due}:” is missing before line {number}")


def _label(index: int) -> str:
    return _HEAD[index] if index < len(_HEAD) else _STEP[(index - len(_HEAD)) % len(_STEP)]
