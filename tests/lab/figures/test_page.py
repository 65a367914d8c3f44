"""The words beside a figure are those of what it draws."""

import numpy as np
import pytest

from hebb_core import Settings, figure_1, figure_2, figure_3, simulate
from hebb_core.experiments.figures import GAMMAS
from hebb_lab.figures import as_html, draw
from hebb_lab.views.parts.curve_facts import caption
from tests.lab.headless import Headless


def shown(lab):
    return lab.dashboard.page.layout()


@pytest.mark.slow
@pytest.mark.parametrize("number", [1, 2, 3])
def test_no_figure_draws_a_forecast_so_none_names_one(number):
    query = f"alpha=4.5&n=8&samples=50&forecast=1e30&view=figures&figure={number}"
    layout = shown(Headless(query))
    assert "α = 4.5" in layout.html
    assert "forecast" not in layout.html
    assert "forecast" in layout.ignored
    for plot in layout.board:
        assert "forecast" not in str(plot.drawing.origin)
        assert plot.drawing.origin["moment"] == f"Fig. {number}" + ", 50 samples" * (number > 1)


@pytest.mark.slow
def test_a_saved_figure_names_no_forecast():
    page = as_html(figure_1(Settings(alpha=4.5, forecast=1e30)))
    assert "The paper&#x27;s settings, but alpha = 4.5. " in page


def test_figure_3_gives_the_samples_that_each_run_reached():
    figure = figure_3(Settings(l=2))
    ends = [f"{trace.samples[-1]:,} samples" for trace in figure.traces]
    assert ends[0] != ends[1]
    assert f"after {ends[0]} in A and {ends[1]} in B," in draw(figure).caption


def test_figure_2_says_when_runs_are_left_out_or_learned_with_a_step_limit():
    rows = np.random.default_rng(0).normal(size=(60, 4))
    settings = Settings(k=4, l=4, samples=200, rate=0.3)
    lost = figure_2(settings.replace(step_limit="off"), data=rows, runs=2)
    assert "mean of up to 2 runs" in caption(lost)
    assert not [note for note in lost.notes if "learned again" in note]
    limited = sum(
        bool(simulate(settings, data=rows, network="pca", gamma=gamma, seed=seed).step_limit)
        for gamma in GAMMAS
        for seed in range(2)
    )
    notes = figure_2(settings, data=rows, runs=2).notes
    assert [note for note in notes if f"include {limited} runs of 6" in note]


@pytest.mark.slow
def test_with_mid_run_changes_on_figure_1_follows_the_slider_and_the_run_keeps_its_length():
    lab = Headless("view=figures&midrun=1&changes=5000:alpha=2")
    assert "5,000" not in shown(lab).html
    lab.do("set", "5.5", setting="alpha", at=10_000)
    assert lab.visit.settings == Settings(alpha=5.5)
    assert "2 of 64" in shown(lab).board[1].drawing.readouts[0]
