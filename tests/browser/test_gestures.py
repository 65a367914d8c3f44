"""One gesture is one action, however slow the drag or quick the second tap."""

import pytest


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def tap_twice(lab, locator):
    x, y = centre(locator)
    lab.page.mouse.dblclick(x, y, delay=40)
    return lab.settle()


@pytest.mark.parametrize("where", ["at=300", "forecast=1e9&at=1e9"])
def test_a_slow_drag_at_the_end_of_a_run_makes_one_change(visit, where):
    lab = visit(f"samples=300&midrun=1&plots=norms&{where}")
    assert lab.text("#midrun-help") == "Sliders act from the playhead onward."
    box = lab.page.get_by_role("slider", name="Decorrelation γ", exact=True).bounding_box()
    mouse, y = lab.page.mouse, box["y"] + box["height"] / 2
    mouse.move(box["x"] + box["width"] / 3, y)
    mouse.down()
    for part in (0.25, 0.15, 0):
        mouse.move(box["x"] + part * box["width"], y)
        lab.settle().until("!screen.player.playing")
    mouse.up()
    query = lab.settle().query
    assert (query["changes"], query["samples"]) == ("300:gamma=0", "600")


def test_a_double_tap_acts_once_and_the_focus_outlasts_its_button(visit):
    lab = visit("samples=300&plots=norms&changes=100:gamma=2;200:alpha=2&at=300")
    page = lab.page
    assert lab.text("#midrun-help") == "While this is off, a slider sets the whole run."
    assert tap_twice(lab, page.locator(".chip").first).query["changes"] == "200:alpha=2"
    assert tap_twice(lab, page.locator("[data-act=longer]")).query["samples"] == "600"
    assert tap_twice(lab, page.locator("#fast-forward")).query["forecast"] == "1e30"

    page.locator("#no-forecast").press("Enter")
    lab.settle()
    assert lab.ask("app.getRootNode().activeElement.id") == "play"

    assert lab.type("Threshold α", "99").text("[data-setting=alpha] .refusal")
    assert not lab.click("Paper's settings").text("[data-setting=alpha] .refusal")


def test_a_double_tap_on_explain_or_next_skips_nothing(visit):
    lab = visit("lesson=dropout&step=1&phase=try")
    assert tap_twice(lab, lab.page.locator("#lesson-next")).query["phase"] == "explain"
    lab.page.locator("#lesson-next").hover()
    assert tap_twice(lab, lab.page.locator("#lesson-next")).query["step"] == "2"
    assert lab.page.locator(".lesson .steps button").all_inner_texts()[1:] == list("23456")
