"""Handles by mouse, finger and keyboard: the sandbox's, and those in Live's spectrum."""

import pytest

from tests.browser.driver import PHONE, centre_of, spot

TOUCH = {"viewport": PHONE, "is_mobile": True, "has_touch": True}


def shape(lab, column):
    return lab.column("plane", "shape", column)[0]


def test_an_arrow_withers_and_wakes_under_the_mouse_and_the_run_goes_on(visit):
    lab = visit("view=sandbox&at=1500")
    assert lab.card("plane").locator(".plot").bounding_box()["height"] >= 480
    assert "2 of 5" in lab.headline
    lab.drag(".handle.second", spot(lab, "plane", 0, 0.55))
    lab.until("screen.player.headline.textContent.includes('so 1 of 5')")
    assert lab.query["changes"] == "1500:eigenvalues=7,0.3"
    lab.drag(".handle.second", spot(lab, "plane", 0, 2))
    lab.until("screen.player.headline.textContent.includes('so 2 of 5')")
    lab.page.locator("#speed").select_option("4")
    lab.until("screen.player.now > 4500")
    assert int(lab.query["samples"]) > 4500
    lab.page.reload()
    assert lab.settle().sample >= 4000
    lab.page.locator("#timeline").fill("0")
    assert (shape(lab, "second"), lab.sample) == (2, 0)
    lab.settle().page.locator("#timeline").press("ArrowRight")
    assert lab.sample == 10


def test_the_cloud_follows_a_handle_before_the_server_is_told(visit):
    lab = visit("view=sandbox&at=1000")
    lab.page.clock.install()
    lab.page.mouse.move(*centre_of(lab.page.locator(".handle.turn")))
    lab.page.clock.pause_at(lab.ask("Date.now()") / 1000 + 60)
    lab.page.mouse.down()
    lab.page.mouse.move(*spot(lab, "plane", 0, -3))
    assert shape(lab, "turn") == pytest.approx(90, abs=1)
    assert lab.ask("screen.outbox.ticket") == 1
    lab.page.clock.resume()
    lab.until("screen.player.playing")  # at rest, though still held
    lab.page.mouse.up()
    assert lab.settle().query["changes"] == "1000:turn=90"
    assert lab.column("plane", "shown_outline", "y")[0] == pytest.approx(7**0.5, abs=0.01)


def test_handles_have_names_values_and_keys_and_an_arrow_opens_its_menu(visit):
    lab = visit("view=sandbox&at=1000", reduced_motion="reduce")
    axis = lab.page.get_by_role("slider", name="Stretch the second axis")
    assert axis.get_attribute("aria-valuetext") == "2, past the circle"
    lab.page.get_by_role("slider", name="Widen the circle").press("End")
    lab.until("screen.state.query.includes('changes')")
    assert (lab.settle().query["changes"], lab.sample) == ("1000:alpha=6", 1000)
    assert axis.get_attribute("aria-valuetext") == "2, within the circle"

    x, y = (lab.column("plane", "arrows", each) for each in "xy")
    longest = max(range(5), key=lambda i: x[i] ** 2 + y[i] ** 2)
    lab.page.mouse.click(*spot(lab, "plane", x[longest] / 2, y[longest] / 2))
    assert lab.text("#neuron-name") == f"Neuron {longest + 1}, active"


def test_on_a_phone_a_handle_does_not_scroll_and_scrolling_moves_no_handle(visit):
    lab = visit("view=sandbox&at=1000", reduced_motion="reduce", **TOUCH)
    assert lab.card("plane").bounding_box()["width"] == PHONE["width"]
    assert len({tab.bounding_box()["y"] for tab in lab.page.locator("nav button").all()}) == 1
    assert round(lab.page.locator(".handle.second").bounding_box()["height"]) >= 44
    fingers = lab.context.new_cdp_session(lab.page)

    def swipe_up(x, y):
        for kind, rise in [("Start", 0), *(("Move", 10 * n) for n in range(1, 6)), ("End", None)]:
            points = [] if rise is None else [{"x": x, "y": y - rise}]
            fingers.send(
                "Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points}
            )

    swipe_up(*centre_of(lab.page.locator(".handle.second")))
    lab.until("screen.state.query.includes('changes')")
    assert lab.settle().ask("screen.part('.stage').scrollTop") == 0
    link = lab.query
    swipe_up(*spot(lab, "plane", 3, -3))
    lab.until("screen.part('.stage').scrollTop > 0")
    assert lab.settle().query == link


def test_live_invites_a_newcomer_until_they_have_been_there(visit):
    lab = visit("samples=100&at=100", **TOUCH)
    assert lab.page.locator("#warnings").is_visible()
    assert lab.click("New here? Start with two inputs").query["lesson"] == "start"
    lab.page.go_back()
    lab.until("app.dataset.view === 'live'")
    lab.page.reload()
    assert lab.settle().page.locator("#new-here").is_hidden()


def test_the_spectrums_lines_and_bars_are_dragged_as_their_sliders_are(visit):
    lab = visit("network=whitening&samples=300&at=300&eigenvalues=4,7,5&plots=spectrum")
    lab.drag(".handle.level >> nth=0", spot(lab, "spectrum", 5, 3))
    lab.drag(".handle.level >> nth=1", spot(lab, "spectrum", 5, 6))
    assert centre_of(lab.page.locator(".handle.bar").first) == pytest.approx(
        spot(lab, "spectrum", 3, 4), abs=1
    )
    lab.drag(".handle.bar >> nth=0", spot(lab, "spectrum", 3, 7.5))
    link = lab.query
    assert (link["alpha"], link["beta"], link["eigenvalues"]) == ("3", "6", "7.5,7,5")

    lab.page.get_by_role("switch", name="Change it in mid-run").click()
    lab.settle().drag(".handle.level >> nth=0", spot(lab, "spectrum", 5, 2))
    assert lab.query["changes"] == "300:alpha=2"
