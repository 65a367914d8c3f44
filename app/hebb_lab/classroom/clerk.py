"""Does a process's work on the rooms in one thread, so that the event loop never waits for a disk.

Votes that come together are written together, and phones that ask together share one answer.
"""

import asyncio
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from http import HTTPStatus
from typing import Any, TypeVar

from hebb_lab.classroom.limits import Rate, Refusal
from hebb_lab.classroom.news import News
from hebb_lab.classroom.questions import Vote
from hebb_lab.classroom.rooms import Owner, Receipt, Rooms

GATHER_SECONDS = 0.05
"""How long a vote waits for others to share its write."""
FRESH_SECONDS = 0.2
"""How long a room's news is handed to phones before it is read again."""
MOST_WAITING = 5000

T = TypeVar("T")


class Clerk:
    """All its methods belong to one event loop. The rates hold for each process."""

    def __init__(self, rooms: Rooms) -> None:
        self._rooms = rooms
        self._thread = ThreadPoolExecutor(1, "rooms")
        self._waiting: list[tuple[Vote, asyncio.Future[Receipt]]] = []
        self._writer: asyncio.Task[None] | None = None
        self._news: dict[str, asyncio.Future[News]] = {}
        self._news_time = 0.0
        self._openings = Rate("new rooms", 60, 60)
        self._commands = Rate("requests from one lecturer", 200, 5)
        self._votes = Rate("votes from one phone", 30, 5)

    async def open(self) -> Owner:
        self._openings.spend()
        return await self._run(self._rooms.open)

    async def obey(self, method: Callable[..., T], owner: Owner, *arguments: Any) -> T:
        """Calls a method of `Rooms` for a lecturer."""
        self._commands.spend(owner.key)
        try:
            return await self._run(method, self._rooms, owner, *arguments)
        finally:
            self._news.pop(owner.code, None)

    async def news(self, code: str) -> News:
        if time.monotonic() - self._news_time > FRESH_SECONDS:
            self._news_time = time.monotonic()
            self._news = {name: news for name, news in self._news.items() if not news.done()}
        if code not in self._news:
            self._news[code] = self._run(self._rooms.phone_news, code)
        return await self._news[code]

    async def cast(self, vote: Vote) -> Receipt:
        """Returns once the vote is on the disk."""
        self._votes.spend(vote.phone)
        if len(self._waiting) >= MOST_WAITING:
            raise Refusal("The server is busy.", HTTPStatus.SERVICE_UNAVAILABLE)
        receipt = asyncio.get_running_loop().create_future()
        self._waiting.append((vote, receipt))
        if self._writer is None or self._writer.done():
            self._writer = asyncio.create_task(self._write())
        return await receipt

    async def _write(self) -> None:
        while self._waiting:
            await asyncio.sleep(GATHER_SECONDS)
            batch, self._waiting = self._waiting, []
            answers: list[Any]
            try:
                answers = await self._run(self._rooms.cast, [vote for vote, _ in batch])
            except Exception as error:  # nothing was written, and each phone must hear so
                answers = [error] * len(batch)
            for (_, receipt), answer in zip(batch, answers, strict=True):
                if receipt.cancelled():
                    continue
                if isinstance(answer, Exception):
                    receipt.set_exception(answer)
                else:
                    receipt.set_result(answer)

    def _run(self, work: Callable[..., T], *arguments: Any) -> asyncio.Future[T]:
        return asyncio.get_running_loop().run_in_executor(self._thread, work, *arguments)
