"""A hall votes on one `panel serve app`, with Chromium as the projector, and the server is killed.

The phones are simulated in this process, so they share the machine's cores with the server.
Arguments replace the sizes of the halls.
"""

import asyncio
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Event

import numpy as np

from tests.benchmarks.hall import Lecturer, Phone, call
from tests.benchmarks.page import MOVE
from tests.benchmarks.reporting import Row, report
from tests.browser.driver import Lab
from tests.browser.serving import chromium, serving

HALLS = (500, 2000)
"""The targets must hold for the first, and are aims for the second."""
SECONDS = 5
RUSH = 1
"""All of a hall's phones begin within this many seconds."""
BLOCKS, MOVES = 3, 8
"""The slider is timed in blocks of so many moves, with and without a room in turn."""

WATCH = """(() => {
  window.counts = [];
  const count = app.querySelector("#room [data-fill=votes]");
  const note = () => counts.push([Date.now() / 1000, parseInt(count.textContent.replace(",", ""))]);
  new MutationObserver(note).observe(count, { childList: true });
})()"""


def open_room(lab, port):
    """The lecturer types a question. Returns a second hand on the same room."""
    lab.page.locator("#ask-typed").click()
    lab.page.get_by_label("Question", exact=True).fill("How many neurons survive?")
    lab.page.get_by_label("Choices, one on each line").fill("none\nfour\nsix\nall ten")
    lab.page.get_by_role("button", name="Ask", exact=True).click()
    lab.page.locator("#room").get_by_text("0 votes", exact=True).wait_for()
    key = f"hebb-lab.v1.room.http://localhost:{port}/vote/"
    return Lecturer(port, owner=lab.ask("JSON.parse(localStorage.getItem(argument))", key))


def end_room(lab, lecturer):
    lecturer.do("end")
    lab.page.locator("#room").wait_for(state="hidden")


async def take_part(phone, index, delay):
    """One phone in ten changes its mind, and the network then delivers its first vote again."""
    await asyncio.sleep(delay)
    await phone.join()
    if index % 10 == 0:
        await phone.vote((index + 1) % 4)
    await phone.vote(index % 4)
    if index % 10 == 0:
        await phone.send(1, (index + 1) % 4)


async def rush(phones, seconds):
    """Those who have voted go on asking for news until the last has."""
    followers = []

    async def one(index, phone):
        await take_part(phone, index, seconds * index / len(phones))
        followers.append(asyncio.create_task(phone.follow()))

    await asyncio.gather(*(one(*each) for each in enumerate(phones)))
    for follower in followers:
        follower.cancel()


async def keep_rushing(phones, stop):
    """Each phone loads the page, joins and votes every five seconds, and asks for news between."""

    async def one(index, phone):
        await take_part(phone, index, SECONDS * index / len(phones))
        async with asyncio.TaskGroup() as group:
            group.create_task(phone.follow())
            while True:
                await take_part(phone, index, SECONDS)

    tasks = [asyncio.create_task(one(*each)) for each in enumerate(phones)]
    await asyncio.to_thread(stop.wait, 60)
    for task in tasks:
        task.cancel()


def miscounted(lecturer, phones):
    wanted = Counter(index % 4 for index in range(len(phones)))
    return sum(abs(count - wanted[index]) for index, count in enumerate(lecturer.counts(1)))


def vote_once(lab, port, size, pool):
    """The seconds until the last vote, the votes miscounted, and the projector's longest lag."""
    lecturer = open_room(lab, port)
    lab.ask(WATCH)
    phones = [Phone(port, lecturer.url) for _ in range(size)]
    start = time.time()
    pool.submit(asyncio.run, rush(phones, RUSH)).result()
    seconds = time.time() - start
    lab.page.locator("#room").get_by_text(f"{size:,} votes").wait_for()
    shown = lab.ask("counts")
    lags = [
        next(when for when, count in shown if count >= rank) - arrived
        for rank, arrived in enumerate(sorted(phone.arrived for phone in phones), 1)
    ]
    wrong = miscounted(lecturer, phones)
    end_room(lab, lecturer)
    return seconds, wrong, max(lags)


