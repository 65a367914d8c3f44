"""The oldest browsers that are supported, as Chromium can act them, and those older still."""

import numpy as np

from hebb_core import simulate
from hebb_lab.exports.page import as_html
from tests.browser.driver import PHONE

# Takes away what Safari 16.4, Firefox 115 or Chrome 109 lacks.
OLDEST = """
const remove = (owner, names) => names.split(" ").forEach((name) => delete owner[name]);
remove(HTMLElement.prototype, "showPopover hidePopover togglePopover");
remove(Element.prototype, Object.keys(Element.prototype).filter((n) => /^aria/.test(n)).join(" "));
remove(Element.prototype, "checkVisibility");
remove(Array.prototype, "toSorted toReversed toSpliced with");
remove(Iterator.prototype, "map filter find some every forEach flatMap toArray");
remove(window, "requestIdleCallback");
remove(Uint8Array, "fromBase64");
remove(Object, "groupBy");
remove(Promise, "withResolvers");
const { setAttribute } = Element.prototype;
Element.prototype.setAttribute = function (name, value) {
  if (name !== "popover") setAttribute.call(this, name, value);
};
addEventListener("click", (event) => {
  if (event.composedPath().some((each) => each.popoverTargetElement)) event.preventDefault();
}, true);
"""
TOO_OLD = "CSS.supports = (name) => name !== 'container-type'"


def test_the_oldest_browsers_get_plots_and_menus(new_lab, server, tmp_path):
    lab = new_lab(viewport=PHONE)
    lab.page.add_init_script(OLDEST)
    lab.open(f"{server.url}?samples=1000&at=1000")
    norms = simulate(samples=1000).weight_norms[-1]
    assert np.allclose(lab.column("norms", "neurons", "norm"), norms, atol=2e-3)
    assert lab.text("nav [aria-current=page]") == "Live"

    menus, board = lab.page.locator(".app [popover]:visible"), lab.page.locator(".board")
    place = board.bounding_box()
    assert menus.count() == 0
    assert lab.click("Copy link").page.locator("#link").is_visible()
    lab.click("Download")
    assert (menus.get_attribute("id"), board.bounding_box()) == ("downloads", place)
    lab.page.keyboard.press("Escape")
    assert menus.count() == 0
    with lab.click("Download").page.expect_download() as download:
        lab.page.locator("[data-act=download][value=html]").click()
    assert menus.count() == 0

    download.value.save_as(tmp_path / "run.html")
    lab.page.goto((tmp_path / "run.html").as_uri())
    lab.until("screen.player.frame > 0 && screen.board.shown.every((card) => card.view)")
    lab.page.get_by_role("button", name="Settings").click()
    assert menus.get_attribute("id") == "settings"
    lab.page.locator("h1").click()
    assert menus.count() == 0


def test_an_older_browser_is_told_which_would_do(new_lab, server, tmp_path):
    (tmp_path / "run.html").write_bytes(as_html(simulate(samples=100)))
    lab = new_lab()
    lab.page.add_init_script(TOO_OLD)
    for url in (f"{server.url}?at=0", (tmp_path / "run.html").as_uri()):
        lab.page.goto(url)
        assert "Safari 16.4" in lab.page.locator("#too-old:visible").inner_text()


def test_a_browser_that_cannot_parse_bokehs_static_blocks_is_told_so(new_lab, tmp_path):
    page = as_html(simulate(samples=100))
    lab = new_lab()
    for html, is_told in [(page, False), (page.replace(b"class { static {", b"class { ? {"), True)]:
        (tmp_path / "run.html").write_bytes(html)
        lab.page.goto((tmp_path / "run.html").as_uri())
        assert lab.page.locator("#too-old").is_visible() == is_told
        assert bool(lab.problems) == is_told
    lab.problems.clear()
