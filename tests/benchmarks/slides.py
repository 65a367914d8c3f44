"""Saving plots at the paper's settings, and the browser's heap over a long lecture."""

import time

from tests.benchmarks.reporting import Row, report
from tests.browser.driver import Lab
from tests.browser.saving import all_saved, held, saved
from tests.browser.serving import chromium, serving

ROUNDS, WARM_ROUNDS = 20, 5
"""The first rounds are not counted, since the browser is still compiling the scripts."""


def timed(lab, card, kind):
    start = time.perf_counter()
    files = all_saved(lab, card, kind)
    return time.perf_counter() - start, sum(len(content) for _, content in files) / 1e6


def files(lab):
    for kind in ("png", "svg"):
        yield Row(f"one plot as {kind.upper()}", timed(lab, "circuit", kind)[0], "s", aim=1)
        yield Row(f"the board as {kind.upper()}", timed(lab, None, kind)[0], "s", aim=2)
    # The circuit has the most lines that move, and so makes the largest film.
    for card in ("circuit", "covariance"):
        seconds, megabytes = timed(lab, card, "gif")
        yield Row(f"a film of the {card}", seconds, "s", must=20)
        yield Row("  its size", megabytes, "MB", must=5)
    seconds, megabytes = timed(lab, None, "gif")
    yield Row("a film of the board", seconds, "s")
    yield Row("  its size", megabytes, "MB")


def heap(lab):
    def go_round(times):
        for _ in range(times):
            for tab in [*tabs[1:], tabs[0]]:
                tab.click()
                lab.settle()
            saved(lab, "covariance", "png")
        return held(lab)

    tabs = lab.page.locator("nav button").all()
    before, after = go_round(WARM_ROUNDS), go_round(ROUNDS)
    what = f"over {ROUNDS} rounds of all tabs, each with a saved plot"
    yield Row(f"heap {what}", (after[0] - before[0]) / 1e6, "MB", must=3, aim=1.5)
    yield Row("  listeners gained", after[1] - before[1], "", must=0)


def rows(browser, server):
    for measure in (files, heap):
        lab = Lab(browser).open(f"{server.url}?at=10000")
        yield from measure(lab)
        lab.context.close()


def main():
    with chromium() as browser, serving() as server:
        return report(rows(browser, server))


if __name__ == "__main__":
    raise SystemExit(main())
