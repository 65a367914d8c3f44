"""Nudges and the step limit, as the page's actions and links make them."""

import numpy as np

from hebb_core import Change, Settings, simulate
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