def slider_delays(lab, port, size, pool):
    """The median ms with a room that is in a rush all the time, and with no room."""
    gammas = [n / 20 for n in range(1, 61) if n != 20]  # each is new to the server
    values = iter(np.random.default_rng(0).permutation(gammas).tolist())

    def moves():
        delays = []
        for _ in range(MOVES):
            delays.append(lab.ask(MOVE, next(values)))
            time.sleep(0.2)
        return delays

    quiet, busy = [], []
    for _ in range(BLOCKS):
        quiet += moves()
        lecturer, stop = open_room(lab, port), Event()
        phones = [Phone(port, lecturer.url) for _ in range(size)]
        rushing = pool.submit(asyncio.run, keep_rushing(phones, stop))
        try:
            time.sleep(SECONDS)  # by then all have joined
            busy += moves()
            if rushing.done():
                raise RuntimeError("the phones stopped before the slider did: is the machine busy?")
        finally:
            stop.set()
        rushing.result()
        end_room(lab, lecturer)
    return np.median(busy), np.median(quiet)


def hall_rows(lab, port, size, pool):
    level = "must" if size <= HALLS[0] else "aim"
    seconds, wrong, lag = vote_once(lab, port, size, pool)
    yield Row(f"{size:,} phones load the page, join and vote", seconds, "s", **{level: SECONDS})
    yield Row("  votes lost or counted twice", wrong, "", 0)
    yield Row("  the projector's count is behind, at most", lag, "s", **{level: 1})
    busy, quiet = slider_delays(lab, port, size, pool)
    yield Row("  the slider with no room, median", quiet, "ms")
    yield Row(
        "  the slider while they keep doing so, as a ratio", busy / quiet, "×", **{level: 1.5}
    )


async def kill_in_mid_vote(server, phones):
    voting = asyncio.create_task(rush(phones, RUSH))
    while (
        sum(phone.arrived is not None for phone in phones) < len(phones) / 2 and not voting.done()
    ):
        await asyncio.sleep(0.001)
    server.process.kill()
    await asyncio.sleep(0.5)  # answers that were on their way still reach their phones
    voting.cancel()


async def lost_votes(phones):
    """A phone whose change of mind was not yet confirmed may find either of its votes."""
    held = await asyncio.gather(*(phone.join() for phone in phones))
    return sum(
        phone.arrived is not None and choices not in ([phone.choice], [index % 4])
        for index, (phone, choices) in enumerate(zip(phones, held, strict=True))
    )


def kill_rows(server, env, pool):
    lecturer = Lecturer(server.port)
    lecturer.ask()
    phones = [Phone(server.port, lecturer.url) for _ in range(HALLS[0])]
    pool.submit(asyncio.run, kill_in_mid_vote(server, phones)).result()
    arrived = sum(phone.arrived is not None for phone in phones)
    yield Row(f"of {len(phones)} votes, shown as arrived when the server is killed", arrived, "")
    with serving(port=server.port, env=env):
        lost = pool.submit(asyncio.run, lost_votes(phones)).result()
        yield Row("  of those, missing after the restart", lost, "", 0)
        pool.submit(asyncio.run, rush(phones, RUSH)).result()
        yield Row("  miscounted once all have voted again", miscounted(lecturer, phones), "", 0)


def rows(browser, env, pool, halls):
    for size in halls:
        with serving(env=env) as server:
            lab = Lab(browser).open(f"{server.url}?at=10000").click("Presentation mode")
            time.sleep(3)
            yield from hall_rows(lab, server.port, size, pool)
            lab.context.close()
            if size == halls[0]:
                page = call(server.port, "/vote").body
                yield Row("the phone's page, uncompressed", len(page) / 1000, "kB", 50)
                yield from kill_rows(server, env, pool)


def main():
    if sys.platform != "win32":
        import resource

        ceiling = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
        resource.setrlimit(resource.RLIMIT_NOFILE, (min(ceiling, 3 * HALLS[-1]), ceiling))
    with (
        tempfile.TemporaryDirectory() as folder,
        chromium() as browser,
        ThreadPoolExecutor(1) as pool,
    ):
        env = {"HEBB_LAB_ROOMS": str(Path(folder, "rooms.sqlite3"))}
        return report(rows(browser, env, pool, [int(size) for size in sys.argv[1:]] or HALLS))


if __name__ == "__main__":
    raise SystemExit(main())
