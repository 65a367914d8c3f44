"""What one visitor costs the server, in bytes and in processor time.

When two versions are compared they run at once and in turn, so the host's drift affects both.
"""

import asyncio
from statistics import median

from tests.benchmarks.load import CLASS, STOPS, Trial
from tests.benchmarks.reporting import report
from tests.benchmarks.versions import compared, servers
from tests.benchmarks.visitor import Visitor
from tests.browser.driver import Lab
from tests.browser.serving import chromium

TURNS = 6
TRANSFERRED = """() => ["navigation", "resource"]
  .flatMap((kind) => performance.getEntriesByType(kind))
  .filter((entry) => entry.name.startsWith("http"))
  .map((entry) => entry.transferSize)"""


def kilobytes_of_two_visits(browser, server):
    """All that Chromium fetches, with an empty cache and then again."""
    lab = Lab(browser)
    sizes = []
    for _ in range(2):
        lab.page.goto(f"{server.url}?at=100")
        lab.until("screen.board.shown.length && screen.board.shown.every((card) => card.view)")
        sizes.append(sum(lab.page.evaluate(TRANSFERRED)) / 1e3)
        lab.page.goto("about:blank")
    lab.context.close()
    return sizes


async def work_in_turn(trials, step, count):
    """For each server, the median over turns of the milliseconds for one of a step's `count`."""
    times = {trial: [] for trial in trials}
    for _ in range(TURNS):
        for trial in trials:
            before = trial.cpu_seconds
            await step(trial)
            times[trial].append(1e3 * (trial.cpu_seconds - before) / count)
    return map(median, times.values())


async def work_rows(trials):
    visitors = {trial: [] for trial in trials}

    async def arrive(trial):
        for _ in range(CLASS // TURNS):
            visitors[trial].append(await Visitor(trial.server.port).arrive(with_files=True))

    for trial in trials:
        await trial.until_idle()
    arrival = await work_in_turn(trials, arrive, CLASS // TURNS)
    opening = [visitors[trial][0].socket_bytes / 1e3 for trial in trials]
    move = await work_in_turn(trials, lambda it: it.slow_move(visitors[it], rounds=1), CLASS)
    alike = await work_in_turn(trials, lambda it: it.slow_move(visitors[it], 1, STOPS), CLASS)
    for visitor in (each for group in visitors.values() for each in group):
        visitor.leave()
    return [
        *compared("server's processor time for one move", move, "ms"),
        *compared("the same, among the slider's own 60 stops", alike, "ms"),
        *compared("server's processor time for one arrival", arrival, "ms"),
        *compared("websocket, up to the first scene", opening, "kB"),
    ]


def rows():
    with servers() as running:
        yield from asyncio.run(work_rows(list(map(Trial, running))))
        with chromium() as browser:
            first, again = zip(*(kilobytes_of_two_visits(browser, s) for s in running), strict=True)
    yield from compared("page and scripts for a new visitor", first, "kB", must=1100, aim=700)
    yield from compared("page and scripts for one who comes again", again, "kB", must=50)


if __name__ == "__main__":
    raise SystemExit(report(rows()))
