"""A class of 40 in which 14 keep the server at long work, while others upload large files.

Six fast-forward, four map and four draw Fig. 2, each with new settings as soon as the last result
has come. Three upload, in turn and then all at once. The rest move a slider every 5 s. It takes
about a minute.
"""

import asyncio
from collections import Counter
from itertools import pairwise
from time import perf_counter

import numpy as np

from tests.benchmarks.large_files import large_csv, large_workbooks
from tests.benchmarks.load import PERIOD, trial
from tests.benchmarks.reporting import Row, report

CLASS = 40
LONG_WORK = {"forecast": 6, "map": 4, "figure": 4}
LINKS = {"forecast": "alpha=4.5", "map": "view=map", "figure": "view=figures&figure=2"}
WARM_UP = 3
"""Seconds in which the long jobs get under way."""


async def keep_asking(visitor, kind, seeds, finished):
    while True:
        visitor.send(name="open", value=f"{LINKS[kind]}&seed={next(seeds)}")
        # Among so many a map may take minutes. Only a silence counts as a failure.
        await visitor.until(lambda state: visitor.is_answered and not state["busy"], patience=None)
        if kind == "forecast":
            await visitor.ask(name="fast-forward")
        if visitor.state["notices"]:
            raise RuntimeError(f"the {kind} failed: {visitor.state['notices']}")
        finished[kind] += 1


async def keep_sliding(server, visitor, waits):
    due = perf_counter() + server.random.uniform(0, PERIOD)
    while True:
        await asyncio.sleep(due - perf_counter())
        await visitor.slide("gamma", next(server.gammas))
        waits.append(perf_counter() - due)
        due += PERIOD


async def read(visitor, name, content):
    """The seconds from choosing the file to its review, and the longest that its progress stood."""
    start, changes = perf_counter(), {}

    def is_read(state):
        changes.setdefault(state["busy"] and state["busy"]["fraction"], perf_counter())
        return not state["busy"]

    await visitor.upload(name, content)
    await visitor.until(is_read)
    seconds = perf_counter() - start
    await visitor.ask(name="learn")
    if "data=file" not in visitor.state["query"]:
        raise RuntimeError(f"{name} was not read: {visitor.state['html'][:2000]}")
    await visitor.ask(name="gaussian")
    return seconds, max((b - a for a, b in pairwise(changes.values())), default=0)


async def measure(server, files):
    await server.until_idle()
    visitors = await server.arrivals(CLASS)
    uploaders = [visitors.pop() for _ in files]
    seeds, finished, waits, rows = iter(range(1, 10**6)), Counter(), [], []
    async with asyncio.TaskGroup() as group:
        others = [
            group.create_task(keep_asking(visitors.pop(), kind, seeds, finished))
            for kind in Counter(LONG_WORK).elements()
        ]
        await asyncio.sleep(WARM_UP)
        others += [group.create_task(keep_sliding(server, each, waits)) for each in visitors]
        for what, (name, content) in files.items():
            seconds, standstill = await read(uploaders[0], name, content)
            rows += [
                Row(f"{what} of {len(content) / 1e6:.0f} MB, sent and read", seconds, "s", must=20),
                Row("  longest standstill of its progress", standstill, "s", must=3),
            ]
        at_once = await asyncio.gather(*map(read, uploaders, *zip(*files.values(), strict=True)))
        for task in others:
            task.cancel()
    seconds, standstills = zip(*at_once, strict=True)
    slow = float(np.percentile(waits, 95))
    return [
        *rows,
        Row("all three at once, the last of them", max(seconds), "s", aim=20),
        Row("  longest standstill of its progress", max(standstills), "s", aim=3),
        Row(f"a light visitor's slider, 95th percentile of {len(waits)}", slow, "s", must=0.5),
        *(Row(f"finished meanwhile: {kind}s", finished[kind], "") for kind in LONG_WORK),
    ]


def rows():
    sized, unsized = large_workbooks()
    files = {
        "a CSV": ("large.csv", large_csv()),
        "a workbook": ("large.xlsx", sized),
        "a workbook with no dimension tag": ("unsized.xlsx", unsized),
    }
    with trial("") as (server, run):
        yield from run(measure(server, files))


if __name__ == "__main__":
    raise SystemExit(report(rows()))
