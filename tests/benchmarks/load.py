"""A class on one server: real websocket clients against a `panel serve app` that this starts.

The clients share the machine with the server. All of it takes about four minutes.
"""

import asyncio
import random
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from time import perf_counter

import numpy as np
import psutil

from hebb_core.loops import BACKEND_VARIABLE
from tests.benchmarks.reporting import Row, report
from tests.benchmarks.visitor import LARGEST, PATIENCE, Visitor
from tests.browser.serving import serving

CLASS, HALL, GREAT_HALL, PASSERS_BY = 30, 100, 300, 200
NUMPY_CLASS = 10
"""NumPy alone takes 0.2 to 0.5 s of one core for a run, so thirty every 5 s are too many."""
PERIOD, ROUNDS = 5, 4
"""Each visitor moves a slider every PERIOD seconds, ROUNDS times."""
STOPS = [step / 20 for step in range(61) if step != 20]
"""Where γ's slider can stand, apart from where it starts."""
BRIEF_SESSIONS = ("--unused-session-lifetime", "2000", "--check-unused-sessions", "500")
UNTIL_COLLECTED = 10
"""Seconds from a departure to Panel's collection of garbage, with BRIEF_SESSIONS."""


class Trial:
    """One server, and what visitors do to it."""

    def __init__(self, server):
        self.server = server
        self.process = psutil.Process(server.process.pid)
        self.random = random.Random(0)
        # No value comes twice, so none is cached.
        fresh = [each / 10_000 for each in range(1, 10_000) if each % 500]
        self.gammas = iter(self.random.sample(fresh, len(fresh)))
        self._stops = {}

    @property
    def megabytes(self):
        return self.process.memory_info().rss / 1e6

    @property
    def cpu_seconds(self):
        return sum(self.process.cpu_times()[:2])

    async def work_during(self, seconds):
        before = self.cpu_seconds
        await asyncio.sleep(seconds)
        return self.cpu_seconds - before

    async def until_idle(self):
        """Until the compiled loop is loaded, if there is to be one."""
        async with asyncio.timeout(5 * PATIENCE):
            while self.process.children() or await self.work_during(1.5) > 0.03:
                await asyncio.sleep(0.2)

    async def arrivals(self, count, with_files=False):
        visitors = [Visitor(self.server.port) for _ in range(count)]
        return await asyncio.gather(*(visitor.arrive(with_files) for visitor in visitors))

    def _next_gamma(self, visitor, among):
        """A value that nobody has had, or else one `among` those that is not the visitor's own."""
        if among is None:
            return next(self.gammas)
        own = self._stops.get(visitor)
        self._stops[visitor] = self.random.choice([each for each in among if each != own])
        return self._stops[visitor]

    async def slow_move(self, visitors, rounds=ROUNDS, gammas=None):
        """The 95th percentile of the seconds from when a move was due to its scene."""

        async def waits(visitor, start):
            seconds = []
            for due in start + PERIOD * np.arange(rounds):
                await asyncio.sleep(due - perf_counter())
                await visitor.slide("gamma", self._next_gamma(visitor, gammas))
                seconds.append(perf_counter() - due)
            return seconds

        now = perf_counter()
        each = (waits(visitor, now + self.random.uniform(0, PERIOD)) for visitor in visitors)
        return float(np.percentile(await asyncio.gather(*each), 95))

    async def slow_move_beside_largest(self, visitors):
        greedy = Visitor(self.server.port, LARGEST)

        async def keep_asking():
            await greedy.begin()
            while True:
                await greedy.slide("gamma", next(self.gammas))

        asking = asyncio.create_task(keep_asking())
        try:
            return await self.slow_move(visitors)
        finally:
            asking.cancel()
            with suppress(asyncio.CancelledError):
                await asking  # raises if it had failed, and so put no load on the server
            greedy.leave()

    async def work_after_closing(self):
        visitor = await Visitor(self.server.port, LARGEST).begin()
        await visitor.until(lambda state: state["busy"]["fraction"] > 0)
        visitor.leave()
        return await self.work_during(3)

    async def come_and_go(self, count):
        """Twenty at a time. Each moves a slider, then leaves in the middle of a long run."""

        async def visit():
            visitor = await Visitor(self.server.port).arrive()
            await visitor.slide("gamma", next(self.gammas))
            visitor.send(name="set", setting="samples", value="200000")
            await visitor.until(lambda _: visitor.is_answered)
            visitor.leave()

        for _ in range(count // 20):
            await asyncio.gather(*(visit() for _ in range(20)))


@contextmanager
def trial(backend, *options):
    """Yields a Trial, and a function that waits for one of its coroutines."""
    with serving(*options, env={BACKEND_VARIABLE: backend}) as server, asyncio.Runner() as runner:
        yield Trial(server), runner.run
        if "Traceback" in server.log:
            raise RuntimeError(f"the server failed:\n{server.log}")


def class_rows():
    with trial("") as (server, run):
        run(server.until_idle())
        empty, start = server.megabytes, perf_counter()
        visitors = run(server.arrivals(CLASS, with_files=True))
        yield Row(f"{CLASS} arrive at once: all have a scene", perf_counter() - start, "s", 15, 5)
        one = visitors[0]
        opening = one.socket_bytes

        what = "move a slider every 5 s, 95th percentile"
        yield Row(f"{CLASS} {what}", run(server.slow_move(visitors)), "s", must=1)
        yield Row("  websocket, for one move", (one.socket_bytes - opening) / ROUNDS / 1e3, "kB")
        beside = run(server.slow_move_beside_largest(visitors))
        yield Row("  the same, beside one at the largest settings", beside, "s", must=1)

        visitors += run(server.arrivals(HALL - CLASS))
        yield Row(f"{HALL} {what}", run(server.slow_move(visitors)), "s", aim=1)
        yield Row("server's memory with no visitor", empty, "MB")
        each = (server.megabytes - empty) / HALL
        yield Row(f"  more for each of {HALL}, shared caches included", each, "MB", 15, 5)


def great_hall_rows():
    with trial("") as (server, run):
        run(server.until_idle())
        visitors = [
            each for _ in range(GREAT_HALL // CLASS) for each in run(server.arrivals(CLASS))
        ]
        what = f"{GREAT_HALL} move a slider every 5 s, 95th percentile"
        yield Row(what, run(server.slow_move(visitors, rounds=2)), "s", aim=1)
        alike = run(server.slow_move(visitors, gammas=STOPS))
        yield Row("  the same, among the slider's own 60 stops", alike, "s", aim=1)


def turnover_rows():
    with trial("", *BRIEF_SESSIONS) as (server, run):
        run(server.until_idle())
        run(server.come_and_go(120))  # fills the caches
        run(asyncio.sleep(UNTIL_COLLECTED))
        before = server.megabytes
        run(server.come_and_go(PASSERS_BY))
        work = run(server.work_during(1))
        run(asyncio.sleep(UNTIL_COLLECTED))
        # One visitor who was not freed would hold 1.5 MB, and one run left going a whole core.
        growth = server.megabytes - before
        yield Row(f"{PASSERS_BY} come and go: growth of memory", growth, "MB", must=15)
        yield Row("  processor time in the second after the last left", work, "s", must=0.3)


def numpy_rows():
    with trial("numpy") as (server, run):
        start = perf_counter()
        visitors = run(server.arrivals(CLASS, with_files=True))
        yield Row(f"NumPy alone: {CLASS} arrive at once", perf_counter() - start, "s", 15, 5)
        visitors = visitors[:NUMPY_CLASS]
        slow = run(server.slow_move(visitors))
        yield Row(f"  {NUMPY_CLASS} move a slider every 5 s, 95th percentile", slow, "s", aim=1)
        beside = run(server.slow_move_beside_largest(visitors))
        yield Row("  the same, beside one at the largest settings", beside, "s", aim=1)
        work = run(server.work_after_closing())
        yield Row("  processor time after a tab closes on the largest run", work, "s", must=0.3)


def rows():
    if find_spec("numba"):
        yield from class_rows()
        yield from great_hall_rows()
        yield from turnover_rows()
    yield from numpy_rows()


if __name__ == "__main__":
    raise SystemExit(report(rows()))
