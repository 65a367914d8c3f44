"""The map and the figures, through a whole dashboard but with no browser."""

import gc
import weakref

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hebb_core import Settings, prepare
from hebb_core.experiments.sweep.axes import SWEEPABLE, refusals
from hebb_lab.pages.map.spans import Span
from hebb_lab.visit import editing
from hebb_lab.visit.run import Run
from tests.core.strategies import seeded, slider_settings
from tests.lab.headless import Headless
from tests.lab.waiting import eventually

SMALL = "view=map&samples=50&x=k:1:2&y=seed:0:1"


@pytest.mark.slow
@seeded(60)
@given(slider_settings(), st.sampled_from(SWEEPABLE))
def test_every_cell_of_a_usual_axis_is_within_the_pages_limits(chosen, name):
    if name not in refusals(chosen):
        values = Span(name).values(Run(chosen))
        assert len(values) >= 2 and list(values) == sorted(set(values))
        assert all(editing.within_limits(name, value) == value for value in values)


@pytest.mark.parametrize(
    ("axis", "cause"),
    [
        ("<b>", "must be one of"),
        ("k:1", "write an axis"),
        ("k:5:2", "not from 5 to 2"),
        ("k:1:500", "from 1 to 32"),
        ("memory:none:50", "not from none"),
    ],
)
def test_a_bad_axis_in_a_link_is_named_and_the_other_applies(axis, cause):
    lab = Headless(f"view=map&samples=20&x={axis}&y=seed:0:1")
    (notice,) = lab.state["notices"]
    assert notice.startswith("The link's x") and cause in notice
    assert "x=alpha&y=seed:0:1" in lab.state["query"]


def test_an_axis_that_the_network_ignores_gives_way_and_comes_back():
    lab = Headless("view=map&samples=20&network=pca&y=seed:0:1")
    assert "The PCA network has no threshold. The map sweeps k instead." in lab.state["html"]
    lab.do("set", setting="network", value="adaptive")
    assert lab.state["controls"]["disabled"]["alpha"] == "The map sweeps this."


def test_choosing_the_other_axis_swaps_them():
    assert "x=seed:0:1&y=k:1:2" in Headless(SMALL).do("x", value="seed").state["query"]


def test_a_map_that_cannot_be_run_says_why_and_shows_no_old_one():
    lab = Headless(SMALL).do("x", value="n:2:8")
    assert "4 eigenvalues do not fit in n = 2" in lab.state["html"]
    assert lab.state["layout"]["board"] == [] and not lab.state["stale"]


@pytest.mark.parametrize("place", ["-0.1,0.5", "0.5,1.2", "nan,nan"])
def test_a_click_beside_the_cells_opens_nothing(place):
    assert Headless(SMALL).do("open-cell", value=place).state["layout"]["view"] == "map"


@pytest.mark.slow
def test_visitors_share_a_figure():
    first, second = (Headless("figure=1&k=3") for _ in range(2))
    assert first.state["cards"][0]["item"] == second.state["cards"][0]["item"]  # model ids and all


def test_a_map_of_an_upload_is_not_kept():
    lab = Headless(SMALL)
    table = prepare(np.random.default_rng(0).normal(size=(50, 6)))
    lab.dashboard.visit.show(Run(Settings(samples=50), table, uploaded=True))
    assert "map" in lab.do("retry").state["layout"]["board"]
    remains = weakref.ref(table)
    del table, lab
    eventually(lambda: gc.collect() >= 0 and remains() is None)
