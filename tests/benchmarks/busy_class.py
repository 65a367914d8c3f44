"""A class of 40 in which 14 keep the server at long work, while others upload large files.

Six fast-forward, four map and four draw Fig. 2, all at the same moment, and again with new settings
as soon as the result has come. Three upload, in turn and then all at once. The rest move a slider
every 5 s. The server is `hebb-lab serve --classroom`. It takes about a minute for each version.
"""

import asyncio
from collections import Counter, defaultdict
from contextlib import suppress
from itertools import count, pairwise
from time import perf_counter

import numpy as np

from tests.benchmarks.large_files import large_csv, large_workbooks
from tests.benchmarks.reporting import Row, report
from tests.benchmarks.trial import PERIOD, beside, classroom
from tests.benchmarks.versions import versions

CLASS = 40
LONG_WORK = {"map": 4, "figure": 4, "forecast": 6}
LINKS = {"forecast": "alpha=4.5", "map": "view=map", "figure": "view=figures&figure=2"}
WARM_UP = 3
"""Seconds in which the long jobs get under way."""
GIVE_UP = 61
"""Work that has not come after so many seconds counts as having taken this long."""


async def keep_asking(visitor, kind, seeds, waits, is_over):
    while not is_over():
        start = perf_counter()
        visitor.send(name="open", value=f"{LINKS[kind]}&seed={next(seeds)}")
        with suppress(TimeoutError):
            await visitor.until(lambda state: visitor.is_answered and not state["busy"], GIVE_UP)
        if kind == "forecast":
            await visitor.ask(name="fast-forward")
        waits[kind].append(perf_counter() - start)
        if visitor.state["busy"]:
            return
        if visitor.state["notices"] or not visitor.state["layout"]["board"]:
            raise RuntimeError(f"the {kind} failed: {visitor.state['notices']}")


async def keep_sliding(server, visitor, waits, is_over):
    due = perf_counter() + server.random.uniform(0, PERIOD)
    while not is_over():
        await asyncio.sleep(due - perf_counter())
        await visitor.slide("gamma", next(server.gammas))
        waits["slider"].append(perf_counter() - due)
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
    """Maps and figures are asked for until the uploads end. All else goes on until they come."""
    visitors = await server.arrivals(CLASS)
    uploaders = [visitors.pop() for _ in files]
    seeds, waits, rows, uploaded = count(1), defaultdict(list), [], asyncio.Event()
    awaited = []

    def is_over():
        return all(task.done() for task in awaited) and uploaded.is_set()

    async with asyncio.TaskGroup() as group:
        for kind in Counter(LONG_WORK).elements():
            until = is_over if kind == "forecast" else uploaded.is_set
            task = group.create_task(keep_asking(visitors.pop(), kind, seeds, waits, until))
            awaited += [task] * (kind != "forecast")
        for visitor in visitors:
            group.create_task(keep_sliding(server, visitor, waits, is_over))
        await asyncio.sleep(WARM_UP)
        for what, (name, content) in files.items():
            seconds, standstill = await read(uploaders[0], name, content)
            rows += [
                Row(f"{what} of {len(content) / 1e6:.0f} MB, sent and read", seconds, "s", must=20),
                Row("  longest standstill of its progress", standstill, "s", must=3),
            ]
        at_once = await asyncio.gather(*map(read, uploaders, *zip(*files.values(), strict=True)))
        uploaded.set()
    seconds, standstills = zip(*at_once, strict=True)
    slow, long_work = float(np.percentile(waits["slider"], 95)), waits["map"] + waits["figure"]
    return [
        Row("the first map", waits["map"][0], "s", must=10, aim=4),
        Row("the first Fig. 2", waits["figure"][0], "s", must=10, aim=4),
        Row("the slowest of all maps and figures", max(long_work), "s", must=60, aim=30),
        Row("a light visitor's slider, 95th percentile", slow, "s", must=0.5),
        Row("a fast-forward, the median", float(np.median(waits["forecast"])), "s"),
        Row("maps and figures that came", sum(each < GIVE_UP - 1 for each in long_work), ""),
        *rows,
        Row("all three at once, the last of them", max(seconds), "s", aim=20),
        Row("  longest standstill of its progress", max(standstills), "s", aim=3),
    ]


def rows():
    sized, unsized = large_workbooks()
    files = {
        "a CSV": ("large.csv", large_csv()),
        "a workbook": ("large.xlsx", sized),
        "a workbook with no dimension tag": ("unsized.xlsx", unsized),
    }
    tables = []
    with versions() as found:
        for version in found:
            with classroom(version) as (server, run):
                tables.append(run(measure(server, files)))
    yield from beside(*tables)


if __name__ == "__main__":
    raise SystemExit(report(rows()))
