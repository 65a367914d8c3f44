"""How many visitors `hebb-lab serve --classroom` answers within a second, and twice as many.

Each visitor moves γ every 5 s to a value that nobody has had, so no cache helps. A crowd is
answered if 95% of its moves have their scene within a second. The largest such crowd is found by
bisection. Then twice that crowd moves for 15 s, and a quarter of them go on for 15 s more. The
visitors run on the same cores. It takes about two and a half minutes for each version.
"""

import sys
from bisect import bisect_left
from time import process_time

import numpy as np

from hebb_lab.server.sockets import raise_limit
from tests.benchmarks.load import CLASS
from tests.benchmarks.reporting import Row, report
from tests.benchmarks.trial import PERIOD, ROUNDS, beside, classroom
from tests.benchmarks.versions import versions

STEP, WITHIN = 20, 1.0
SIZES = 31
"""The crowds are STEP visitors and its multiples up to this, which takes five trials."""
OVERLOAD_ROUNDS = 3
LONG_WAIT, LOST_AFTER = 2, 6.5
"""Who waits for the first must be told why. After a silence of the second a page gives up."""


def overload_rows(server, run, crowd):
    stayers = set(crowd[::4])
    rounds = {each: OVERLOAD_ROUNDS * (2 if each in stayers else 1) for each in crowd}
    for visitor in crowd:
        visitor.longest_silence = 0
    moves = run(server.moves(rounds))
    lost = sum(visitor.longest_silence >= LOST_AFTER for visitor in crowd)
    told = [move.was_told_busy for move in moves if move.wait > LONG_WAIT]
    last_late = max((move.due for move in moves if move.wait > WITHIN), default=0)
    recovery = max(last_late - OVERLOAD_ROUNDS * PERIOD, 0)
    return [
        Row("twice as many: pages that would give up", lost, "", must=0),
        Row("  longest silence of the server", max(each.longest_silence for each in crowd), "s"),
        Row("  longest wait, with every newest value answered", max(m.wait for m in moves), "s"),
        Row(
            "  long waits in which the page said that it was busy",
            100 * np.mean(told or [True]),
            "%",
            must=99,
            more_is_better=True,
        ),
        Row("  back under a second, after the load falls to half", recovery, "s", must=10),
    ]


def measure(server, run, sizes):
    visitors, costs, empty = [], {}, server.megabytes

    def invited(size):
        while len(visitors) < size:
            visitors.extend(run(server.arrivals(min(CLASS, size - len(visitors)))))
        return visitors[:size]

    def is_too_many(size):
        crowd = invited(size)
        before = server.cpu_seconds, process_time()
        slow = run(server.slow_move(crowd))
        worked = zip((server.cpu_seconds, process_time()), before, strict=True)
        costs[size] = [1e3 * (now - then) / (size * ROUNDS) for now, then in worked]
        print(f"  {size} visitors: {slow:.2f} s", flush=True)
        return slow > WITHIN

    most = STEP * bisect_left(range(STEP, STEP * sizes + 1, STEP), True, key=is_too_many)
    servers_cost, visitors_cost = costs[most or STEP]
    each = (server.megabytes - empty) / len(visitors)
    rows = [
        Row("visitors answered within a second", most, "", 300, 500, more_is_better=True),
        Row("  the server's processor time for one move", servers_cost, "ms"),
        Row("  the visitors' own, on the same cores", visitors_cost, "ms"),
        Row("  the share of them in the fullest process", server.fullest_share(), ""),
        Row("  memory for each, with all processes' caches", each, "MB"),
        Row("  memory with no visitor", empty, "MB"),
        *overload_rows(server, run, invited(2 * (most or STEP))),
    ]
    for visitor in visitors:
        visitor.leave()
    return rows


def rows(sizes=SIZES):
    raise_limit()  # for the visitors' own sockets
    tables = []
    with versions() as found:
        for version in found:
            with classroom(version) as (server, run):
                tables.append(measure(server, run, sizes))
    yield from beside(*tables)


if __name__ == "__main__":
    raise SystemExit(report(rows(*map(int, sys.argv[1:]))))
