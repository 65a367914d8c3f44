"""A whole dashboard with no server and no browser."""

from queue import SimpleQueue
from urllib.parse import parse_qsl

from hebb_lab.pages import PAGES
from hebb_lab.visit.dashboard import Dashboard
from hebb_lab.visit.links import read_link
from tests.lab.waiting import PATIENCE


class Headless:
    """`state` is all that the dashboard has said. An action returns once its work is done."""

    def __init__(self, query):
        keys = {name: page.keys for name, page in PAGES.items()}
        link = read_link(dict(parse_qsl(query)), keys) if isinstance(query, str) else (query, [])
        self.state, self._delivered = {}, SimpleQueue()
        self.dashboard = Dashboard(*link, self._delivered.put, lambda: True)
        self.dashboard.screen.send = self.state.update
        self.do("hello")

    def do(self, name, **fields):
        self.dashboard.screen._receive({"name": name, **fields})
        while self.state["busy"]:
            self._delivered.get(timeout=PATIENCE)()
        return self
