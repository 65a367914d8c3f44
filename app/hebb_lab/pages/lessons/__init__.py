"""The tab Lessons. What a student has answered is kept by scripts/lessons/."""

from hebb_lab.pages.lessons.page import LessonsPage, open_bet

__all__ = ["LessonsPage", "open_bet"]
