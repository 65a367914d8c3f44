"""The cost, the similarities and the information, against literal computation on samples."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import settings as hypothesis
from hypothesis import strategies as st

from hebb_core import Change, paper, prepare, simulate
from hebb_core.forecast.continuation import continued
from hebb_core.measures.cost import cost
from hebb_core.measures.information import POWER, information
from hebb_core.measures.similarity import mismatch, optimal_mismatch, similarities
from hebb_core.network_kinds import KINDS, kind_of
from hebb_core.trace import joined

NETWORKS = list(KINDS)


def random_table(seed, columns):
    rng = np.random.default_rng(seed)
    return prepare(rng.standard_normal((40, columns)) * rng.uniform(0.3, 1, columns))


def answers(trace):
    """X, Y and Z for every row of the run's table, whose covariance is exactly the input's."""
    rows = trace.data.samples
    y, z = zip(*(paper.fixed_point(trace.weights, x) for x in rows), strict=True)
    return rows.T, np.array(y).T, np.array(z).T


def assert_is_the_objective_on_all_rows(trace):
    x, y, z = answers(trace)
    settings = trace.stages[-1].epoch.settings
    literal = kind_of(settings).objective(x, y, z, settings)
    found = {name: course.values[-1] for name, course in cost(trace).terms.items()}
    expected = {name: value / x.shape[1] ** 2 for name, value in literal.items()}
    assert found == pytest.approx(expected, rel=1e-4, abs=1e-4)
    share = np.sum((x.T @ x - y.T @ y) ** 2) / np.sum((x.T @ x) ** 2)
    assert mismatch(trace)[-1] == pytest.approx(share, rel=1e-4, abs=1e-5)


@hypothesis(derandomize=True, deadline=None, max_examples=30)
@given(
    network=st.sampled_from(NETWORKS),
    seed=st.integers(0, 99),
    columns=st.integers(2, 9),
    k=st.integers(1, 6),
    l=st.integers(1, 5),
    gamma=st.floats(0, 2),
    rho=st.sampled_from([0, 0.5]),
    samples=st.integers(1, 200),
)
def test_the_cost_is_the_papers_objective_on_every_sample(seed, columns, **settings):
    assert_is_the_objective_on_all_rows(simulate(data=random_table(seed, columns), **settings))


def test_the_cost_follows_timed_changes_and_lesions():
    changes = [Change(50, "gamma", 2.0), Change(80, "lesion", 2), Change(90, "alpha", 2.0)]
    trace = simulate(data=random_table(0, 6), k=3, l=3, gamma=0, samples=120, changes=changes)
    assert_is_the_objective_on_all_rows(trace)
    correlation = cost(trace).terms["correlation"].values
    assert np.array_equal(correlation > 0, trace.samples >= 50)


def test_the_cost_needs_no_symmetry_in_the_weights():
    def lopsided(w, x, y, z, settings):
        new = paper.adaptive_update(w, x, y, z, settings)
        return new.replace(w_yy=np.tril(new.w_yy), w_zz=np.triu(new.w_zz), w_zy=0.99 * new.w_zy)

    trace = simulate(data=random_table(1, 5), k=3, l=2, samples=100, rule=lopsided)
    assert_is_the_objective_on_all_rows(trace)


@pytest.mark.parametrize(
    ("network", "expected"),
    [
        ("pca", {"mismatch": 0.25}),
        (
            "adaptive",
            {
                "mismatch": 0.25,
                "output_power": 2 * (6 + 3),
                "interneuron_mismatch": -2,
                "interneuron_power": -2 * (5 + 2),
            },
        ),
        (
            "whitening",
            {
                "match": -2 * (6 + 3),
                "output_power": 2 + 2,
                "interneuron_match": 2 * (5 + 2),
                "interneuron_power": -2 * (5 + 2),
            },
        ),
    ],
)
def test_each_term_has_its_closed_form_at_the_optimum_where_learning_ends(network, expected):
    start = simulate(network=network, n=3, eigenvalues=(6, 3, 0.5), k=2, l=2, samples=1000)
    trace = joined(continued(start, 1e100))
    for name, course in cost(trace).terms.items():
        assert course.optimal[-1] == pytest.approx(expected.get(name, 0), abs=1e-9)
        assert course.values[-1] == pytest.approx(expected.get(name, 0), abs=0.01)


@hypothesis(derandomize=True, deadline=None, max_examples=15)
@given(seed=st.integers(0, 99), k=st.integers(1, 7), gamma=st.floats(0, 3))
def test_no_weights_cost_less_than_the_pca_networks_optimum(**settings):
    trace = simulate(network="pca", n=5, samples=300, **settings)
    found = cost(trace)
    assert np.all(found.total >= found.optimal_total - 1e-4)
    assert np.all(mismatch(trace) >= optimal_mismatch(trace) - 1e-6)


def test_a_rotation_of_the_output_costs_nothing_but_correlation():
    trace = simulate(network="pca", n=3, eigenvalues=(6, 2), k=2, samples=2000)
    turn = np.array([[1, -1], [1, 1]]) / np.sqrt(2)
    before, after = cost(trace).terms, cost(replace(trace, filters=turn @ trace.filters)).terms
    assert after["mismatch"].values == pytest.approx(before["mismatch"].values, rel=1e-5)
    # Turned by 45°, variances of 6 and 2 covary by 2, and that counts twice.
    assert after["correlation"].values[-1] == pytest.approx(2 * 2**2, rel=0.1)


def test_with_too_few_interneurons_there_is_no_optimum():
    assert np.isnan(cost(simulate(l=3, samples=10)).optimal_total).all()
    assert np.isfinite(cost(simulate(l=3, k=3, samples=10)).optimal_total).all()


def test_whitening_distorts_similarities_even_at_its_optimum():
    trace = simulate(network="whitening", n=2, eigenvalues=(8, 4), samples=10)
    assert optimal_mismatch(trace)[-1] == pytest.approx((6**2 + 2**2) / (8**2 + 4**2))


def test_similarities_are_dot_products_of_real_rows_and_of_the_answers_to_them():
    trace = simulate(data=random_table(2, 5), k=3, samples=200)
    shown = similarities(trace, 4)
    x = shown.samples[-1]
    y = np.array([paper.fixed_point(trace.weights, row)[0] for row in x])
    assert all((row == trace.data.samples).all(axis=1).any() for row in x)
    assert len(np.unique(x, axis=0)) == 4
    assert shown.inputs[-1] == pytest.approx(x @ x.T)
    assert shown.outputs[-1] == pytest.approx(y @ y.T, abs=1e-4)


def test_the_bits_are_the_log_determinant_for_the_outputs_at_equal_power():
    trace = simulate(data=random_table(3, 5), network="pca", k=3, samples=30)
    y = answers(trace)[1]
    signal = y @ y.T * (3 * POWER / np.sum(y**2))
    expected = np.log2(np.linalg.det(np.eye(3) + signal)) / 2
    assert information(trace).bits[-1] == pytest.approx(expected)


def test_whitening_reaches_the_bits_of_white_outputs_and_pca_those_of_its_components():
    given = {"n": 2, "eigenvalues": (18, 2), "k": 2, "l": 2}
    plain, white = (information(simulate(network=name, **given)) for name in ("pca", "whitening"))
    assert plain.pca_bits[-1] == pytest.approx(np.log2(19 * 3) / 2)
    assert plain.bits[-1] == pytest.approx(plain.pca_bits[-1], abs=0.02)
    assert white.white_bits[-1] == pytest.approx(np.log2(11))
    assert white.bits[-1] == pytest.approx(np.log2(11), abs=0.005)


@hypothesis(derandomize=True, deadline=None, max_examples=20)
@given(network=st.sampled_from(NETWORKS), k=st.integers(1, 8), alpha=st.floats(0.5, 8))
def test_no_output_beats_white_at_equal_power_and_channels(**settings):
    sent = information(simulate(n=6, samples=200, **settings))
    assert sent.powers.sum(axis=1) == pytest.approx(POWER * sent.channels)
    assert np.all(np.maximum(sent.bits, sent.pca_bits) <= sent.white_bits + 1e-9)
