"""Uses the Lessons page as the dashboard does, with no server and no browser."""

from html import unescape
from urllib.parse import parse_qsl

from hebb_lab.pages import PAGES
from hebb_lab.pages.lessons import LessonsPage
from hebb_lab.visit.links import read_link
from hebb_lab.visit.state import Visit


class Student:
    def __init__(self, query):
        views = {name: page.keys for name, page in PAGES.items()}
        self.visit = Visit(*read_link(dict(parse_qsl(query)), views))
        self.page = LessonsPage(self.visit)

    def do(self, name, value=""):
        self.page.act(f"lesson-{name}", value)
        return self

    @property
    def text(self):
        return unescape(self.page.layout().html)

    @property
    def query(self):
        return self.visit.link(self.page.keys).query()
