"""Reads the file that scripts/lessons/hand_in.js writes."""

import re
from codecs import BOM_UTF8
from dataclasses import dataclass
from pathlib import Path

from hebb_core.settings import brief
from hebb_lab.tables.decoding import decode

VERSION = 1
MOST_BYTES = 2_000_000
_FIRST_LINE = re.compile(r"Hebb Lab answers, format (\d{1,9})")
_LAST_LINE = "End of the answers."
_HEAD = ("Name", "Saved")
_STEP = (
    *("Step", "Lesson", "Title", "Question", "First prediction"),
    *("Result", "Status", "Explanation", "Edition"),
)
_WORDS = {"Result": ("right", "wrong", ""), "Status": ("done", "shown", "begun", "skipped")}
# They could steer a terminal, or turn the text around them backward.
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
    """With a note if the encoding had to be guessed. A ValueError says why it is no hand-in."""
    text, notes = _text_of(path)
    lines = [(number, " ".join(line.split())) for number, line in enumerate(text.split("\n"), 1)]
    lines = [(number, line) for number, line in lines if line]
    first = _FIRST_LINE.fullmatch(lines[0][1]) if lines else None
    if not first:
        raise ValueError("it does not begin with “Hebb Lab answers”")
    if int(first[1]) != VERSION:
        raise ValueError(f"it is in format {first[1]}, and this release reads format {VERSION}")
    if lines[-1][1] != _LAST_LINE:
        raise ValueError(f"it does not end with “{_LAST_LINE}”, so it was cut short or added to")
    name, saved, *rest = _values(lines[1:])
    answers = [Answer(*rest[at : at + len(_STEP)]) for at in range(0, len(rest), len(_STEP))]
    if len({answer.edition for answer in answers}) < len(answers):
        raise ValueError("it answers one question twice")
    return HandIn(name, saved, tuple(answers)), notes


def _text_of(path: Path) -> tuple[str, list[str]]:
    """A student may have saved it again, in an editor with its own encoding."""
    if not path.is_file():
        raise ValueError("it is not a plain file" if path.exists() else "there is no such file")
    if path.stat().st_size > MOST_BYTES:
        raise ValueError(f"it is larger than any hand-in, at over {MOST_BYTES // 10**6} MB")
    content = path.read_bytes()
    if content.startswith(b"PK\x03\x04"):
        raise ValueError("it is a ZIP archive or an office document; if an archive, unpack it")
    if content.startswith(BOM_UTF8):  # one spoilt letter must not cost the whole hand-in
        content = content.decode(errors="replace").encode()
    try:
        text, guessed = decode(content, None)
    except ValueError:
        raise ValueError("it is damaged, or is not a text file") from None
    is_sound = not guessed and "\ufffd" not in text
    notes = [] if is_sound else ["it is not sound UTF-8, so some letters may be wrong"]
    return _CONTROLS.sub(" ", text), notes


def _values(lines: list[tuple[int, str]]) -> list[str]:
    """What follows each label, in order. The last of the `lines` only closes the file."""
    values: list[str] = []
    for number, line in lines[:-1]:
        label, colon, value = (part.strip() for part in line.partition(":"))
        due = _label(len(values))
        if colon and label == due:
            if value not in _WORDS.get(label, (value,)):
                raise ValueError(f"line {number}: {brief(value)} is not a {label.lower()}")
            values.append(value)
        elif due == "Edition" and label != _STEP[0]:  # an explanation that went on in an editor
            values[-1] = f"{values[-1]} {line}".strip()
        else:
            raise ValueError(f"line {number} should begin with “{due}:”")
    if (due := _label(len(values))) != _STEP[0]:
        raise ValueError(f"a line that begins with “{due}:” is missing before line {lines[-1][0]}")
    return values


def _label(index: int) -> str:
    return _HEAD[index] if index < len(_HEAD) else _STEP[(index - len(_HEAD)) % len(_STEP)]
