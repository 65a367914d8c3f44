"""The PCA network starts slowly on a bursty table, and on no other input."""

from dataclasses import replace

import numpy as np
import pytest
from sklearn import datasets

from hebb_core import Change, Settings, inside_sample, prepare, simulate
from hebb_lab.tables import BUILT_IN, built_in
from tests.benchmarks.stability import bursty_tables, outcomes

TABLES = bursty_tables(0)
EVENTS = TABLES["sparse events"]


def test_bursty_tables_seldom_lose_a_run_where_the_usual_start_loses_most():
    """A quick guard. tests/benchmarks/stability.py --bursty measures the rates."""

    def lost(tables):
        return np.mean([np.isinf(outcomes(table, "pca", range(5), 2000)) for table in tables])

    bursty = [table for table in TABLES.values() if table.burst]
    assert lost(bursty) <= 0.05
    assert lost(replace(table, burst=0.0) for table in bursty) > 0.5


def test_with_fewer_columns_than_neurons_smaller_bursts_count():
    """The spare neurons' D hardly grows, so the danger lasts."""
    table = prepare(np.random.default_rng(0).standard_t(4, (2000, 6)))
    assert 0 < table.burst < 1000
    assert not np.isinf(outcomes(table, "pca", range(10), 500)).any()


@pytest.mark.slow
@pytest.mark.parametrize("standardise", [False, True])
def test_built_in_and_textbook_tables_are_not_bursty(standardise):
    tables = [built_in(name, standardise) for name in BUILT_IN]
    for name in ("iris", "wine", "breast_cancer", "diabetes", "digits"):
        tables.append(prepare(getattr(datasets, f"load_{name}")().data, standardise=standardise))
    assert not any(table.burst for table in tables)


@pytest.mark.parametrize(
    "values",
    [{"network": "adaptive"}, {"network": "whitening"}, {"gamma": 0}, {"k": 1}],
    ids=str,
)
def test_a_network_that_needs_no_slower_start_keeps_its_run_bit_for_bit(values):
    settings = Settings(**{"network": "pca", "samples": 200, **values})
    now, usual = (simulate(settings, data=t) for t in (EVENTS, replace(EVENTS, burst=0.0)))
    np.testing.assert_array_equal(now.weights.w_yx, usual.weights.w_yx)


def test_one_sample_follows_the_run_from_its_start_and_past_added_neurons():
    settings = Settings(network="pca", k=3, samples=30, changes=[Change(20, "k", 5)])
    trace = simulate(settings, data=EVENTS)
    rates = trace.learning_rates
    assert rates[0, 0] == pytest.approx(1 / (0.75 * np.sum(EVENTS.samples**2, axis=1).max()))
    assert rates[list(trace.samples).index(20), 4] == pytest.approx(rates[0, 0])
    sample = inside_sample(settings, 1, data=EVENTS)
    while sample.number < 30:
        sample = sample.next()
    np.testing.assert_allclose(sample.after.w_yx, trace.weights.w_yx, atol=1e-12)
