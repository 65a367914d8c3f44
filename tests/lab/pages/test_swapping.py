"""Choosing Live's plots, and keeping the choice in the link."""

from urllib.parse import parse_qsl

import pytest

from hebb_lab.pages.live import MOST_PLOTS
from hebb_lab.views import LIVE, VIEWS
from tests.lab.headless import Headless

USUAL = [view.name for view in LIVE]
SHORT = "samples=50&"


def board(lab):
    return lab.state["layout"]["board"]


def linked(lab):
    return dict(parse_qsl(lab.state["query"])).get("plots")


def offered(lab):
    return {name for group in lab.state["layout"]["swaps"]["groups"].values() for name in group}


def test_the_usual_eight_are_left_out_of_the_link():
    lab = Headless(SHORT)
    assert (board(lab), linked(lab)) == (USUAL, None)
    assert linked(lab.do("plots", value=",".join(USUAL))) is None


def test_a_chosen_board_goes_in_the_link_and_outlasts_a_visit_to_another_tab():
    chosen = ["cost", *USUAL[1:]]
    lab = Headless(SHORT).do("plots", value=",".join(chosen))
    assert board(Headless(lab.state["query"])) == chosen
    assert board(lab.do("view", value="lessons").do("view", value="live")) == chosen
    assert (board(lab.do("plots", value="")), linked(lab)) == (USUAL, None)


@pytest.mark.slow
def test_the_longest_board_fits_in_a_link():
    longest = sorted(VIEWS, key=len)[-MOST_PLOTS:]
    lab = Headless(f"{SHORT}plots={','.join(longest)}")
    assert (board(lab), lab.state["notices"]) == (longest, [])


@pytest.mark.parametrize(
    ("plots", "reason"), [("cost,pie", "pie"), (",".join(list(VIEWS)[:13]), "12 plots at most")]
)
def test_a_board_that_cannot_be_is_refused_and_loses_nothing(plots, reason):
    lab = Headless(f"{SHORT}gamma=2&plots={plots}")
    assert (board(lab), lab.dashboard.visit.settings.gamma) == (USUAL, 2)
    assert reason in lab.state["notices"][0]
    lab = Headless(f"{SHORT}plots=cost").do("plots", value=plots)
    assert board(lab) == ["cost"]
    assert reason in lab.state["notices"][0]


@pytest.mark.parametrize(("n", "clouds"), [(2, True), (3, True), (4, False)])
def test_two_or_three_inputs_bring_the_clouds(n, clouds):
    lab = Headless(f"{SHORT}n={n}&eigenvalues=7,2")
    assert board(lab) == ["cloud", "output_cloud"] * clouds + USUAL


def test_a_pinned_run_stands_beside_a_chosen_plot_that_cannot_show_it_behind():
    lab = Headless(f"{SHORT}plots=similarities,cost").do("pin")
    assert board(lab) == ["similarities", "pinned_similarities", "cost"]


def test_pictures_are_offered_only_for_pictures():
    assert offered(Headless(f"{SHORT}data=digits")) == VIEWS.keys() - {"plane"}
    assert VIEWS.keys() - offered(Headless(SHORT)) == {
        "fields",
        "components",
        "reconstruction",
        "plane",
    }
