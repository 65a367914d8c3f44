"""The sandbox, through a whole dashboard but with no browser."""

from urllib.parse import parse_qsl

import numpy as np
import pytest

from hebb_core import Change, Settings, simulate
from hebb_core.settings import MAX_CHANGES
from hebb_core.settings.notation import spell
from hebb_lab.visit import play
from hebb_lab.visit.run import Run
from tests.lab.headless import Headless


def drag(page, at, setting, value, index=0):
    return page.do("set", str(value), setting=setting, index=index, at=at, playhead=at)


def link_of(page):
    return dict(parse_qsl(page.state["query"]))


def test_it_opens_playing_with_three_plots_and_a_short_link():
    page = Headless("view=sandbox")
    assert page.state["layout"]["board"] == ["plane", "output_cloud", "norms"]
    assert (page.state["cue"], page.state["notices"]) == ({"at": 0, "play": True}, [])
    assert link_of(page) == {"v": "1", "network": "adaptive", "view": "sandbox"}
    assert set(np.diff(page.visit.trace.samples)) == {10}


def test_a_visit_leaves_lives_run_as_it_was_even_after_a_reload():
    page = Headless("samples=300&gamma=0.5&pin.samples=300&midrun=1")
    run, pinned = page.visit.run, page.visit.pinned
    drag(page.do("view", "sandbox", playhead=120), 500, "turn", 30)
    reloaded = Headless(page.state["query"])
    assert reloaded.visit.run == page.visit.run != run
    for each in (page, reloaded):
        each.do("view", "live", playhead=700)
        assert (each.visit.run, each.visit.pinned, each.visit.midrun) == (run, pinned, True)
    assert page.state["cue"]["at"] == 120
    page.do("view", "sandbox")
    assert (page.visit.settings.changes, page.state["cue"]["at"]) == (
        (Change(500, "turn", 30),),
        700,
    )


def test_its_run_is_the_librarys_and_opens_in_live():
    page = drag(Headless("view=sandbox"), 600, "eigenvalues", 0.4, index=1)
    expected = simulate(play.START.replace(changes=[Change(600, "eigenvalues", (7, 0.4))]))
    np.testing.assert_allclose(page.visit.trace.filters[-1], expected.filters[-1], atol=1e-6)
    page.do("open-in-live", playhead=900)
    assert (page.state["layout"]["view"], page.state["cue"]["at"]) == ("live", 900)
    assert Headless(page.state["query"]).visit.run == Run(expected.settings)


def test_a_drag_leaves_the_past_as_it_was_and_undoes_what_came_later():
    page = drag(Headless("view=sandbox"), 2000, "alpha", 3)
    before = page.visit.trace
    after = drag(page, 1000, "turn", -45).visit.trace
    assert after.settings.changes == (Change(1000, "turn", -45),)
    np.testing.assert_array_equal(after.weight_norms[:100], before.weight_norms[:100])


def test_the_run_goes_on_ahead_of_the_playhead_and_the_past_comes_back_in_full():
    page = Headless("view=sandbox&at=20500")
    first = page.visit.trace
    for playhead in (23_000, 0):
        samples = page.do("go-on", playhead=playhead).visit.trace.samples.tolist()
        assert set(range(playhead, playhead + 3001, 10)) <= set(samples)
        assert len(samples) < 500
    shared, here, there = np.intersect1d(samples, first.samples, return_indices=True)
    assert len(shared) > 10
    np.testing.assert_allclose(page.visit.trace.filters[here], first.filters[there], atol=1e-5)


def test_another_number_of_neurons_starts_again_with_the_same_cloud():
    page = drag(drag(Headless("view=sandbox"), 500, "turn", 30), 900, "k", 8)
    assert (page.visit.settings, page.state["cue"]["at"]) == (play.START.replace(turn=30, k=8), 0)
    page.do("meddle", "3", at=200).do("start-again", playhead=300)
    assert page.visit.settings == play.START.replace(turn=30, k=8)


def test_another_network_starts_again_and_so_does_gamma_in_pca():
    page = Headless("view=sandbox&gamma=0", plays=False)
    drag(drag(drag(page, 500, "alpha", 3), 900, "network", "pca"), 700, "gamma", 2)
    assert page.visit.settings == play.START.replace(network="pca", alpha=3, gamma=2)


def test_sixty_drags_meet_no_limit():
    page = Headless("view=sandbox", plays=False)
    for number in range(1, 61):
        drag(page, 3000 * number, "turn", number)
    assert (len(page.visit.settings.changes), page.state["notices"]) == (60, [])
    assert page.state["layout"]["endless"]


def test_a_full_run_stays_and_starts_again_with_the_same_cloud():
    changes = tuple(Change(10 * n, "turn", n) for n in range(1, MAX_CHANGES + 1))
    page = drag(Headless(f"view=sandbox&changes={spell(changes)}", plays=False), 2000, "alpha", 2)
    assert (page.state["notices"], page.visit.settings.changes) == ([play.FULL], changes)
    page.do("start-again", playhead=2000)
    assert (page.state["notices"], page.visit.settings) == ([], play.START.replace(turn=120))

    page = Headless("view=sandbox&at=199500", plays=False).do("go-on", playhead=199_500)
    assert (page.state["notices"], page.state["layout"]["endless"]) == ([play.FULL], False)


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("turn=left", "turn must be a number"),
        ("n=64", "does not change n"),
        ("forecast=1e30", "does not change forecast"),
        ("eigenvalues=7,6,5", "do not fit"),
        ("eigenvalues=7", "two eigenvalues"),
        ("eigenvalues=20,2", "from 0.1 to 10"),
        ("changes=9000:alpha=9", "from 0.5 to 6"),
        ("changes=100:memory=none", "does not change memory"),
        ("data=digits", "the sandbox's data"),
        ("why=perhaps", "why"),
    ],
)
def test_a_bad_value_in_a_link_is_named_and_the_rest_applies(query, cause):
    page = Headless(f"view=sandbox&gamma=2&{query}", plays=False)
    (notice,) = page.state["notices"]
    assert cause in notice
    assert page.visit.run == Run(play.START.replace(gamma=2))


def test_back_and_forward_keep_the_two_runs_apart():
    page = Headless("samples=50&gamma=2", plays=False)
    live = page.state["query"]
    sandbox = drag(page.do("view", "sandbox"), 100, "alpha", 3).state["query"]
    assert page.do("open", live).visit.settings == Settings(samples=50, gamma=2)
    assert page.do("open", sandbox).state["query"] == sandbox


def test_the_budget_can_be_shown_and_stays_in_the_link():
    page = Headless("view=sandbox").do("why", "true")
    assert "budget" in Headless(page.state["query"]).state["layout"]["board"]
    assert "why" not in link_of(page.do("why", "false"))
