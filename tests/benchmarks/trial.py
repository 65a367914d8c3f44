"""A server that a benchmark has started on loopback, and the crowd that moves its sliders."""

import asyncio
import random
import sys
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from time import perf_counter

import numpy as np
import psutil

from hebb_lab.sharing.limits import VISITORS_VARIABLE
from tests.benchmarks.reporting import Row
from tests.benchmarks.versions import COMMIT
from tests.benchmarks.visitor import PATIENCE, Visitor

PERIOD, ROUNDS = 5, 2
"""Each visitor moves a slider every PERIOD seconds, ROUNDS times."""
STOPS = [step / 20 for step in range(61) if step != 20]
"""Where γ's slider can stand, apart from where it starts."""
CLASSROOM = (sys.executable, "-m", "hebb_lab.cli", "serve", "--classroom", "--address", "127.0.0.1")


@dataclass(frozen=True)
class Move:
    """`wait` lasts from `due`, in the trial's seconds, to the scene of this or a newer value."""

    due: float
    wait: float
    was_told_busy: bool


class Trial:
    """Its figures count all the server's processes."""

    def __init__(self, server):
        self.port = server.port
        self.random = random.Random(0)
        # No value comes twice, so none is cached.
        fresh = [each / 100_000 for each in range(1, 100_000) if each % 5000]
        self.gammas = iter(self.random.sample(fresh, len(fresh)))
        self._first = psutil.Process(server.process.pid)
        self._stops = {}

    @property
    def megabytes(self):
        return self._total(lambda process: process.memory_info().rss) / 1e6

    @property
    def cpu_seconds(self):
        return self._total(lambda process: sum(process.cpu_times()[:4]))

    def _total(self, measure):
        total = 0
        for process in (self._first, *self._first.children(recursive=True)):
            with suppress(psutil.NoSuchProcess):
                total += measure(process)
        return total

    def fullest_share(self):
        """The share of all open connections that the process with the most has."""
        family = (self._first, *self._first.children())
        counts = [sum(bool(each.raddr) for each in one.net_connections()) for one in family]
        return max(counts) / sum(counts)

    async def work_during(self, seconds):
        before = self.cpu_seconds
        await asyncio.sleep(seconds)
        return self.cpu_seconds - before

    async def until_idle(self):
        """Until the compiled loop is loaded, if there is to be one."""
        async with asyncio.timeout(5 * PATIENCE):
            while await self.work_during(1.5) > 0.035:
                pass

    async def arrivals(self, count, with_files=False):
        visitors = [Visitor(self.port) for _ in range(count)]
        return await asyncio.gather(*(visitor.arrive(with_files) for visitor in visitors))

    def next_gamma(self, visitor, among=None):
        """A value that nobody has had, or else one `among` those that is not the visitor's own."""
        if among is None:
            return next(self.gammas)
        own = self._stops.get(visitor)
        self._stops[visitor] = self.random.choice([each for each in among if each != own])
        return self._stops[visitor]

    async def slow_move(self, visitors, rounds=ROUNDS):
        """The 95th percentile of the waits."""
        moves = await self.moves(dict.fromkeys(visitors, rounds))
        return float(np.percentile([move.wait for move in moves], 95))

    async def moves(self, rounds):
        """Each visitor moves as often as `rounds` says, on time even if the last is unanswered.

        It raises if anyone loses their socket, or does not get the scene of their newest value.
        """
        start, moves = perf_counter(), []

        async def keep_pinging():
            while True:
                await asyncio.sleep(0.5)
                for visitor in rounds:
                    visitor.ping_if_silent()

        async def visit(visitor):
            dues = self.random.uniform(0, PERIOD) + PERIOD * np.arange(rounds[visitor])
            values = [next(self.gammas) for _ in dues]
            unanswered, left, was_told = [], len(dues), False

            async def move():
                for due, value in zip(dues, values, strict=True):
                    await asyncio.sleep(start + due - perf_counter())
                    unanswered.append(due)
                    visitor.send(name="set", setting="gamma", value=str(value), index=0, at=0)

            def has_all(state):
                nonlocal left, was_told
                if state["busy"]:
                    was_told |= "server is busy" in state["busy"]["label"]
                elif unanswered and visitor.is_answered:
                    state.pop("scene")
                    now = perf_counter() - start
                    moves.extend(Move(due, now - due, was_told) for due in unanswered)
                    left, was_told = left - len(unanswered), False
                    unanswered.clear()
                return not left

            visitor.state.pop("scene", None)
            await asyncio.gather(move(), visitor.until(has_all, patience=None))
            if float(visitor.state["controls"]["epochs"][0]["values"]["gamma"]) != values[-1]:
                raise RuntimeError(f"γ = {values[-1]} was lost: {visitor.state['query']}")

        async with asyncio.TaskGroup() as group:
            pinging = group.create_task(keep_pinging())
            await asyncio.gather(*map(visit, rounds))
            pinging.cancel()
        return moves


@contextmanager
def trial(serving):
    """Yields a Trial once the server is idle, and a function that waits for a coroutine."""
    with serving as server, asyncio.Runner() as runner:
        runner.run((started := Trial(server)).until_idle())
        yield started, runner.run
        if "Traceback" in server.log:
            raise RuntimeError(f"the server failed:\n{server.log}")


def classroom(version):
    """The same for that version's `hebb-lab serve --classroom`, kept to loopback."""
    return trial(version.serving(command=CLASSROOM, env={VISITORS_VARIABLE: "2000"}))


def beside(rows, *others):
    """This checkout's rows, each followed by the other commit's figure if there is one."""
    for row, *theirs in zip(rows, *others, strict=True):
        yield row
        yield from (Row(f"    at {COMMIT}", each.measured, each.unit) for each in theirs)
