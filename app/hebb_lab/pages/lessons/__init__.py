"""The tab Lessons. What a student has answered is kept by scripts/lessons/."""

from hebb_lab.pages.lessons.page import LessonsPage

__all__ = ["LessonsPage"]
