"""Shares a process between visitors, so that a long computation cannot stall a short one.

Jobs go in the order in which they were asked for, and each runs to its end: a half-done run holds
several times the memory of a finished one. But a long job gives way, and so does a visitor who has
used up their share. Work that is known to be long has a queue of its own, in long_work.py.
"""

import threading
import time
from bisect import insort
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from operator import itemgetter

from hebb_core.loops import compilation

SLICE = 0.02
"""After this many seconds of work, a job checks whether another should go first."""
LONG_SLICE, MOST_BEFORE_LONG_WORK = 0.07, 5
"""So queued long work gets most of the time beside heavy users, and a third in a crowd."""
LOOK_EVERY = 0.2
"""A job that waits for another looks this often at its progress, and whether it is still wanted."""
OVERRUN = 0.3
"""A job that has reported no progress for this many seconds no longer holds others back."""
ALLOWANCE = 0.4
"""Seconds of work that a visitor may have at once: more than a run at the paper's size takes."""
REFILL = 0.1
"""Seconds of allowance that come back each second."""
LONGEST_HANDICAP = 1.0
"""Past the allowance, a job queues as if it came later by the excess, up to this many seconds."""
COMPILED_WEIGHT = 2.5
"""The three figures above suit NumPy. The compiled loop is quicker, so its seconds count more."""


def weighted(seconds: float) -> float:
    """What so many seconds of work cost a visitor."""
    return seconds * COMPILED_WEIGHT if compilation.loaded() else seconds


class Share:
    """How much work one visitor has had lately, kept as the time by which it will be forgiven."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._repaid_at = clock()

    def charge(self, seconds: float) -> None:
        now = self._clock()
        latest = now + (ALLOWANCE + LONGEST_HANDICAP) / REFILL
        self._repaid_at = min(max(self._repaid_at, now) + seconds / REFILL, latest)

    def rank(self, asked_at: float, worked: float = 0.0) -> float:
        """The place in the queue for a job asked for at that time, which has `worked` so long.

        A long job gives way even if its visitor is within the allowance. Among many long jobs each
        gets so little that all are within it, and as the oldest they would go before every slider.
        """
        now = self._clock()
        lately = max((self._repaid_at - now) * REFILL, worked)
        excess = min(lately - ALLOWANCE, LONGEST_HANDICAP)
        return now + excess if excess > 0 else asked_at


class Turns:
    """Lets one thread work at a time, the lowest rank first.

    Two would compete for the GIL, and each would cost a quarter more. Processes use further cores.
    """

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._lock = threading.Lock()
        self._since: dict[int, float] = {}
        self._queue: list[tuple[float, threading.Condition]] = []

    @property
    def waiting(self) -> int:
        return len(self._queue)

    @property
    def turn_seconds(self) -> float:
        """Seconds since this thread's turn began, or 0 while it stands aside."""
        now = self._clock()
        return now - self._since.get(threading.get_ident(), now)

    def take(self, rank: float | None) -> None:
        """End this thread's turn, if it has one, and wait for the next.

        Long work has no `rank`. It lets the first in the queue go before it, and up to
        MOST_BEFORE_LONG_WORK of those that have no handicap.
        """
        me, called = threading.get_ident(), threading.Condition(self._lock)
        with self._lock:
            self._since.pop(me, None)
            if rank is None:
                ranks = [each for each, _ in self._queue[:MOST_BEFORE_LONG_WORK]] or [self._clock()]
                rank = max(ranks[0], min(ranks[-1], self._clock()))
            insort(self._queue, (rank, called), key=itemgetter(0))
            if self._queue[0][1] is not called:
                self._call_next()
            while not ((is_next := self._queue[0][1] is called) and self._has_room()):
                called.wait(OVERRUN if is_next else None)
            del self._queue[0]
            self._since[me] = self._clock()
            self._call_next()

    def give_back(self) -> None:
        with self._lock:
            del self._since[threading.get_ident()]
            self._call_next()

    @contextmanager
    def aside(self) -> Iterator[None]:
        """Let another thread have this one's turn, if it has one, while it only waits."""
        if threading.get_ident() not in self._since:
            yield
            return
        left_at = self._clock()
        self.give_back()
        try:
            yield
        finally:
            self.take(left_at)

    def _call_next(self) -> None:
        """Wakes only the first in the queue, since every thread that wakes competes for the GIL."""
        if self._queue:
            self._queue[0][1].notify()

    def _has_room(self) -> bool:
        now = self._clock()
        return all(now - since >= OVERRUN for since in self._since.values())


TURNS = Turns()
