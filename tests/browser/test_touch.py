"""A tap gives what hovering gives."""

from hebb_core import simulate
from tests.browser.driver import PHONE

TOUCH = {"viewport": PHONE, "is_mobile": True, "has_touch": True}


def test_a_tap_shows_a_value_until_the_next_touch(visit):
    lab = visit("k=1&samples=500&at=500", **TOUCH)
    variance = simulate(k=1, samples=500).output_covariance[-1, 0, 0]
    value = lab.page.locator(".bk-tooltip-row-value", has_text=f"{variance:.3f}")
    lab.card("covariance").scroll_into_view_if_needed()
    lab.settle().card("covariance").locator(".plot").tap()
    value.wait_for()
    assert lab.settle() and value.is_visible()
    heading = lab.card("covariance").locator(".heading")
    heading.tap()
    value.wait_for(state="hidden")
    lab.page.locator(".tip", has_text=heading.get_attribute("title")).wait_for()


def test_on_the_map_one_tap_shows_a_cell_and_a_second_opens_it(visit):
    lab = visit("view=map&samples=200&k=4&l=4&n=8", **TOUCH)
    plot = lab.page.locator(".clickable").first
    plot.scroll_into_view_if_needed()
    lab.settle()
    plot.tap()
    lab.page.get_by_text("Tap again").wait_for()
    lab.page.locator(".bk-tooltip-content").first.wait_for()
    assert lab.settle().query["view"] == "map"
    plot.tap()
    lab.until("app.dataset.view === 'live'")
