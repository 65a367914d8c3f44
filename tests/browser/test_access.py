"""Everyone can use it: keyboard, phone, projector, dark room, screen reader."""

import os
from pathlib import Path

import pytest

from hebb_lab.pages import PAGES
from tests.browser.driver import PHONE

AXE = """async () => {
  const { violations } = await axe.run(document, { resultTypes: ["violations"], preload: false });
  return violations.filter(({ impact }) => ["serious", "critical"].includes(impact))
    .flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html.slice(0, 160)}`));
}"""


def line_width(lab):
    return lab.ask(
        "Math.max(...screen.board.cards.get('subspace_error').models"
        ".filter((model) => model.type === 'Line').map((line) => line.line_width.value))"
    )


def test_keys_play_step_and_restart_and_reduced_motion_starts_paused(visit):
    lab = visit(reduced_motion="reduce")
    keys = lab.page.keyboard
    for key in ("ArrowRight", "ArrowRight", "l", "ArrowLeft"):
        keys.press(key)
    assert lab.sample == 2
    keys.press("Space")
    lab.until("screen.player.now > 5")
    keys.press("k")
    keys.press("r")
    assert lab.sample == 0

    lab.page.get_by_role("slider", name="Decorrelation γ").press("ArrowRight")
    assert (lab.settle().query["gamma"], lab.sample) == ("1.05", 0)


def test_presenting_thickens_lines_and_any_plot_fills_the_screen(visit):
    lab = visit("at=10000")
    usual = line_width(lab)
    assert line_width(lab.click("Presentation mode")) > 1.3 * usual
    assert not lab.overflows_sideways()
    lab.click("Fill the screen: Subspace error")
    assert lab.card("subspace_error").locator(".plot").bounding_box()["width"] > 1200
    assert lab.click("Step back").sample < 10_000
    lab.click("Save for a slide: Subspace error")
    with lab.page.expect_download() as download:
        lab.click("This plot as a picture (PNG)")
    assert Path(download.value.path()).read_bytes().startswith(b"\x89PNG")
    lab.page.keyboard.press("Escape")
    lab.page.locator("main > .transport").wait_for()

    lab.click("Dark theme").page.reload()
    assert lab.settle().ask("[...app.classList]").count("dark") == 1
    assert line_width(lab) > 1.3 * usual


def test_a_phone_works_by_touch_and_never_scrolls_sideways(visit):
    lab = visit("samples=1000&at=1000", viewport=PHONE, is_mobile=True, has_touch=True)
    lab.page.get_by_role("button", name="Settings", exact=True).tap()
    lab.page.get_by_role("slider", name="Decorrelation γ").tap(position={"x": 1, "y": 10})
    assert lab.settle().query["gamma"] == "0"
    assert not lab.overflows_sideways()
    lab.click("Settings")
    for page in PAGES.values():
        assert not lab.click(page.title).overflows_sideways(), page.title


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_axe_finds_nothing_serious_on_any_tab(visit, scheme):
    script = os.environ.get("HEBB_LAB_AXE")
    if not script:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("HEBB_LAB_AXE names no axe.min.js")
    query = "samples=1000&at=1000&changes=500:gamma=2&k=0&pin.network=pca"
    lab = visit(query, color_scheme=scheme, reduced_motion="reduce")
    lab.page.evaluate(Path(script).read_text(encoding="utf-8"))
    lab.page.get_by_text("More settings").click()
    found = {page.title: lab.click(page.title).page.evaluate(AXE) for page in PAGES.values()}
    assert not any(found.values()), "\n".join(f"{tab}: {faults}" for tab, faults in found.items())
