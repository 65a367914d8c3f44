"""Drives a dashboard that has no server and no browser, and notes what it says."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from html import unescape
from typing import Any

from hebb_core.measures.diagnosis import is_still_learning
from hebb_core.trace import joined
from hebb_lab.dashboard.actions import Action
from hebb_lab.dashboard.headless import Headless
from hebb_lab.dashboard.mirror import Mirror
from hebb_lab.visit.links import HOME

FAST_FORWARD = "fast-forward"
NOT_PRESSED = (
    *("lesson-go", "lesson-list"),  # the index has these, once for all pages
    *("previous", "next"),  # scripts/site/gestures.js turns these into a sample's number
    *("save", "other-samples"),  # no link holds the results of these
)
FOLLOWED = (FAST_FORWARD, "pinned-memory", "same-start")
"""What these buttons lead to is recorded too. Other buttons need theirs in the plan."""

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
    static_scene: str | None
    cue: dict[str, Any] | None
    moves: dict[str, Move]


class Recorder(Headless):
    def recording(self, moves: dict[str, Move]) -> Recording:
        if notices := self.state["notices"]:
            raise ValueError(f"the page ?{self.state['query']} cannot be recorded: {notices[0]}")
        board = Mirror().news({}, self.dashboard.board)
        parts = {name: self.state[name] for name in _PARTS}
        parts["layout"] = parts["layout"] | {"swaps": None}  # too many boards to record
        scene, cue = self.state.get("scene"), self.state.get("cue")
        return Recording(
            parts, board.get("cards", []), scene, board.get("static_scene"), cue, moves
        )

    def buttons(self) -> Iterator[Action]:
        """What can be pressed on this page."""
        for button in _BUTTON.finditer(self.state["html"]):
            if button[1] not in NOT_PRESSED:
                value = _VALUE.search(button[0])
                yield Action(button[1], unescape(value[1]) if value else "")
        if "lesson" in self.visit.extras:  # a step may not let its run come along
            yield Action("view", HOME)
        run, controls = self.visit.run, self.state["controls"]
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


def record(route: Route) -> Iterator[Recording]:
    recorder = Recorder(route.query)
    moves = moves_from(recorder.state["query"], recorder.buttons())
    yield recorder.recording(moves)
    for action in route.then:
        recorder.do(**vars(action))
        yield recorder.recording(moves)


def moves_from(query: str, actions: Iterable[Action]) -> dict[str, Move]:
    """What each action does on the page that this link opens."""
    recorder, moves = Recorder("", plays=False), {}
    for action in dict.fromkeys(actions):
        recorder.visit.notices = []
        recorder.do("open", query)
        recorder.state.pop("cue", None)
        recorder.do(**vars(action))
        # scripts/site/guide.js looks a move up by this key.
        key = f"{action.name} {action.index if action.setting else action.value}".strip()
        moves[key] = {name: recorder.state.get(name) for name in ("query", "cue", "notices")}
    return moves
