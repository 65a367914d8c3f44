"""What a room may hold, and how a request past that is refused. docs/classroom.md lists these."""

import time
from collections import Counter
from collections.abc import Callable
from http import HTTPStatus

ROOMS = 1000
PHONES = 5000
"""In one room."""
ROUNDS = 200
"""In one room."""
QUESTION_LENGTH, CHOICE_LENGTH, LINK_LENGTH = 1000, 300, 8000
CHOICES = 32
FILE_MEGABYTES = 256
DAYS = 7
"""A room expires this long after its lecturer last did something in it."""
IDLE_SECONDS = 3600
"""When the server is full, a room that nobody joined makes way after this long."""


class Refusal(ValueError):
    """Its message is for the person who asked."""

    def __init__(self, message: str, status: HTTPStatus = HTTPStatus.BAD_REQUEST) -> None:
        super().__init__(message)
        self.status = status


class Rate:
    """Lets each name do something `most` times in each period of `seconds`."""

    def __init__(
        self, what: str, most: int, seconds: int, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._what, self._most, self._seconds, self._clock = what, most, seconds, clock
        self._start = clock()
        self._counts: Counter[str] = Counter()

    def spend(self, name: str = "") -> None:
        if self._clock() - self._start >= self._seconds:
            self._start = self._clock()
            self._counts.clear()
        self._counts[name] += 1
        if self._counts[name] > self._most:
            raise Refusal(
                f"Too fast: the limit is {self._most} {self._what} in {self._seconds} seconds.",
                HTTPStatus.TOO_MANY_REQUESTS,
            )
