"""How many visitors this machine answers within a second, with one server and with two.

Each visitor moves γ every 5 s to a value that nobody has had, so no cache helps. A crowd is
answered if 95% of its moves have their scene within a second. The largest such crowd is found by
bisection, and two servers get half of it each, as behind nginx. The visitors run on the same
cores. It takes about two and a half minutes.
"""

import asyncio
import sys
from bisect import bisect_left
from contextlib import ExitStack
from time import process_time

from tests.benchmarks.load import CLASS, trial
from tests.benchmarks.reporting import Row, report

STEP, ROUNDS, WITHIN = 20, 2, 1.0
SIZES = 31
"""The crowds are STEP visitors and its multiples up to this, which takes five trials."""


def capacity_rows(count, sizes=SIZES):
    with ExitStack() as stack:
        servers, runs = zip(*(stack.enter_context(trial("")) for _ in range(count)), strict=True)
        first, run = servers[0], runs[0]
        for server in servers:
            run(server.until_idle())
        visitors, costs = [], {}

        async def invite(size):
            while len(visitors) < size:
                groups = await asyncio.gather(*(each.arrivals(CLASS // 3) for each in servers))
                visitors.extend(each for dealt in zip(*groups, strict=True) for each in dealt)

        def seconds_worked():
            return sum(server.cpu_seconds for server in servers), process_time()

        def is_too_many(size):
            run(invite(size))
            before = seconds_worked()
            slow = run(first.slow_move(visitors[:size], ROUNDS))
            worked = zip(seconds_worked(), before, strict=True)
            costs[size] = [1e3 * (now - then) / (size * ROUNDS) for now, then in worked]
            print(f"  {size} visitors: {slow:.2f} s", flush=True)
            return slow > WITHIN

        crowds = range(STEP, STEP * sizes + 1, STEP)
        most = STEP * bisect_left(crowds, True, key=is_too_many)
        for visitor in visitors:
            visitor.leave()
    what = f"visitors answered within a second by {'one process' if count == 1 else 'two'}"
    yield Row(what, most, "", must=100, aim=300, more_is_better=True)
    servers_cost, visitors_cost = costs[most or STEP]
    yield Row("  the servers' processor time for one move", servers_cost, "ms")
    yield Row("  the visitors' own, on the same cores", visitors_cost, "ms")


def rows(sizes=SIZES):
    for count in (1, 2):
        yield from capacity_rows(count, sizes)


if __name__ == "__main__":
    raise SystemExit(report(rows(*map(int, sys.argv[1:]))))
