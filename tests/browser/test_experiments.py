"""Comparing, changing a run in mid-run, and the experiments of Sections V and VI."""

import pytest

from hebb_core import Change, simulate


def test_a_pinned_run_stays_behind_and_beside_the_new_one(visit):
    lab, before = visit("samples=2000&at=2000"), simulate(samples=2000)
    lab.click("Pin").slide("Decorrelation γ", 0)
    assert lab.text("#pin-label") == "Pinned: γ = 1. Now: γ = 0."
    assert lab.column("pinned_norms", "neurons", "norm") == pytest.approx(
        before.weight_norms[-1], abs=2e-3
    )
    assert lab.column("decorrelation_error", "pinned", "y") == pytest.approx(
        before.decorrelation_error_db, abs=0.01, nan_ok=True
    )
    assert "γ = 1" in lab.card("pinned_covariance").inner_text()
    assert lab.query["pin.network"] == "adaptive"
    assert lab.click("Pin").card("pinned_norms").count() == 0
    assert lab.column("decorrelation_error", "pinned", "y") == []


def test_a_pinned_cards_numbers_are_whole_in_presentation_mode(visit):
    pinned = "pin.gamma=0.5&pin.alpha=4.5&pin.samples=500&pin.forecast=1e9"
    lab = visit(f"samples=500&forecast=1e9&at=0&{pinned}", viewport={"width": 1280, "height": 720})
    lab.click("Presentation mode").page.get_by_label("Timeline").press("End")
    for name in ("pinned_covariance", "pinned_norms"):
        readout = lab.card(name).locator(".readout")
        assert readout.inner_text().startswith("forecast")
        assert readout.evaluate("it => it.scrollWidth <= it.clientWidth")


def test_a_change_in_mid_run_is_marked_replayed_and_removed(visit):
    lab = visit("gamma=0&at=5000")
    lab.page.get_by_role("switch", name="Change it in mid-run").check()
    lab.click("Use memory and present covariance")
    lab.slide("Decorrelation γ", 0.5).slide("Decorrelation γ", 1)
    assert lab.query["changes"] == "5000:gamma=1"
    assert lab.page.locator("#marks i").count() == 1
    assert lab.click("Step back").box("Decorrelation γ").input_value() == "0"

    lab.page.reload()
    lab.settle().page.get_by_label("Timeline").press("End")
    trace = simulate(gamma=0, memory=1000, covariance="present", changes=[Change(5000, "gamma", 1)])
    assert lab.column("norms", "neurons", "norm") == pytest.approx(trace.weight_norms[-1], abs=2e-3)
    assert "6 dropped out" in lab.headline
    assert lab.click("Remove the change γ = 1 at 5,000").headline.startswith("10 of 10")


def test_the_experiments_set_up_their_runs_and_can_be_changed_by_hand(visit):
    lab = visit("experiment=neurogenesis", reduced_motion="reduce")

    def at_the_end():
        lab.page.get_by_label("Timeline").press("End")
        return lab.settle().headline

    assert lab.headline.startswith("2 of 2")
    assert at_the_end().startswith("4 of 4")
    assert lab.click("Add a neuron").query["changes"] == "3000:k=4;10000:k=5"
    assert "before your changes" in lab.text("#page")

    assert lab.click("Lesion").headline.startswith("4 of 6")
    assert at_the_end().startswith("4 of 5")

    assert "6 silent" in lab.click("A new input").headline
    assert at_the_end().startswith("5 of 10")
    assert lab.column("pinned_norms", "neurons", "state").count("dropped out") == 6

    lab.click("Interneurons")
    at_the_end()
    error = "interneuron_decorrelation_error"
    assert lab.column(error, "curve", "y")[-1] < lab.column(error, "pinned", "y")[-1] - 10
    assert lab.page.get_by_role("slider", name="Interneuron decorrelation ρ").is_visible()
    assert lab.click("Remove neuron 3").query["changes"] == "10000:lesion=3"
