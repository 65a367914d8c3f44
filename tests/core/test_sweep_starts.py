"""Runs that are compared either start alike, or are said not to."""

import numpy as np
import pytest
from hypothesis import given

from hebb_core import Settings, prepare, simulate, sweep
from hebb_core.experiments.fair_start import cautious_start, how_starts_differ
from tests.core.strategies import seeded, slider_settings

SHORT = Settings(samples=1)
GAMMAS = [0.25, 0.5, 1, 2, 3]


def gaussian(*runs):
    return [(settings, None) for settings in runs]


def test_the_sentence_names_what_differs_and_two_runs_in_their_order():
    # At γ = 3, D is 100 × 3 × √3 and the spread is 1 / (√64 × √3).
    assert how_starts_differ(gaussian(Settings(gamma=3), Settings())) == (
        "The runs start differently: learning rate 0.00192 against 0.01, "
        "weights' spread 0.0722 against 0.125."
    )
    assert how_starts_differ(gaussian(*(Settings(alpha=alpha) for alpha in (2, 1, 4)))) == (
        "The runs start differently: learning rate from 0.01 to 0.02."
    )


def test_nothing_is_said_of_equal_starts_or_of_a_difference_that_was_chosen():
    assert not how_starts_differ([])
    assert not how_starts_differ(gaussian(Settings(), Settings(gamma=0, seed=3)))
    chosen = gaussian(Settings(), Settings(rate=0.5))
    assert not how_starts_differ(chosen)
    assert cautious_start(chosen) == {"spread": 0.125}


def test_a_table_counts_toward_the_start():
    table = prepare(np.random.default_rng(0).normal(size=(50, 16)))
    assert "spread 0.125 against" in how_starts_differ([(Settings(), None), (Settings(), table)])


@pytest.mark.slow
@seeded(25)
@given(slider_settings(), slider_settings())
def test_from_the_cautious_start_two_networks_of_one_size_have_the_same_weights(one, other):
    size = {"k": 5, "l": 5, "n": 16, "seed": 0, "weight_seed": 0, "changes": (), "samples": 1}
    runs = [each.replace(**size, rate=None, spread=None) for each in (one, other)]
    start = cautious_start(gaussian(*runs))
    usual, fair = ([simulate(each, **s).weights_at(0) for each in runs] for s in ({}, start))
    assert fair[0].w_yx == pytest.approx(fair[1].w_yx)
    for weights in fair:
        assert weights.d_y[0] == pytest.approx(max(each.d_y[0] for each in usual))
        assert weights.w_yx.std() == pytest.approx(min(each.w_yx.std() for each in usual))


def test_a_sweep_has_each_runs_start_and_warns_once_that_they_differ():
    with pytest.warns(UserWarning, match="rate from 0.00192 to 0.01.*same_start=True") as warned:
        frame = sweep(SHORT, gamma=[1, 3], seed=range(2))
    assert [each.filename for each in warned] == [__file__]
    assert frame.rate.tolist() == pytest.approx([0.01] * 2 + [0.01 / 3**1.5] * 2)
    assert frame.spread.tolist() == pytest.approx([1 / 8] * 2 + [1 / 8 / 3**0.5] * 2)


def test_a_sweep_is_silent_if_its_runs_start_alike_or_as_they_were_told_to(recwarn):
    sweep(SHORT, gamma=[0, 1], seed=range(2))
    sweep(SHORT, gamma=[1, 3], rate=0.01, spread=0.1)
    assert sweep(SHORT, rate=[None, 0.5]).rate.tolist() == [0.01, 0.5]
    frame = sweep(SHORT, gamma=[1, 4], rate=[0.01, 0.02], same_start=True)
    assert (frame.rate.tolist(), set(frame.spread)) == ([0.01, 0.02] * 2, {1 / 16})
    assert not recwarn


@pytest.mark.slow
def test_the_best_gamma_is_an_artefact_and_from_any_one_start_more_is_faster():
    def medians(**values):
        runs = sweep(gamma=GAMMAS, seed=range(6), progress=False, **values)
        return runs.dropout_time.fillna(np.inf).groupby(runs.gamma).median().tolist()

    with pytest.warns(UserWarning, match="start differently"):
        assert medians() == pytest.approx([4100, 1415, 775, 1720, 2235], rel=0.05)
    assert medians(rate=0.01, spread=0.125) == pytest.approx([4100, 1415, 775, 490, 450], rel=0.05)
    cautious = medians(same_start=True, samples=60_000)
    assert cautious == pytest.approx([27_500, 8200, 4600, 2800, 2235], rel=0.05)
