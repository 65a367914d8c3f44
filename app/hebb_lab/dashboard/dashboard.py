"""Joins one visitor's state, pages and jobs: it takes their actions and sends them news.

Every action and every finished job ends in `_refresh`, which works out what the screen should
show and sends what it lacks. assets/scripts/connection/messages.d.ts has the messages' types.
"""

import logging
from base64 import b64encode
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from hebb_core import Trace
from hebb_core.simulation import helpful_limit
from hebb_lab.dashboard.actions import ACTIONS, Action
from hebb_lab.dashboard.mirror import Mirror
from hebb_lab.exports.provenance import scene_origin
from hebb_lab.pages import PAGES, read_query
from hebb_lab.pages.page import Layout, Page
from hebb_lab.sharing.cache import Report, SharedCache
from hebb_lab.sharing.jobs import Deliver, Job, Jobs
from hebb_lab.views.machinery.scene import scene_of
from hebb_lab.views.machinery.shared_scales import with_shared_scales
from hebb_lab.views.machinery.view import StaticPlot, View
from hebb_lab.views.sandbox.plane import PLANE
from hebb_lab.views.survival.budget import budget_sentence
from hebb_lab.visit import play
from hebb_lab.visit.controls import controls_state
from hebb_lab.visit.links import NEEDS_FILE, Link
from hebb_lab.visit.run import Run, trace_of
from hebb_lab.visit.state import Visit

RUN_JOB, LIMIT_JOB = "run", "limit"
SCENES = SharedCache(16_000_000, len)
"""Visitors share scenes, since a class opens the same links and makes the same moves."""
ANY_RULE = ("live", "data")
"""The pages whose texts are true of any learning rule, and not only of the paper's."""
PAPERS_RULE = "This tab shows the paper's rule. Live and Data learn by yours."

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Request:
    """All that a scene depends on."""

    run: Run
    pinned: Run | None
    views: tuple[View, ...]
    companions: tuple[Run, ...]
    alone: Run | None
    """The run with no neuron nudged or removed, if the scene is to compare the two."""
    frames: tuple[int, ...]
    """The sample counts of the frames, if they are not the usual ones."""


