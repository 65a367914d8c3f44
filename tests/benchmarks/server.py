"""What one visitor costs the server, in bytes, in processor time and in memory.

When two versions are compared they run at once and in turn, so the host's drift affects both. It
takes about a minute and a half for two.
"""

import asyncio
from functools import partial
from statistics import median

from hebb_lab.server.quick_socket import OPENING_SECONDS
from tests.benchmarks.load import CLASS, HALL
from tests.benchmarks.reporting import Row, report
from tests.benchmarks.trial import STOPS, Trial
from tests.benchmarks.versions import compared, servers
from tests.benchmarks.visitor import Visitor
from tests.browser.driver import Lab
from tests.browser.serving import chromium

TURNS, NUDGED, DRAGS = 6, 15, 20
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


async def steps_in_turn(steps, count):
    """For each server and step, the median over turns of the milliseconds for one of `count`."""
    times = [[] for _ in steps]
    for _ in range(TURNS):
        for (trial, step), own in zip(steps, times, strict=True):
            before = trial.cpu_seconds
            await step()
            own.append(1e3 * (trial.cpu_seconds - before) / count)
    return list(map(median, times))


def work_in_turn(trials, step, count):
    return steps_in_turn([(trial, partial(step, trial)) for trial in trials], count)


def with_share(what, figures, unit, must, aim=None):
    """The rows of `compared`, where the ratio has targets of its own."""
    for row in compared(what, figures, unit):
        yield row if row.must is None else Row(row.what, row.measured, "", must, aim)


async def work_rows(trials):
    visitors = {trial: [] for trial in trials}

    async def arrive(trial, count=CLASS // TURNS):
        for _ in range(count):
            visitors[trial].append(await Visitor(trial.port).arrive(with_files=True))

    async def move(trial, chosen=slice(CLASS), among=None, **fields):
        for visitor in visitors[trial][chosen]:
            await visitor.slide("gamma", trial.next_gamma(visitor, among), **fields)

    async def drag(trial, rests=False):
        """While a slider is held, a page says so, and the run without the nudge is put off."""
        if trial is not trials[0]:
            return await move(trial, slice(NUDGED))
        await move(trial, slice(NUDGED), sliding=True)
        for visitor in visitors[trial][: NUDGED * rests]:
            await visitor.ask(name="rest")

    for trial in trials:
        await trial.until_idle()
    empty = [trial.megabytes for trial in trials]
    arrival = await work_in_turn(trials, arrive, CLASS // TURNS)
    opening = [visitors[trial][0].socket_bytes / 1e3 for trial in trials]
    await asyncio.sleep(OPENING_SECONDS)
    fresh = await work_in_turn(trials, move, CLASS)
    alike = await work_in_turn(trials, lambda trial: move(trial, among=STOPS), CLASS)
    for trial in trials:
        await arrive(trial, HALL - CLASS)
        await move(trial, slice(None))
    memory = [(each.megabytes - was) / HALL for each, was in zip(trials, empty, strict=True)]
    for trial in trials:
        for visitor in visitors[trial][:NUDGED]:
            await visitor.ask(name="meddle", value="3x2", at=5000)
            if "nudge" not in visitor.state["query"]:
                raise RuntimeError(f"the nudge was refused: {visitor.state['notices']}")
    plain = slice(NUDGED, 2 * NUDGED)
    steps = [partial(move, trials[0], plain), partial(drag, trials[0], rests=True)]
    steps = [(trials[0], step) for step in steps] + [(it, partial(drag, it)) for it in trials]
    unnudged, rested, *nudged = await steps_in_turn(steps, NUDGED)
    for visitor in (each for group in visitors.values() for each in group):
        visitor.leave()
    return [
        *with_share("server's processor time for one move", fresh, "ms", must=0.65, aim=0.4),
        *compared("the same with a nudge in the run", nudged, "ms"),
        Row("  in moves without one", nudged[0] / unnudged, "", must=1.2),
        Row("  with the takeover line, once the slider rests", rested / unnudged, ""),
        *compared("a move among the slider's own 60 stops", alike, "ms"),
        *compared("server's processor time for one arrival", arrival, "ms"),
        *compared("websocket, up to the first scene", opening, "kB"),
        *with_share(f"memory for each of {HALL}, caches included", memory, "MB", must=1),
    ]


async def sandbox_row(trial):
    visitor = await Visitor(trial.port, "view=sandbox").arrive()
    before = trial.cpu_seconds
    for at in range(1000, 1000 * DRAGS + 1, 1000):
        visitor.state.pop("scene")
        turn = str(90 * next(trial.gammas))
        await visitor.ask(name="set", setting="turn", value=turn, at=at, playhead=at)
    each = 1e3 * (trial.cpu_seconds - before) / DRAGS
    visitor.leave()
    return Row("server's processor time for a turn of the sandbox's cloud", each, "ms")


def rows():
    with servers() as running:
        yield from asyncio.run(work_rows(list(map(Trial, running))))
        yield asyncio.run(sandbox_row(Trial(running[0])))
        with chromium() as browser:
            first, again = zip(*(kilobytes_of_two_visits(browser, s) for s in running), strict=True)
    yield from compared("page and scripts for a new visitor", first, "kB", must=1100, aim=700)
    yield from compared("page and scripts for one who comes again", again, "kB", must=50)


if __name__ == "__main__":
    raise SystemExit(report(rows()))
