"""Browsers keep answers under a step's edition, so no release may compute another."""

from pathlib import Path

from hebb_lab.lessons.attempt import Place
from hebb_lab.lessons.reading import read_lesson


def test_an_unedited_step_keeps_its_edition():
    lesson = read_lesson(Path(__file__).parent / "release_1" / "few-neurons.toml")
    assert Place(lesson, 1).edition == "56dac8f25cd3"
