"""Clocks and counters are known by their values, and signals that resemble them are not."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hebb_core.data.clocks import find_clocks

seeded = settings(derandomize=True, deadline=None, max_examples=30)
generators = st.integers(0, 10**6).map(np.random.default_rng)
lengths = st.integers(200, 1500)

CLOCKS = {
    "even": lambda rng, t: t,
    "counting down": lambda rng, t: -t,
    "jittered steps": lambda rng, t: np.cumsum(rng.uniform(0.6, 1.4, len(t))),
    "jittered readings": lambda rng, t: t + rng.normal(0, 0.15, len(t)),
    "rounded": lambda rng, t: np.round(t / rng.uniform(5, 100), 2),
    "too coarse to change in each row": lambda rng, t: np.round(t / rng.uniform(11, 40), 1),
    "lost frames": lambda rng, t: np.cumsum(rng.geometric(0.9, len(t))),
    "pauses": lambda rng, t: t + 100 * (t // 10),
    "restarting": lambda rng, t: t % rng.integers(5, 100) + rng.normal(0, 0.03, len(t)),
    "trials of any length": lambda rng, t: np.hstack([t[:n] for n in rng.integers(8, 60, 20)]),
    "in packets": lambda rng, t: np.cumsum(rng.choice([0, 0, 0, 1, 6, 7, 7, 8], len(t))),
    "in large packets": lambda rng, t: np.cumsum(np.where(t % 16, 0.1, rng.normal(60, 4, len(t)))),
    "the trial's number": lambda rng, t: t // rng.integers(2, 15),
}
SIGNALS = {
    "a noisy drift": lambda rng, t: t + rng.normal(0, rng.uniform(0.7, 50), len(t)),
    "a drifting walk": lambda rng, t: np.cumsum(rng.normal(rng.uniform(0, 1.5), 1, len(t))),
    "bleaching": lambda rng, t: np.round(1000 * np.exp(-t / len(t) * rng.uniform(0.3, 3)), 2),
    "distance run": lambda rng, t: np.cumsum(1 + 0.3 * np.sin(t / rng.uniform(3, 30))),
    "a slow wave": lambda rng, t: np.sin(t / len(t) * rng.uniform(1, 20)),
    "a neuron that charges and fires": lambda rng, t: 1 - np.exp(-(t % 15) / 15),
    "sorted heights": lambda rng, t: np.sort(rng.normal(170, 9, len(t))),
    "sorted ages": lambda rng, t: np.sort(rng.integers(18, 80, len(t))),
    "sorted and uniform": lambda rng, t: np.sort(rng.random(len(t))),
    "rare events so far": lambda rng, t: np.cumsum((rng.random(len(t)) < 0.3) * rng.random(len(t))),
    "sorted classes": lambda rng, t: t * 3 // len(t),
    "spike counts": lambda rng, t: rng.poisson(rng.uniform(0.05, 5), len(t)),
}


def is_clock(column):
    return find_clocks([column, np.zeros(len(column))]) == [0]


@pytest.mark.slow
@pytest.mark.parametrize("kind", [*CLOCKS, *SIGNALS])
@seeded
@given(
    rng=generators,
    rows=lengths,
    unit=st.sampled_from([1e-3, 0.15, 1, 1e6]),
    origin=st.sampled_from([0, -7.3, 1.7e9]),
)
def test_a_clock_is_told_from_a_signal_in_any_unit_and_from_any_origin(
    kind, rng, rows, unit, origin
):
    column = (CLOCKS | SIGNALS)[kind](rng, np.arange(rows)) * float(unit) + origin
    assert is_clock(column) == (kind in CLOCKS)


def test_a_short_sorted_measurement_is_seldom_mistaken():
    rng = np.random.default_rng(0)
    columns = (np.sort(rng.normal(size=rng.integers(3, 40))) for _ in range(1000))
    assert sum(map(is_clock, columns)) <= 5


def test_a_biased_random_walk_is_no_clock_though_all_its_steps_are_equal():
    rng = np.random.default_rng(0)
    for bias in (0.85, 0.9, 0.95):
        assert not is_clock(np.cumsum(rng.choice([1.0, -1.0], 500, p=[bias, 1 - bias])))


def test_packets_of_any_size_at_exactly_even_times_are_a_clock():
    sizes = np.random.default_rng(0).integers(1, 6, 200)
    assert is_clock(np.repeat(np.arange(200) * 10.0, sizes))


def test_a_clock_may_have_missing_cells():
    assert is_clock(np.where(np.arange(50) % 9 == 4, np.nan, np.arange(50) * 0.2))


def test_a_number_that_steps_up_where_a_clock_restarts_counts_trials():
    sizes = [30, 12, 21]
    time, trial = np.hstack([np.arange(n) / 10 for n in sizes]), np.repeat([1.0, 2, 3], sizes)
    signal = np.random.default_rng(0).normal(size=len(time))
    assert find_clocks([trial, signal, time]) == [0, 2]
    assert find_clocks([trial, signal]) == []


def test_where_every_signal_rises_steadily_only_the_exact_clock_is_one():
    growth = np.cumsum(np.random.default_rng(0).uniform(0.8, 1.2, (6, 40)), axis=1)
    assert find_clocks(growth) == []
    assert find_clocks([*growth, np.arange(40) / 4]) == [6]
