"""Results that all visitors share."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hebb_core import Trace
from hebb_lab.sharing.long_work import OWN_PLACE, Place
from hebb_lab.sharing.turns import LOOK_EVERY, TURNS

Report = Callable[..., None]
"""A function that is given the fraction done, and perhaps a partial result after it."""


@dataclass(eq=False)
class _Attempt:
    """A result that some thread is computing. If that thread is cancelled, it ends with none."""

    news: tuple[Any, ...] = (0.0,)
    result: Any = None
    ended: threading.Event = field(default_factory=threading.Event)
    place: Place | None = field(default_factory=OWN_PLACE.get)


class SharedCache:
    """The most recently used results, up to a number of bytes. Safe to share between threads.

    A class that opens one link asks for one result thirty times at once, so those who come while
    it is being computed wait for it.
    """

    def __init__(self, capacity: int, bytes_of: Callable[[Any], int]) -> None:
        self.capacity, self._bytes_of = capacity, bytes_of
        self.size = 0
        self._results: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        """Each with its size when it came, since a result may shrink as it is used."""
        self._attempts: dict[Hashable, _Attempt] = {}
        self._lock = threading.Lock()

    def __contains__(self, key: Hashable) -> bool:
        with self._lock:
            return key in self._results

    def get(self, key: Hashable, compute: Callable[[Report], Any], report: Report) -> Any:
        """The result for `key`. `report` gets its progress, even if another thread computes it."""
        while True:
            mine = _Attempt()
            with self._lock:
                if key in self._results:
                    self._results.move_to_end(key)
                    return self._results[key][0]
                attempt = self._attempts.setdefault(key, mine)
            if attempt is mine:
                return self._compute(key, attempt, compute, report)
            if attempt.place not in (None, mine.place):  # it may be waiting in the queue behind us
                return compute(report)
            with TURNS.aside():
                while not attempt.ended.wait(LOOK_EVERY):
                    report(*attempt.news)
            if attempt.result is not None:
                return attempt.result

    def _compute(
        self, key: Hashable, attempt: _Attempt, compute: Callable[[Report], Any], report: Report
    ) -> Any:
        def tell_all(*news: Any) -> None:
            attempt.news = news
            report(*news)

        try:
            attempt.result = compute(tell_all)
            self._keep(key, attempt.result)
            return attempt.result
        finally:
            with self._lock:
                del self._attempts[key]
            attempt.ended.set()

    def _keep(self, key: Hashable, result: Any) -> None:
        size = self._bytes_of(result)
        if size > self.capacity:
            return
        with self._lock:
            self._results[key] = result, size
            self.size += size
            while self.size > self.capacity:
                self.size -= self._results.popitem(last=False)[1][1]


def bytes_of_trace(trace: Trace) -> int:
    holders = [trace, *filter(None, [trace.forecast]), *(stage.source for stage in trace.stages)]
    values = (value for holder in holders for value in vars(holder).values())
    return sum(value.nbytes for value in values if isinstance(value, np.ndarray))
