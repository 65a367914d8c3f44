"""The queue in which maps, figures and films wait, to be done one after another.

Side by side they would all be ready as late as the last. Kinds of work alternate, so that a film
does not wait for forty maps.
"""

import threading
from collections import defaultdict
from collections.abc import Hashable
from contextvars import ContextVar
from dataclasses import dataclass, field
from itertools import count

LONGEST_STAY = 25.0
"""After this much work, as `turns.weighted` counts it, the first goes to the back of the queue."""


@dataclass(eq=False)
class Place:
    """All the `holders` want the result that `key` names. `ahead` counts the places before it."""

    kind: str
    key: Hashable
    holders: int = 0
    ahead: int = 0
    worked: float = 0.0
    is_first: threading.Event = field(default_factory=threading.Event)


class LongWork:
    def __init__(self) -> None:
        self._places: list[Place] = []
        self._lock = threading.Lock()
        self.holders = 0

    def join(self, kind: str, key: Hashable) -> Place:
        with self._lock:
            place = next((each for each in self._places if each.key == key), None)
            if place is None:
                self._places.append(place := Place(kind, key))
                self._arrange()
            place.holders += 1
            self.holders += 1
            return place

    def leave(self, place: Place) -> None:
        with self._lock:
            place.holders -= 1
            self.holders -= 1
            if not place.holders:
                self._places.remove(place)
                self._arrange()

    def charge(self, place: Place, seconds: float) -> None:
        with self._lock:
            place.worked += seconds
            if place.worked > LONGEST_STAY:
                place.worked = 0.0
                self._places.remove(place)
                self._places.append(place)
                self._arrange()

    def _arrange(self) -> None:
        """The first of each kind, then the second of each, and so on."""
        rounds: defaultdict[str, count[int]] = defaultdict(count)
        self._places.sort(key=lambda place: next(rounds[place.kind]))
        for ahead, place in enumerate(self._places):
            place.ahead = ahead
            (place.is_first.clear if ahead else place.is_first.set)()


LONG_WORK = LongWork()
OWN_PLACE: ContextVar[Place | None] = ContextVar("place", default=None)
"""The place of the job that this thread is working on, if it has one."""
