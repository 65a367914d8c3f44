from hebb_core import simulate
from tests.browser.driver import PHONE


def cells(lab, column, card="map"):
    return lab.column(card, "cells", column)


def click_cell(lab, index):
    """With the mouse, where the plot draws that cell."""
    x, y = lab.ask(
        """(({ view }) => {
          const { left, top } = view.canvas_view.el.getBoundingClientRect();
          const { x_scale, y_scale } = view.frame;
          return [left + x_scale.compute(argument[0]), top + y_scale.compute(argument[1])];
        })(screen.board.cards.get("map"))""",
        [cells(lab, "x")[index], cells(lab, "y")[index]],
    )
    lab.page.mouse.click(x, y)
    lab.until("app.dataset.view === 'live'")
    return lab.settle()


def test_the_map_shows_real_runs_and_a_click_opens_one(visit):
    lab = visit("samples=1000").click("Dropout map")
    counts = cells(lab, "count")
    assert len(counts) == 121
    assert counts[5 * 11 + 1] == simulate(samples=1000, alpha=1.6, gamma=1).active_neurons[-1]
    assert cells(lab, "count", "map_theory")[55:66] == [4, 4, 4, 4, 4, 3, 2, 2, 1, 0, 0]
    assert len(lab.column("map", "boundaries", "x0")) >= 5
    assert lab.box("Threshold α").is_disabled()
    click_cell(lab, 2 * 11 + 3)
    assert (lab.query["alpha"], lab.query["gamma"]) == ("3", "0.4")
    assert cells(lab.click("Dropout map"), "count") == counts
    assert "start differently" in lab.text("#page")
    lab.page.get_by_label("Show", exact=True).select_option("Dropout time")
    assert "start differently" not in lab.settle().click("Start them alike").text("#page")
    assert "not\nyet" in cells(lab, "text", "map_dropout_time")
    assert lab.page.get_by_label("Time", exact=True).is_disabled()


def test_other_axes_unstable_cells_and_the_keyboard(visit):
    lab = visit("view=map&x=l:1:4&y=gamma:0:1&samples=1000")
    unstable = cells(lab, "text").count("✕")
    assert 0 < unstable == len(lab.column("map", "unstable", "left"))
    assert "?" in cells(lab, "text", "map_theory")
    lab.page.get_by_label("Up", exact=True).select_option("k")
    lab.settle().page.get_by_label("Up, to").fill("3")
    lab.page.keyboard.press("Enter")
    assert len(cells(lab.settle(), "count")) == 4 * 3
    assert (lab.query["x"], lab.query["y"]) == ("l:1:4", "k:1:3")
    lab.page.get_by_text("The map as a table").press("Enter")
    lab.page.get_by_role("button", name="at l = 4, k = 2").press("Enter")
    lab.until("app.dataset.view === 'live'")
    assert (lab.query["l"], lab.query["k"]) == ("4", "2")


def test_a_long_map_fills_in_and_can_be_cancelled_while_others_go_on(visit):
    lab, other = visit("samples=200000&at=0"), visit("at=10000")
    lab.page.get_by_role("button", name="Dropout map").click()
    lab.until("/^[1-9]\\d* of 121/.test(screen.board.cards.get('map')?.readout.textContent)")
    assert other.slide("Decorrelation γ", 0).headline.startswith("10 of 10")
    lab.click("Cancel")
    assert "stopped before its end" in lab.text("#map-notes")
    assert 0 < sum(text != "" for text in cells(lab, "text")) < 121


def test_on_a_phone_a_range_is_typed_end_by_end_and_the_tooltip_stays_on_screen(visit):
    lab = visit("view=map&samples=200&y=k:5:6", viewport=PHONE, is_mobile=True, has_touch=True)
    plot = lab.card("map").locator(".plot")
    for across in (60, 190, 330):
        plot.tap(position={"x": across, "y": 40})
        tooltip = lab.page.locator(".bk-Tooltip")
        tooltip.get_by_text("Theory").wait_for()
        box = tooltip.bounding_box()
        assert box["x"] >= 0 and box["x"] + box["width"] <= PHONE["width"]
    lab.page.get_by_label("Across, from").fill("9")
    lab.page.keyboard.press("Tab")
    lab.settle().page.keyboard.type("10")
    lab.page.keyboard.press("Enter")
    assert lab.settle().query["x"] == "alpha:9:10"
    assert "must go" not in lab.text("main")
    lab.page.get_by_label("Show", exact=True).select_option("Eigenvalue error")
    assert lab.settle().query["measure"] == "eigenvalue_error"
    assert "Eigenvalue error (dB) in each run" in lab.text(".board")
