"""Fig. 2 in the page of a new server, from the click to the last plot."""

import time
from statistics import median

from tests.benchmarks.reporting import report
from tests.benchmarks.versions import compared, versions
from tests.browser.driver import Lab
from tests.browser.serving import chromium

ROUNDS = 3
NUMBA_SECONDS = 6
"""A new server loads its compiled loop in the background."""


def seconds_for_figure_2(version, browser):
    with version.serving() as server:
        lab = Lab(browser).open(f"{server.url}?at=0")
        time.sleep(NUMBA_SECONDS)
        lab.click("Paper figures")
        start = time.perf_counter()
        lab.page.get_by_role("radio", name="2. Learning curves").check()
        lab.until("screen.board.shown.length === 9")
        lab.settle()
        seconds = time.perf_counter() - start
        lab.context.close()
    return seconds


def rows():
    with versions() as both, chromium() as browser:
        times = [[seconds_for_figure_2(each, browser) for each in both] for _ in range(ROUNDS)]
    medians = map(median, zip(*times, strict=True))
    yield from compared("Fig. 2 in the page, first time", medians, "s", aim=2)


if __name__ == "__main__":
    raise SystemExit(report(rows()))
