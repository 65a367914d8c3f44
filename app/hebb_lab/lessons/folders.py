"""Where lessons come from: the built-in folder, and a lecturer's own."""

import os
import re
from collections.abc import Collection
from functools import cache
from pathlib import Path

from hebb_lab.lessons.lesson import Lesson
from hebb_lab.lessons.reading import read_lesson
from hebb_lab.locations import ASSETS

FOLDER_VARIABLE = "HEBB_LAB_LESSONS"
BUILT_IN = ASSETS / "lessons"
RESERVED = ("oja", "subspace", "pca", "threshold", "dropout", "whitening", "silent", "change")
"""The names that a lecturer's lesson may not have: those of the first release's lessons.

Later built-in lessons are not listed, because a lecturer may already have a lesson of that name.
"""


def load_lessons(folder: Path) -> tuple[Lesson, ...]:
    """The lessons of a lecturer's folder, in the order of their file names.

    A mistake raises a ValueError that names the file and the place.
    """
    return _read_folder(folder, taken=RESERVED)


def all_lessons() -> tuple[Lesson, ...]:
    """The built-in lessons, then the lecturer's. A process reads each folder once.

    Where two share a name, the lecturer's is kept, so that their links go on opening it.
    """
    folder = os.environ.get(FOLDER_VARIABLE)
    added = _added(Path(folder)) if folder else ()
    names = {lesson.name for lesson in added}
    return (*(lesson for lesson in built_in_lessons() if lesson.name not in names), *added)


@cache
def built_in_lessons() -> tuple[Lesson, ...]:
    return _read_folder(BUILT_IN, taken=())


_added = cache(load_lessons)


def _read_folder(folder: Path, taken: Collection[str]) -> tuple[Lesson, ...]:
    try:
        paths = [path for path in folder.iterdir() if _is_lesson(path)]
    except OSError as error:
        raise ValueError(f"{folder}: cannot read lessons here: {error.strerror}") from None
    if not paths:
        raise ValueError(f"{folder}: no lessons here; each is a file whose name ends in .toml")
    lessons: dict[str, Lesson] = {}
    for path in sorted(paths, key=_order):
        lesson = read_lesson(path)
        if lesson.name in taken or lesson.name in lessons:
            raise ValueError(f"{path}: another lesson is called {lesson.name}; rename this file")
        lessons[lesson.name] = lesson
    return tuple(lessons.values())


def _is_lesson(path: Path) -> bool:
    """Hidden files do not count, because editors and macOS leave some beside the real ones."""
    return path.suffix.lower() == ".toml" and not path.name.startswith(".")


def _order(path: Path) -> str:
    """A key that sorts file names by the numbers in them, so that 10 comes after 9."""
    return re.sub(r"\d+", lambda number: number[0].zfill(9), path.name)
