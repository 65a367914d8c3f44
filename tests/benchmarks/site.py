"""The whole static site: its build, its size, its speed, and whether all of it can be reached.

Given a folder, it measures the site that is there and builds none.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np

from hebb_core.settings.notation import spell
from hebb_lab.lessons import built_in_lessons
from hebb_lab.site.plan import ALPHAS, EACH_NETWORK, GAMMAS
from tests.benchmarks.page import MOVE
from tests.benchmarks.reporting import Row, report
from tests.browser.driver import Lab
from tests.browser.hosting import hosting
from tests.browser.serving import chromium

# How many of these links do not open exactly, or lack a neighbour along one of the three controls.
INCOMPLETE = """argument.queries.filter((query) => {
  const { guide } = screen.outbox.channel;
  const { entry, notices } = guide.open(query);
  const lines = guide.catalogue.lines(entry);
  return notices.length || Object.entries(argument.stops).some(([key, count]) =>
    !entry.ignored.includes(key) && lines.get(key)?.size !== count);
}).length"""


def build(folder):
    before, start = os.times(), time.perf_counter()
    subprocess.run([sys.executable, "-m", "hebb_lab.cli", "site", "--out", folder], check=True)
    yield Row("the build", time.perf_counter() - start, "s", 300)
    yield Row("its processor time", sum(os.times()[2:4]) - sum(before[2:4]), "s")


def bytes_before_the_picture(browser, folder, query):
    """From a host that compresses nothing."""
    lab, paths = Lab(browser), []
    lab.page.on("request", lambda request: paths.append(urlsplit(request.url).path))
    with hosting(folder) as url:
        lab.open(f"{url}index.html?{query}")
    lab.context.close()
    return sum((folder / path[1:]).stat().st_size for path in paths)


def slider_delay(lab):
    """In ms at the 95th percentile. Each run is new to the page, and most are not loaded ahead."""
    delays = []
    for alpha in ALPHAS[:6]:
        lab.slide("Decorrelation γ", 1).slide("Threshold α", alpha)
        for gamma in np.random.default_rng(0).permutation(GAMMAS[1:]):
            delays.append(lab.ask(MOVE, float(gamma)))
            time.sleep(0.1)
    return float(np.percentile(delays, 95))


def incomplete_combinations(lab):
    queries = [
        f"network={network}&alpha={alpha}&gamma={gamma}"
        for network in EACH_NETWORK
        for alpha in ALPHAS
        for gamma in GAMMAS
    ]
    stops = {"network": len(EACH_NETWORK), "alpha": len(ALPHAS), "gamma": len(GAMMAS)}
    return lab.ask(INCOMPLETE, {"queries": queries, "stops": stops})


def drag_handle(lab, step):
    """To the task's own value, by the slider that the handle holds."""
    (change,) = step.result.settings.changes
    value = change.value[1] if change.name == "eigenvalues" else change.value
    lab.page.locator(".handle:visible input").fill(spell(value))
    lab.until("screen.player.playing")


def do_task(lab, step):
    """With the step's own controls."""
    controls = lab.page.locator("#lesson-controls")
    for name in step.asked:
        value = getattr(step.result.settings, name)
        if step.handles:
            drag_handle(lab, step)
        elif name == "changes":
            lab.page.locator("#lesson-change").click()
        elif name == "network":
            controls.locator(f"[value={value}]").check(force=True)
        elif name in ("forecast", "samples") or controls.get_by_text("+ Add").count():
            controls.get_by_role("button").first.click()
        elif controls.locator("select").count():
            controls.locator("select").select_option(value)
        else:
            before = getattr(step.setup.settings, name)
            pairs = zip(value, before, strict=True) if name == "eigenvalues" else [(value, before)]
            values = [new for new, old in pairs if new != old]
            for box, each in zip(
                controls.locator("[type=text]:visible").all(), values, strict=True
            ):
                box.fill(spell(each))
                box.press("Enter")
                lab.settle()
        lab.settle()


def unfinished_steps(lab):
    """Does the whole course by its buttons."""
    lab.click("Lessons").page.locator("[data-lesson]").first.click()
    for lesson in built_in_lessons():
        for number, step in enumerate(lesson.steps, start=1):
            for neuron in range(1, step.bet + 1):
                lab.settle().click(f"Bet on neuron {neuron}")
            lab.settle().page.locator("[data-act=lesson-choose]").first.click()
            do_task(lab.settle(), step)
            has_result = not step.asked or lab.page.locator("#lesson .tried").count()
            lab.click("Explain")
            if step.inside:
                lab.click("Look inside one sample").click("Next sample").click("Back to the lesson")
            amiss = "#notices:visible, #lesson-departures, #lesson [data-unrecorded]:visible"
            if not has_result or lab.page.locator(amiss).count():
                print(f"  {lesson.name}, step {number} does not work")
                yield step
            lab.page.locator("#lesson-next").click()


def rows(folder):
    if not folder.exists():
        yield from build(folder)
    sizes = [path.stat().st_size for path in folder.rglob("*") if path.is_file()]
    yield Row("the folder", sum(sizes) / 1e6, "MB", must=50)  # as Netlify Drop advises
    yield Row("its files", len(sizes), "", must=1000)  # as Cloudflare Pages' upload allows
    with chromium() as browser:
        for what, query in (("Live", ""), ("a lesson", "lesson=dropout"), ("the map", "view=map")):
            size = bytes_before_the_picture(browser, folder, query) / 1e6
            yield Row(f"loaded before the first picture of {what}", size, "MB", 3)
        lab = Lab(browser).open(f"{(folder / 'index.html').as_uri()}?at=10000")
        yield Row("slider moved to plots redrawn, 95th percentile", slider_delay(lab), "ms", 100)
        yield Row("combinations of network, α and γ missing", incomplete_combinations(lab), "", 0)
        yield Row("lesson steps that do not work", len(list(unfinished_steps(lab))), "", 0)
        yield Row("script errors and outside requests", len(lab.problems), "", 0)


def main():
    with tempfile.TemporaryDirectory() as scratch:
        return report(rows(Path(sys.argv[1] if sys.argv[1:] else Path(scratch, "site")).resolve()))


if __name__ == "__main__":
    raise SystemExit(main())
