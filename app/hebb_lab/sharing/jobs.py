"""Runs a visitor's slow work in threads, where it reports progress and can be cancelled."""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from hebb_lab.sharing.turns import SLICE, TURNS, Share, weighted

REPORT_EVERY, REPORT_IN_A_QUEUE = 0.25, 1.0
"""The seconds between a job's reports, alone and while other jobs wait.

To show a part of a map costs half as much as a turn of work on it, so a job that gets only a few
turns a second must not report after each.
"""
Deliver = Callable[[Callable[[], None]], None]
"""Takes a function from any thread, and calls it on the visitor's event loop."""

log = logging.getLogger(__name__)


class Cancelled(BaseException):
    """Ends a task from inside its progress report. `except Exception` does not catch it."""


@dataclass(eq=False)
class Job:
    """What a task is handed. It calls `progress` often, and may `post` partial results."""

    label: str
    deliver: Deliver
    is_wanted: Callable[[], bool]
    stopped: Callable[[], None] | None
    share: Share = field(default_factory=Share)
    fraction: float = 0.0
    cancelled: bool = False
    asked_at: float = field(default_factory=time.monotonic)
    _worked: float = 0.0
    _reported: float | None = None

    def progress(self, fraction: float, show: Callable[[], None] | None = None) -> None:
        """Report the fraction done. This is also where a job takes turns, and is cancelled.

        A few reports a second reach the event loop, which then calls their `show`.
        """
        self.fraction = float(fraction)
        self._end_if_unwanted()
        if (seconds := TURNS.turn_seconds) > SLICE:
            self.share.charge(weighted(seconds))
            self._worked += weighted(seconds)
            TURNS.take(self.share.rank(self.asked_at, self._worked))
            self._end_if_unwanted()
        if self._reported is None:  # the wait in the queue does not count, so short jobs are silent
            self._reported = time.monotonic()
        pause = REPORT_IN_A_QUEUE if TURNS.waiting else REPORT_EVERY
        # At its very start or end a report would only delay the result that is about to follow.
        if 0 < fraction < 1 and time.monotonic() - self._reported > pause:
            self._reported = time.monotonic()
            self.post(show or (lambda: None))

    def post(self, callback: Callable[[], None]) -> None:
        """Call this on the event loop, unless the job has been cancelled by then."""
        if not self.cancelled:
            self.deliver(lambda: None if self.cancelled else callback())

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
        job = Job(label, self._deliver, self._is_wanted, stopped, self._share)
        with self._lock:
            if name not in self._next:
                threading.Thread(
                    target=self._work_off, args=(name,), name=f"hebb-job-{name}", daemon=True
                ).start()
            self.running[name] = job
            self._next[name] = partial(self._work, name, job, task, done)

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

    def _work(
        self, name: str, job: Job, task: Callable[[Job], Any], done: Callable[[Any], None]
    ) -> None:
        try:
            job.progress(0)
            ending = partial(self._finish, name, done, task(job))
        except Cancelled:
            ending = partial(self.stop, name)
        except ValueError as error:
            ending = partial(self._fail, name, str(error))
        except BaseException:  # or else the job would seem to run for ever
            log.exception("%s failed", job.label)
            message = f"{job.label} failed. The server's log has the cause."
            ending = partial(self._fail, name, message)
        try:
            job.post(ending)
        except Exception:  # a notebook's event loop may have closed, and this thread must go on
            log.exception("The end of %s could not be delivered", job.label)

    def _finish(self, name: str, done: Callable[[Any], None], result: Any) -> None:
        del self.running[name]
        done(result)

    def _fail(self, name: str, message: str) -> None:
        self._complain(message)
        self.stop(name)
