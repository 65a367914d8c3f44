"""Runs a visitor's slow work in threads, where it reports progress and can be cancelled."""

import logging
import threading
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from hebb_lab.sharing.long_work import LONG_WORK, OWN_PLACE, Place
from hebb_lab.sharing.turns import LONG_SLICE, LOOK_EVERY, SLICE, TURNS, Share, weighted

REPORT_EVERY, REPORTS_A_SECOND = 0.25, 20
"""The seconds between a job's reports, and the most reports for all jobs together.

To show a part of a map costs half as much as a turn of work on it, so a hall's progress bars could
otherwise stall the work.
"""
CROWD = 8
"""With this many jobs waiting for a turn, the server says that it is busy."""
Deliver = Callable[[Callable[[], None]], None]
"""Takes a function from any thread, and calls it on the visitor's event loop."""

log = logging.getLogger(__name__)


class Cancelled(BaseException):
    """Ends a task from inside its progress report. `except Exception` does not catch it."""


@dataclass(eq=False)
class Job:
    """What a task is handed. It calls `progress` often, and may `post` partial results."""

    name: str
    title: str
    deliver: Deliver
    is_wanted: Callable[[], bool]
    stopped: Callable[[], None] | None
    share: Share = field(default_factory=Share)
    fraction: float = 0.0
    cancelled: bool = False
    asked_at: float = field(default_factory=time.monotonic)
    _worked: float = 0.0
    _reported: float | None = None
    _place: Place | None = None

    @property
    def label(self) -> str:
        """The words beside the progress bar: what is being done, and what holds it up."""
        if (place := self._place) and place.ahead:
            return f"{self.title}: number {place.ahead} in the queue"
        return f"The server is busy. {self.title}" if TURNS.waiting >= CROWD else self.title

    @contextmanager
    def queued(self, key: Hashable = None) -> Iterator[None]:
        """Marks long work, which waits for all that is ahead of it, and then gets a fair share.

        Jobs that give the same `key` share a place, and go on together.
        """
        self._place = LONG_WORK.join(self.name, self if key is None else key)
        OWN_PLACE.set(self._place)
        try:
            self._wait_until_first()
            yield
        finally:
            LONG_WORK.leave(self._place)
            self._place = None
            OWN_PLACE.set(None)

    def progress(self, fraction: float, show: Callable[[], None] | None = None) -> None:
        """Report the fraction done. This is also where a job takes turns, and is cancelled.

        A few reports a second reach the event loop, which then calls their `show`.
        """
        self.fraction = float(fraction)
        self._end_if_unwanted()
        if (seconds := TURNS.turn_seconds) > (LONG_SLICE if self._place else SLICE):
            self._take_next_turn(weighted(seconds))
            self._end_if_unwanted()
        self._wait_until_first()
        if self._reported is None:  # the wait for a turn does not count, so short jobs are silent
            self._reported = time.monotonic()
        # At its very start or end a report would only delay the result that is about to follow.
        if 0 < fraction < 1 and self._is_report_due(self._place.holders if self._place else 1):
            self._report(show)

    def post(self, callback: Callable[[], None]) -> None:
        """Call this on the event loop, unless the job has been cancelled by then."""
        if not self.cancelled:
            self.deliver(lambda: None if self.cancelled else callback())

    def _take_next_turn(self, cost: float) -> None:
        if self._place:
            LONG_WORK.charge(self._place, cost)
            TURNS.take(None)
        else:
            self.share.charge(cost)
            self._worked += cost
            TURNS.take(self.share.rank(self.asked_at, self._worked))

    def _wait_until_first(self) -> None:
        if self._place is None or not self._place.ahead:
            return
        self._report()
        with TURNS.aside():
            while not self._place.is_first.wait(LOOK_EVERY):
                self._end_if_unwanted()
                if self._is_report_due(LONG_WORK.holders):
                    self._report()
        self._end_if_unwanted()
        self._report()

    def _is_report_due(self, reporters: int) -> bool:
        pause = max(REPORT_EVERY, (reporters + TURNS.waiting) / REPORTS_A_SECOND)
        return time.monotonic() - (self._reported or 0) > pause

    def _report(self, show: Callable[[], None] | None = None) -> None:
        self._reported = time.monotonic()
        self.post(show or (lambda: None))

    def _end_if_unwanted(self) -> None:
        if self.cancelled or not self.is_wanted():
            raise Cancelled


class Jobs:
    """At most one job of each name runs: starting another cancels it.

    Each name has at most one thread, however fast its jobs replace each other.
    """

    def __init__(
        self, deliver: Deliver, is_wanted: Callable[[], bool], complain: Callable[[str], None]
    ) -> None:
        self._deliver, self._is_wanted, self._complain = deliver, is_wanted, complain
        self.running: dict[str, Job] = {}
        self._share = Share()
        self._lock = threading.Lock()
        self._next: dict[str, Callable[[], None] | None] = {}
        """For each name that has a thread, what that thread is to do next."""

    def start(
        self,
        name: str,
        label: str,
        task: Callable[[Job], Any],
        done: Callable[[Any], None],
        *,
        stopped: Callable[[], None] | None = None,
    ) -> None:
        """Run `task` in a thread, then `done` with its result on the event loop.

        `stopped` is called instead if the visitor cancels the job or leaves, or the task fails. A
        ValueError's message is shown to the visitor. Nothing is started once the visitor has left.
        """
        self.cancel(name)
        if not self._is_wanted():
            return
        job = Job(name, label, self._deliver, self._is_wanted, stopped, self._share)
        with self._lock:
            if name not in self._next:
                threading.Thread(
                    target=self._work_off, args=(name,), name=f"hebb-job-{name}", daemon=True
                ).start()
            self.running[name] = job
            self._next[name] = partial(self._work, job, task, done)

    def cancel(self, *names: str) -> None:
        """Drop these jobs quietly, because they are out of date."""
        for name in names:
            if job := self.running.pop(name, None):
                job.cancelled = True

    def stop(self, *names: str) -> None:
        """Drop these jobs, and call their `stopped`."""
        jobs = [self.running[name] for name in names if name in self.running]
        self.cancel(*names)
        for job in jobs:
            if job.stopped:
                job.stopped()

    def _work_off(self, name: str) -> None:
        """Runs this name's jobs. One that replaces a waiting job keeps its place in the queue."""
        TURNS.take(self._share.rank(time.monotonic()))
        try:
            while work := self._pop_next(name):
                work()
        finally:
            self._share.charge(weighted(TURNS.turn_seconds))
            TURNS.give_back()

    def _pop_next(self, name: str) -> Callable[[], None] | None:
        with self._lock:
            work = self._next.pop(name)
            if work is not None:
                self._next[name] = None
            return work

    def _work(self, job: Job, task: Callable[[Job], Any], done: Callable[[Any], None]) -> None:
        try:
            job.progress(0)
            ending = partial(self._finish, job.name, done, task(job))
        except Cancelled:
            ending = partial(self.stop, job.name)
        except ValueError as error:
            ending = partial(self._fail, job.name, str(error))
        except BaseException:  # or else the job would seem to run for ever
            log.exception("%s failed", job.title)
            message = f"{job.title} failed. The server's log has the cause."
            ending = partial(self._fail, job.name, message)
        try:
            job.post(ending)
        except Exception:  # a notebook's event loop may have closed, and this thread must go on
            log.exception("The end of %s could not be delivered", job.title)

    def _finish(self, name: str, done: Callable[[Any], None], result: Any) -> None:
        del self.running[name]
        done(result)

    def _fail(self, name: str, message: str) -> None:
        self._complain(message)
        self.stop(name)
