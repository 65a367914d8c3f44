"""A refusal, or a notice that has become untrue, does not stay on screen."""

import numpy as np
import pytest

from hebb_core import prepare
from hebb_lab.visit.run import Run
from tests.lab.headless import Headless


@pytest.mark.parametrize(
    ("query", "name", "bad", "good"),
    [
        ("view=sample", "sample", ["0", "many"], "3"),
        ("", "meddle", ["11", "3x101"], "3"),
        ("", "plots", ["none-such", "nor-this"], "norms"),
    ],
)
def test_only_the_latest_refusal_shows_and_it_goes_with_a_good_value(query, name, bad, good):
    page = Headless(f"samples=50&gama=1&{query}")
    (from_the_link,) = page.state["notices"]
    for text in bad:
        assert len(page.do(name, text).state["notices"]) == 2
    assert page.do(name, good).state["notices"] == [from_the_link]


def test_the_call_for_a_file_goes_once_there_is_one():
    page = Headless("samples=50&data=file")
    assert "needs a file" in page.do("pin").state["notices"][0]
    table = prepare(np.random.default_rng(0).normal(size=(20, 3)))
    page.visit.show(Run(page.visit.settings, table, uploaded=True))
    assert page.do("pin").state["notices"] == []


@pytest.mark.parametrize("view", ["figures", "map"])
def test_on_a_tab_with_no_playhead_a_slider_sets_the_whole_run(view):
    page = Headless("samples=50&midrun=1&at=50")
    page.do("view", view).do("set", "2", setting="beta", at=50)
    page.do("set", "0.3", setting="noise", at=50)
    assert (page.visit.settings.samples, page.visit.settings.noise) == (50, 0.3)
    assert not page.state["controls"]["midrun"]
    assert page.do("view", "live").state["controls"]["midrun"]
