"""A class on one server: real websocket clients against a `panel serve app` that this starts.

The clients share the machine with the server. All of it takes about two and a half minutes.
"""

import asyncio
from importlib.util import find_spec
from time import perf_counter

from hebb_core.loops import BACKEND_VARIABLE
from tests.benchmarks.reporting import Row, report
from tests.benchmarks.trial import ROUNDS, trial
from tests.benchmarks.visitor import LARGEST, Visitor
from tests.browser.serving import serving

CLASS, HALL, PASSERS_BY = 30, 100, 200
NUMPY_CLASS = 10
"""NumPy alone takes 0.2 to 0.5 s of one core for a run, so thirty every 5 s are too many."""
BRIEF_SESSIONS = ("--unused-session-lifetime", "2000", "--check-unused-sessions", "500")
UNTIL_COLLECTED = 10
"""Seconds from a departure to Panel's collection of garbage, with BRIEF_SESSIONS."""


def plain(backend, *options):
    return trial(serving(*options, env={BACKEND_VARIABLE: backend}))


async def slow_move_beside_largest(server, visitors):
    greedy = Visitor(server.port, LARGEST)

    async def keep_asking():
        await greedy.begin()
        while True:
            await greedy.slide("gamma", next(server.gammas))

    async with (
        asyncio.TaskGroup() as group
    ):  # raises if it fails, and so puts no load on the server
        asking = group.create_task(keep_asking())
        slow = await server.slow_move(visitors)
        asking.cancel()
    greedy.leave()
    return slow


async def work_after_closing(server):
    visitor = await Visitor(server.port, LARGEST).begin()
    await visitor.until(lambda state: state["busy"]["fraction"] > 0)
    visitor.leave()
    return await server.work_during(3)


async def come_and_go(server, count):
    """Twenty at a time. Each moves a slider, then leaves in the middle of a long run."""

    async def visit():
        visitor = await Visitor(server.port).arrive()
        await visitor.slide("gamma", next(server.gammas))
        visitor.send(name="set", setting="samples", value="200000")
        await visitor.until(lambda _: visitor.is_answered)
        visitor.leave()

    for _ in range(count // 20):
        await asyncio.gather(*(visit() for _ in range(20)))


def class_rows():
    with plain("") as (server, run):
        yield Row("server's memory with no visitor", server.megabytes, "MB")
        start = perf_counter()
        visitors = run(server.arrivals(CLASS, with_files=True))
        yield Row(f"{CLASS} arrive at once: all have a scene", perf_counter() - start, "s", 15, 5)
        one = visitors[0]
        opening = one.socket_bytes

        what = "move a slider every 5 s, 95th percentile"
        yield Row(f"{CLASS} {what}", run(server.slow_move(visitors)), "s", must=1)
        yield Row("  websocket, for one move", (one.socket_bytes - opening) / ROUNDS / 1e3, "kB")
        beside = run(slow_move_beside_largest(server, visitors))
        yield Row("  the same, beside one at the largest settings", beside, "s", must=1)

        visitors += run(server.arrivals(HALL - CLASS))
        yield Row(f"{HALL} {what}", run(server.slow_move(visitors)), "s", aim=1)


def turnover_rows():
    with plain("", *BRIEF_SESSIONS) as (server, run):
        run(come_and_go(server, 120))  # fills the caches
        run(asyncio.sleep(UNTIL_COLLECTED))
        before = server.megabytes
        run(come_and_go(server, PASSERS_BY))
        work = run(server.work_during(1))
        run(asyncio.sleep(UNTIL_COLLECTED))
        # One visitor who was not freed would hold 1.5 MB, and one run left going a whole core.
        growth = server.megabytes - before
        yield Row(f"{PASSERS_BY} come and go: growth of memory", growth, "MB", must=15)
        yield Row("  processor time in the second after the last left", work, "s", must=0.3)


def numpy_rows():
    with plain("numpy") as (server, run):
        start = perf_counter()
        visitors = run(server.arrivals(CLASS, with_files=True))
        yield Row(f"NumPy alone: {CLASS} arrive at once", perf_counter() - start, "s", 15, 5)
        visitors = visitors[:NUMPY_CLASS]
        slow = run(server.slow_move(visitors))
        yield Row(f"  {NUMPY_CLASS} move a slider every 5 s, 95th percentile", slow, "s", aim=1)
        beside = run(slow_move_beside_largest(server, visitors))
        yield Row("  the same, beside one at the largest settings", beside, "s", aim=1)
        work = run(work_after_closing(server))
        yield Row("  processor time after a tab closes on the largest run", work, "s", must=0.3)


def rows():
    if find_spec("numba"):
        yield from class_rows()
        yield from turnover_rows()
    yield from numpy_rows()


if __name__ == "__main__":
    raise SystemExit(report(rows()))
