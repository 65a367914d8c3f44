"""Hosts a dashboard with no server and no browser, for the site's recorder and the tests."""

from collections.abc import Callable
from queue import SimpleQueue
from typing import Any, Self

from hebb_lab.dashboard.dashboard import Dashboard
from hebb_lab.pages import read_query
from hebb_lab.visit.links import Link


class Headless:
    """Opens a link, or its query. `state` is all the news so far."""

    patience: float | None = None
    """Seconds to wait for word from a job."""

    def __init__(self, link: str | Link, plays: bool = True) -> None:
        self.state: dict[str, Any] = {}
        self._delivered: SimpleQueue[Callable[[], None]] = SimpleQueue()
        opened = read_query(link) if isinstance(link, str) else (link, [])
        self.dashboard = Dashboard(
            *opened, send=self.state.update, deliver=self._delivered.put, plays=plays
        )
        self.visit = self.dashboard.visit
        self.do("hello")

    def do(self, name: str, value: str = "", **fields: Any) -> Self:
        """Take an action, and return once its work is done."""
        self.dashboard.receive({"name": name, "value": value, **fields})
        while self.visit.jobs.running:
            self._delivered.get(timeout=self.patience)()
        return self
