"""A short visit in a second browser engine."""

import asyncio
import os
from concurrent.futures import ThreadPoolExecutor

import pytest

from hebb_core import simulate
from hebb_lab.exports.page import as_html
from tests.browser.firefox import find_firefox, firefox

DRAWN = "screen.board.shown.length === 8 && screen.board.shown.every((card) => card.view)"
NORMS = "Array.from(screen.board.cards.get('norms').named.get('neurons').data.norm)"
# The width of a word in each font that a plot names, and last in the browser's serif.
WIDTHS = """screen.board.shown.flatMap((card) => card.models)
  .flatMap((model) => [model.major_label_text_font, model.axis_label_text_font, model.text_font])
  .filter(Boolean).map((font) => font.value ?? font).concat("serif").map((font) => {
    const pen = document.createElement("canvas").getContext("2d");
    pen.font = `100px ${font}`;
    return pen.measureText("Illustration").width;
  })"""
SUBSCRIPTS = """[...app.querySelectorAll(".maths .rule msub")]
  .map(({ children }) => [...children].map((each) => parseFloat(getComputedStyle(each).fontSize)))
  .map(([base, subscript]) => subscript / base)"""


async def use_the_page(tab, url, download):
    await tab.open(f"{url}?samples=1000&at=1000")
    await tab.until(f"{DRAWN} && screen.player.now === 1000")
    *labels, serif = await tab.ask(WIDTHS)
    assert labels and serif not in labels

    await tab.click("#eigenvalue-add")
    await tab.until("screen.state.query.includes('eigenvalues') && !screen.state.busy")
    trace = simulate(samples=1000, eigenvalues=(7, 6, 5, 4, 3))
    assert await tab.ask(NORMS) == pytest.approx(trace.weight_norms[-1], abs=2e-3)
    await tab.press(" ")
    await tab.until("screen.player.playing")
    assert await tab.ask("screen.outbox.ticket") == 2  # hello, and one eigenvalue

    await tab.click("nav [value=sample]")
    await tab.until("app.querySelector('.maths msub')")
    assert max(await tab.ask(SUBSCRIPTS)) < 0.75
    await tab.ask("history.back()")
    await tab.until("app.dataset.view === 'live'")

    await tab.open(download.as_uri())
    await tab.until(f"{DRAWN} && screen.player.frame > 0")
    assert tab.problems == []


def test_firefox_plays_a_run_with_sans_serif_labels_and_small_subscripts(server, tmp_path):
    if find_firefox() is None:
        message = "no Firefox found: install one, or name it in HEBB_LAB_FIREFOX"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(message)
    download = tmp_path / "run.html"
    download.write_bytes(as_html(simulate(samples=500)))

    async def visit():
        async with firefox(tmp_path) as tab:
            await use_the_page(tab, server.url, download)

    # Playwright keeps an event loop of its own running in this thread.
    with ThreadPoolExecutor(1) as pool:
        pool.submit(asyncio.run, visit()).result()