class Dashboard:
    """Its host calls `receive` and `close`, always from one thread.

    Parameters
    ----------
    link, notices : what the visitor opened, as `read_query` gives them
    send : takes each piece of news
    deliver : takes a function from a job's thread, and calls it in the host's
    is_present : whether the visitor is still there. If not, their jobs end.
    plays : if False, no run is simulated for the plots, which suits a host that wants only links
    """

    def __init__(
        self,
        link: Link,
        notices: list[str],
        *,
        send: Callable[[dict[str, Any]], None],
        deliver: Deliver,
        is_present: Callable[[], bool] = lambda: True,
        plays: bool = True,
    ) -> None:
        self.visit = visit = Visit(link, notices)
        visit.jobs = Jobs(
            lambda callback: deliver(partial(self._handle, callback)), is_present, visit.refuse
        )
        self.board: tuple[View | StaticPlot, ...] = ()
        self._send, self._plays = send, plays
        self._pages: dict[str, Page] = {}
        self._open: Page | None = None
        self._mirror = Mirror()
        self._requested: Request | None = None
        self._shown: Request | None = None
        self._traces: dict[Run, Trace] = {}
        self._outbox: dict[str, Any] = {}
        self._rule = link.run.rule
        self._sliding = False

    def close(self) -> None:
        self.visit.jobs.cancel(*self.visit.jobs.running)

    def receive(self, message: dict[str, Any]) -> None:
        self._outbox["ticket"] = message.pop("ticket", 0)
        self.visit.playhead = message.pop("playhead", self.visit.playhead)
        self.visit.forget_refusals()
        self._handle(partial(self._act, Action(**message)))

    def _act(self, action: Action) -> None:
        self._sliding = action.sliding
        if action.name == "hello":
            self._mirror, self._requested, self._shown = Mirror(), None, None
            self._outbox["first"] = True  # this answer needs none of the messages before it
        elif action.name == "view" and action.value in PAGES:
            self.visit.view = action.value
        elif action.name == "open":
            self._follow(action.value)
        elif action.name == "budget" and (trace := self.visit.trace):
            text = budget_sentence(trace, action.index, self.visit.playhead)
            self._outbox["budget"] = {"neuron": action.index, "text": text}
        elif action.name not in ACTIONS:
            self.page.act(action.name, action.value)
        elif action.setting:
            try:
                ACTIONS[action.name](self.visit, action)
            except ValueError as error:
                self._outbox["refused"] = {"setting": action.setting, "reason": f"{error}."}
        else:
            ACTIONS[action.name](self.visit, action)

    def _follow(self, query: str) -> None:
        """Back or Forward. If the link's page has other parameters now, it starts afresh."""
        link, notices = read_query(query)
        keys = PAGES[link.view].keys
        if self._open is not None:
            self._open.close()
            self._open = None
        if self.visit.link(keys).extras != link.extras:
            self._pages.pop(link.view, None)
        self.visit.follow(link, notices, keys)

    def _handle(self, callback: Callable[[], None]) -> None:
        try:
            callback()
        except ValueError as error:
            self.visit.refuse(str(error))
        except Exception:  # an action that got no answer would leave the plots dimmed
            log.exception("An action failed")
            self.visit.notify("That failed. The server's log has the cause.")
        self._refresh()

    @property
    def page(self) -> Page:
        """The open tab."""
        name = self.visit.view
        if self._open is None or self._open.name != name:
            if self._open is not None:
                self._open.close()
            if name not in self._pages:
                self._pages[name] = PAGES[name](self.visit)
            self._open = self._pages[name]
            self._open.open()
        return self._open

    def _refresh(self) -> None:
        visit, page = self.visit, self.page
        if self._rule is not None:
            self._apply_rule(page)
        visit.has_playhead = page.has_playhead
        layout = page.layout()
        visit.at_play = PLANE in layout.board
        if not visit.needs_file:
            visit.withdraw(NEEDS_FILE)
        self.board = layout.board
        if self._plays:
            self._request_scene(layout)
        job = next(reversed(visit.jobs.running.values()), None)
        parts = {
            "controls": controls_state(visit, layout.surfaced, layout.ignored),
            "layout": {
                "view": page.name,
                "board": [plot.name for plot in layout.board],
                "playback": layout.playback,
                "spotlight": layout.spotlight,
                "columns": layout.columns,
                "swaps": layout.swaps,
                "endless": layout.endless,
            },
            "html": layout.html,
            "query": visit.link(page.keys).query(),
            "notices": visit.notices,
            "filming": visit.reel is not None,
            "busy": job and {"label": job.label, "fraction": round(job.fraction, 2)},
            "stale": layout.stale or RUN_JOB in visit.jobs.running,
        }
        message = self._outbox | self._mirror.news(parts, layout.board)
        if visit.cue and layout.playback and RUN_JOB not in visit.jobs.running:
            message["cue"], visit.cue = vars(visit.cue), None
        if visit.downloads:
            message["downloads"] = [
                vars(each) | {"content": b64encode(each.content).decode()}
                for each in visit.downloads
            ]
        self._outbox, visit.downloads = {}, []
        if message:
            self._send(message)

    def _apply_rule(self, page: Page) -> None:
        """Put a notebook's own rule back after a reset or a lesson, on the pages that allow it."""
        visit, rule = self.visit, self._rule if page.name in ANY_RULE else None
        visit.run = replace(visit.run, rule=rule)
        visit.pinned = visit.pinned and replace(visit.pinned, rule=rule)
        visit.withdraw(PAPERS_RULE)
        if rule is None:
            visit.notify(PAPERS_RULE)

    def _request_scene(self, layout: Layout) -> None:
        visit = self.visit
        views = tuple(plot for plot in layout.board if isinstance(plot, View))
        visit.views = views if layout.playback else ()
        is_even = visit.at_play and visit.run == Run(visit.settings) and not visit.settings.forecast
        frames = play.frames(visit.settings, visit.moment) if is_even else ()
        alone = None if self._sliding or visit.at_play else visit.run.left_alone
        wanted = Request(visit.run, visit.compared, views, layout.companions, alone, frames)
        request = wanted if layout.playback else None
        if request == self._requested:
            return
        self._requested = request
        visit.jobs.cancel(RUN_JOB)
        if request is not None and request != self._shown:
            known = self._traces if self._shown and self._shown.frames == frames else {}
            task = partial(_compute, request, known)
            done = partial(self._show, request)
            visit.jobs.start(RUN_JOB, "Learning", task, done, stopped=self._go_back)

    def _show(self, request: Request, result: tuple[dict[Run, Trace], str]) -> None:
        self._traces, self._outbox["scene"] = result
        self._shown = request
        visit, run = self.visit, request.run
        visit.trace = trace = self._traces[run]
        if trace.status == "unstable" and run not in visit.helpful_limits:
            visit.jobs.start(
                LIMIT_JOB,
                "Trying a step limit",
                lambda job: helpful_limit(trace, job.progress),
                lambda limit: setattr(visit, "helpful_limits", {run: limit}),
            )
        else:
            visit.jobs.cancel(LIMIT_JOB)

    def _go_back(self) -> None:
        """After a cancelled or failed run, put the controls back to the run that is on screen."""
        visit, shown = self.visit, self._shown
        if shown is not None and (PLANE in shown.views) == visit.at_play:
            visit.run, visit.pinned = shown.run, visit.pinned if visit.at_play else shown.pinned
        elif not visit.at_play:
            visit.run, visit.pinned = Run(), None


def _compute(request: Request, known: dict[Run, Trace], job: Job) -> tuple[dict[Run, Trace], str]:
    alone = request.alone
    runs = dict.fromkeys(filter(None, (request.run, request.pinned, alone, *request.companions)))
    traces = {run: known.get(run) or trace_of(run, job.progress, request.frames) for run in runs}
    pinned = traces[request.pinned] if request.pinned else None
    job.progress(1)

    def draw(_: Report) -> str:
        views = with_shared_scales(request.views, [traces[run] for run in request.companions])
        trace = traces[request.run]
        untouched = traces[alone] if alone else None
        facts = {"origin": scene_origin(trace, pinned), "gap": play.GAP * bool(request.frames)}
        return scene_of(trace, pinned, views, untouched, **facts)

    if any(run.is_private for run in runs):
        return traces, draw(job.progress)
    return traces, SCENES.get(request, draw, job.progress)
