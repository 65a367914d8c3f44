"""Nudges and the step limit, as the page's actions and links make them."""

import numpy as np
import pytest

from hebb_core import Change, Settings, simulate
from hebb_lab.dashboard import dashboard
from hebb_lab.visit import editing
from tests.lab.headless import Headless


def test_a_nudge_at_the_playhead_goes_into_the_link_and_the_pinned_run():
    page = Headless("samples=300").do("meddle", "3x2", playhead=100).do("pin")
    copy = Headless(page.do("meddle", "4", playhead=200).state["query"]).visit
    assert copy.pinned.settings.changes == (Change(100, "nudge", (3, 2)),)
    expected = simulate(
        samples=300, changes=[Change(100, "nudge", (3, 2)), Change(200, "lesion", 4)]
    )
    np.testing.assert_array_equal(copy.trace.weight_norms, expected.weight_norms)


def test_a_bad_nudge_is_named_and_the_run_stays():
    page = Headless("samples=300&at=100")
    for value, cause in [("3x101", "100"), ("11x2", "no neuron 11"), ("x", "nudge")]:
        assert cause in page.do("meddle", value, at=100).state["notices"][0]
        assert page.visit.settings == Settings(samples=300)


def test_another_k_keeps_the_nudges_of_the_neurons_that_remain():
    nudged = Settings(changes=[Change(100, "nudge", (3, 2)), Change(100, "nudge", (9, 2))])
    assert editing.set_throughout(nudged, "k", 12).changes == nudged.changes
    assert editing.set_throughout(nudged, "k", 5).changes == nudged.changes[:1]


def test_the_page_shows_the_starting_rate_that_gives_the_same_run():
    page = Headless("samples=50")
    shown = page.state["controls"]["help"]["rate"].split()[-1].rstrip(".")
    typed = simulate(samples=50, rate=float(shown))
    np.testing.assert_allclose(page.visit.trace.weight_norms, typed.weight_norms, rtol=0.02)


def test_the_step_limit_is_offered_only_where_it_keeps_the_run_stable():
    page = Headless("samples=500&changes=100:nudge=3x100")
    assert page.visit.trace.status == "unstable"
    page.do("limit-steps", str(page.state["controls"]["limit"]))
    assert (page.visit.trace.status, page.state["controls"]["limit"]) == ("ok", None)

    too_few_interneurons = Headless("samples=500&l=2")
    assert too_few_interneurons.visit.trace.status == "unstable"
    assert too_few_interneurons.state["controls"]["limit"] is None


def test_an_earlier_removal_replaces_that_neurons_later_changes_and_says_so():
    page = Headless("samples=300&changes=150:nudge=2x2;200:lesion=2;250:nudge=3x2", plays=False)
    (notice,) = page.do("meddle", "2", at=100).state["notices"]
    assert page.visit.settings.changes == (Change(100, "lesion", 2), Change(250, "nudge", (3, 2)))
    assert notice.endswith("is gone: neuron 2 × 2 at 150; neuron 2 removed at 200.")


@pytest.mark.parametrize("midrun", [0, 1])
def test_changes_to_a_neuron_come_back_when_k_has_room_for_it_again(midrun):
    page = Headless(f"samples=300&changes=100:nudge=9x2;200:lesion=8&midrun={midrun}", plays=False)
    before = page.visit.settings
    assert "waits until k" in page.do("set", "5", setting="k", at=50).state["notices"][0]
    assert not any(change.neuron for change in page.visit.settings.changes)
    page.do("set", "7", setting="k", at=50).do("set", "10", setting="k", at=50)
    assert (page.visit.settings, page.state["notices"]) == (before, [])


def test_the_papers_settings_forget_the_changes_that_wait():
    page = Headless("changes=100:nudge=9x2", plays=False).do("set", "5", setting="k").do("reset")
    assert page.do("set", "12", setting="k").visit.settings == Settings(k=12)


def test_taking_back_new_neurons_takes_their_nudges_along():
    page = Headless("changes=50:k=12;100:nudge=12x2", plays=False).do("unchange", index=0)
    assert page.visit.settings == Settings()
    assert "neuron 12 × 2" in page.state["notices"][0]


@pytest.mark.parametrize("seed", range(2))
def test_after_a_winner_is_removed_the_run_goes_on_until_it_has_a_successor(seed):
    page = Headless(f"seed={seed}&plots=norms")
    variances = page.visit.trace.present_variances[-1]
    page.do("meddle", str(variances.argmax() + 1), at=10_000)
    assert page.visit.trace.active_neurons[-1] == 4
    assert page.state["cue"]["play"]


def test_removing_a_spare_neuron_leaves_the_runs_length_alone():
    page = Headless("plots=norms")
    page.do("meddle", str(page.visit.trace.present_variances[-1].argmin() + 1), at=5000)
    assert page.visit.settings.samples == 10_000


def test_the_step_limit_is_searched_for_once_and_offered_only_for_its_run(monkeypatch):
    searches = []
    monkeypatch.setattr(dashboard, "helpful_limit", lambda *given: searches.append(given) or 0.5)
    page = Headless("samples=500&changes=100:nudge=3x100").do("plots", "norms")
    assert (len(searches), page.state["controls"]["limit"]) == (1, 0.5)
    assert page.do("view", "figures").do("reset").state["controls"]["limit"] is None


def test_a_pinned_run_that_starts_differently_is_named_and_one_click_makes_it_fair():
    page = Headless("samples=50&plots=norms").do("pin").do("set", "0.5", setting="gamma")
    assert not page.state["controls"]["unfair"]
    assert "start differently" in page.do("set", "3", setting="gamma").state["controls"]["unfair"]
    controls = page.do("start-alike").state["controls"]
    assert (controls["unfair"], controls["pinned"]) == ("", "Pinned: γ = 1. Now: γ = 3.")
    now, pinned = (simulate(run.settings) for run in (page.visit.run, page.visit.pinned))
    np.testing.assert_allclose(now.weight_norms[0], pinned.weight_norms[0])
    np.testing.assert_allclose(now.learning_rates[0], pinned.learning_rates[0])


@pytest.mark.parametrize(
    ("query", "named"), [("changes=400:nudge=3x0.1", "covariance"), ("rate=1", "rate")]
)
def test_a_setting_that_a_note_names_is_not_left_folded_away(query, named):
    page = Headless(f"samples=500&{query}&plots=norms")
    assert named in " ".join(page.visit.trace.warnings)
    assert named in page.state["controls"]["surfaced"]
