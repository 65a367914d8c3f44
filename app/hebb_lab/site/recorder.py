"""Drives a dashboard that has no server and no browser, and notes what it says."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from html import unescape
from queue import SimpleQueue
from typing import Any
from urllib.parse import parse_qsl

from hebb_core.measures.diagnosis import is_still_learning
from hebb_core.trace import joined
from hebb_lab.frontend.mirror import Mirror
from hebb_lab.pages import PAGES
from hebb_lab.pages.page import Layout
from hebb_lab.visit.actions import Action
from hebb_lab.visit.dashboard import Dashboard
from hebb_lab.visit.links import read_link

FAST_FORWARD = "fast-forward"
NOT_PRESSED = (
    *("lesson-go", "lesson-list"),  # which the index has
    *("previous", "next"),  # which browser/site/gestures.js answers
    *("save", "other-samples"),  # whose results no link holds
)
FOLLOWED = (FAST_FORWARD, "pinned-memory")
"""Where these lead is recorded too. Any other button works if the plan has its link."""

_PARTS = ("controls", "layout", "html", "query")
_BUTTON = re.compile(r'<button\b[^>]*?\bdata-act="([^"]+)"[^>]*>')
_VALUE = re.compile(r'\svalue="([^"]*)"')

Move = dict[str, Any]
"""What a button does: the `query` that it leads to, with its `cue` and `notices`."""


@dataclass(frozen=True)
class Route:
    """A link to record, and `then` actions on that page, each of whose results is recorded too."""

    query: str
    then: tuple[Action, ...] = ()


@dataclass(frozen=True)
class Recording:
    """All that a visitor who opens a link is sent, and the `moves` of the buttons there."""

    parts: dict[str, Any]
    cards: list[dict[str, str]]
    scene: str | None
    stills: str | None
    cue: dict[str, Any] | None
    moves: dict[str, Move]


class Recorder(Dashboard):
    """`said` is all that it has said. Unless it `plays`, it spares itself the run and its scene."""

    def __init__(self, query: str, plays: bool = True) -> None:
        views = {name: page.keys for name, page in PAGES.items()}
        self.said: dict[str, Any] = {}
        self._plays = plays
        self._delivered: SimpleQueue[Callable[[], None]] = SimpleQueue()
        link, notices = read_link(dict(parse_qsl(query)), views)
        super().__init__(link, notices, self._delivered.put, lambda: True)
        self.screen.send = self.said.update  # type: ignore[method-assign, assignment]
        self.do(Action("hello"))

    def do(self, action: Action) -> None:
        """Returns once the action's work is done."""
        self._receive(dict(vars(action)))
        while self.visit.jobs.running:
            self._delivered.get()()

    def recording(self, moves: dict[str, Move]) -> Recording:
        if notices := self.said["notices"]:
            raise ValueError(f"the page ?{self.said['query']} cannot be recorded: {notices[0]}")
        board = Mirror().news({}, self._page().layout().board)
        parts = {name: self.said[name] for name in _PARTS}
        parts["layout"] = parts["layout"] | {"swaps": None}  # too many boards to record
        scene, cue = self.said.get("scene"), self.said.get("cue")
        return Recording(parts, board.get("cards", []), scene, board.get("stills"), cue, moves)

    def buttons(self) -> Iterator[Action]:
        """What can be pressed on this page."""
        for button in _BUTTON.finditer(self.said["html"]):
            if button[1] not in NOT_PRESSED:
                value = _VALUE.search(button[0])
                yield Action(button[1], unescape(value[1]) if value else "")
        run, controls = self.visit.run, self.said["controls"]
        shared = {
            "reset": True,
            "longer": "samples" in controls["surfaced"],
            "gaussian": run.data,
            "use-memory": controls["offer"],
            "no-forecast": run.settings.forecast,
        }
        yield from (Action(name) for name, shows in shared.items() if shows)
        if (trace := self.visit.trace) is None:
            return
        is_asked_for = "forecast" in controls["surfaced"] and not run.settings.forecast
        if is_asked_for or is_still_learning(joined(trace)):
            yield Action(FAST_FORWARD)
        for index in range(len(trace.settings.eigenvalues) + 1):
            yield Action("add-or-remove", setting="eigenvalues", index=index)

    def _request_scene(self, layout: Layout) -> None:
        if self._plays:
            super()._request_scene(layout)


def record(route: Route) -> Iterator[Recording]:
    recorder = Recorder(route.query)
    moves = moves_from(recorder.said["query"], recorder.buttons())
    yield recorder.recording(moves)
    for action in route.then:
        recorder.do(action)
        yield recorder.recording(moves)


def moves_from(query: str, actions: Iterable[Action]) -> dict[str, Move]:
    """What each action does on the page that this link opens."""
    recorder, moves = Recorder("", plays=False), {}
    for action in dict.fromkeys(actions):
        recorder.visit.notices = []
        recorder.do(Action("open", query))
        recorder.said.pop("cue", None)
        recorder.do(action)
        # As browser/site/guide.js names it.
        key = f"{action.name} {action.index if action.setting else action.value}".strip()
        moves[key] = {name: recorder.said.get(name) for name in ("query", "cue", "notices")}
    return moves
