"""A table whose first component would mean nothing says so, and an ordinary one stays silent."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn import datasets

from hebb_core import prepare, simulate

seeded = settings(derandomize=True, deadline=None, max_examples=40)
generators = st.integers(0, 10**6).map(np.random.default_rng)
shapes = st.tuples(st.integers(60, 400), st.integers(3, 20))


@pytest.mark.slow
@seeded
@given(generators, shapes, st.booleans())
def test_signals_and_spike_counts_get_no_caution(rng, shape, counts):
    sizes = rng.uniform(1, 2, shape[1])
    raw = rng.poisson(sizes, shape) if counts else rng.normal(0, sizes, shape)
    assert prepare(raw).cautions == ()


@seeded
@given(generators, shapes, st.booleans())
def test_a_row_that_holds_most_of_the_variance_is_named_by_its_place_in_the_data(
    rng, shape, scaled
):
    raw, row = rng.normal(size=shape), rng.integers(1, shape[0])
    raw[row], raw[0, 0] = 100, np.nan
    (caution,) = prepare(raw, standardise=scaled).cautions
    assert caution.startswith(f"Row {row + 1} holds")


@seeded
@given(generators, shapes, st.sampled_from(["units", "identifier", "only rises"]))
def test_a_column_that_holds_most_of_the_variance_is_named_with_fitting_advice(rng, shape, kind):
    raw, column = rng.normal(size=shape), rng.integers(shape[1])
    raw[:, column] = {
        "units": rng.normal(0, 8, shape[0]),
        "identifier": rng.integers(10**6, 10**7, shape[0]),
        "only rises": np.cumsum(rng.exponential(size=shape[0])),
    }[kind]
    (caution,) = prepare(raw).cautions
    share = raw.var(axis=0)[column] / raw.var(axis=0).sum()
    assert caution.startswith(f"Column 'column {column + 1}' holds {share:.1%}")
    assert kind in caution and ("Leave it out" in caution) == (kind != "units")


@seeded
@given(generators, shapes, st.sampled_from([(0, 1), (-1, 1), (1, 2, 3), (0, 45, 90, 135)]))
def test_class_labels_get_a_caution_wherever_they_stand(rng, shape, classes):
    raw, column = rng.normal(size=shape), rng.integers(shape[1])
    raw[:, column] = rng.choice(classes, shape[0])
    assert f"class labels: 'column {column + 1}'." in prepare(raw).cautions[0]


@pytest.mark.parametrize("name", ["iris", "wine", "digits", "breast_cancer"])
def test_in_public_tables_the_class_alone_looks_like_labels(name):
    raw, classes = getattr(datasets, f"load_{name}")(return_X_y=True)
    (caution,) = prepare(np.column_stack([raw, classes]), standardise=True).cautions
    assert f"class labels: 'column {raw.shape[1] + 1}'." in caution


def test_cautions_reach_the_summary_of_a_run():
    neurons_by_time = np.random.default_rng(0).normal(size=(12, 90))
    assert "transpose" in simulate(data=neurons_by_time, samples=10).summary()["warnings"][0]
