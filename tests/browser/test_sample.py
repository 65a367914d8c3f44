"""The tab "One sample", in Chromium."""

import pytest

from hebb_core import Settings, inside_sample
from tests.browser.driver import PHONE

TAB = "app.querySelector('hebb-sample')"


def phase(lab):
    return lab.page.locator("hebb-sample[data-phase]").get_attribute("data-phase")


def value(lab, row):
    return float(lab.text(f"#sample-{row} .value").replace("−", "-"))


def spot_on_boldest(lab, population):
    """The boldest line from a population: its name, and a point on it."""
    name, (x, y) = lab.ask(
        f"(({{ action, points }}) => [action.value, points[8]])({TAB}.circuit.lines"
        ".findLast(({ pre, post }) => pre[0] === argument && post[0] === argument))",
        population,
    )
    return name, {"x": x, "y": y}


def test_a_student_follows_a_sample_from_the_playhead_to_one_synapse(visit):
    lab = visit("at=600")
    page = lab.page
    assert page.evaluate("Boolean(customElements.get('hebb-sample'))"), "in the page's own script"
    lab.click("One sample")
    assert page.get_by_label("Sample number").input_value() == "601"

    # It plays to the end by itself, and the server hears nothing of it.
    ticket = lab.ask("screen.outbox.ticket")
    page.wait_for_selector("hebb-sample[data-phase=learn]:not([data-playing])")
    assert "Learn" in lab.text(".part[aria-current]")
    lab.click("Input arrives")
    page.keyboard.press("ArrowRight")
    page.keyboard.press("l")
    assert (phase(lab), lab.text(".part[aria-current] h3").split()[-1]) == ("settle", "Repeat")
    sample = inside_sample(Settings(), 601)
    described = page.locator("#sample-circuit").get_attribute("aria-label")
    assert f"neuron 5: {sample.settle().y[2, 4]:+.2f}".replace("-", "−") in described
    assert lab.ask("screen.outbox.ticket") == ticket

    lab.click("Synapses change")
    name, spot = spot_on_boldest(lab, "z")
    page.locator("#sample-circuit").click(position=spot)
    assert lab.settle().query["synapse"] == name
    assert "anti-Hebbian" in lab.text(".sum header")
    page.get_by_label("Synapse to").select_option("y2")
    lab.settle().page.get_by_label("Synapse from", exact=True).select_option("x5")
    after = value(lab.settle(), "after")
    assert after == pytest.approx(sample.after.w_yx[1, 4], abs=1e-5)
    lab.click("Next sample")
    assert value(lab, "before") == pytest.approx(after, abs=1e-5)
    assert phase(lab) == "learn"

    lab.slide("Step size η", 0.9)
    assert "lowered" in lab.text("#sample-note")
    assert lab.query.items() >= {"sample": "602", "eta": "0.9", "synapse": "x5-y2"}.items()
    assert lab.ask("((s) => s.scrollHeight <= s.clientHeight)(app.querySelector('.stage'))")

    page.get_by_role("radio", name="PCA", exact=True).check()
    assert lab.settle().page.locator(".rule").count() == 2
    page.get_by_label("Sample number").fill("2,001")
    page.keyboard.press("Enter")
    seen = lab.settle().click("Live").sample
    assert 0.95 * 2000 < seen <= 2000  # the last frame before it
    lab.click("One sample")
    assert phase(lab) in ("input", "settle")
    assert lab.query["sample"] == str(seen + 1)


def test_the_largest_circuit_works_by_touch_on_a_phone_and_holds_still_if_asked(visit):
    query = "sample=300&k=32&l=32&n=128&rho=1&memory=500&changes=100:gamma=0.5"
    lab = visit(query, viewport=PHONE, has_touch=True, reduced_motion="reduce")
    assert phase(lab) == "input"
    assert lab.page.locator("hebb-sample[data-playing]").count() == 0
    assert "γ = 0.5" in lab.text(".maths header")
    assert lab.ask("screen.controls.values.gamma") == "0.5"
    place = lab.ask(f"{TAB}.circuit.wiring.place(['z', 20])")
    lab.page.locator("#sample-circuit").tap(position={"x": place["x"], "y": place["y"]})
    assert lab.settle().query["synapse"].endswith("-z21")
    assert not lab.overflows_sideways()
    assert lab.ask(
        "[...app.querySelectorAll('hebb-sample .box')].every((b) => b.scrollWidth <= b.clientWidth)"
    )


def test_a_lesson_leads_to_the_objective_in_words_and_back_on_a_phone(visit):
    lab = visit("lesson=locality&step=4&phase=explain", viewport=PHONE, reduced_motion="reduce")
    lab.click("Look inside one sample")
    assert lab.query.items() >= {"from": "locality/4", "sample": "100", "gamma": "2"}.items()
    assert "anti-Hebbian" in lab.text(".sum header")
    lab.page.locator("#sample-terms summary").click()
    assert "Similarity mismatch." in lab.text("#sample-terms")
    assert not lab.overflows_sideways()
    lab.click("Back to the lesson")
    assert lab.query.items() >= {"lesson": "locality", "step": "4", "phase": "explain"}.items()
    assert lab.sample == 10_000
    assert lab.page.locator("#lesson-departures").count() == 0
