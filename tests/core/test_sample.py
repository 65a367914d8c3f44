from dataclasses import fields, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import settings as examples
from hypothesis import strategies as st

from hebb_core import Change, Settings, UnstableError, inside_sample, prepare, simulate
from hebb_core.experiments.sample.plasticity import pathway_updates
from hebb_core.experiments.sample.settling import settle

NETWORKS = ("pca", "adaptive", "whitening")
SMALL = Settings(n=8, k=5, l=4, samples=60)
CHANGES = (
    Change(10, "gamma", 0.3),
    Change(20, "k", 7),
    Change(20, "lesion", 2),
    Change(30, "l", 6),
    Change(35, "eigenvalues", (3, 5)),
    Change(40, "memory", 50),
    Change(45, "l", 3),
    Change(50, "alpha", 2),
)


def assert_same_weights(ours, theirs):
    for field in fields(ours):
        np.testing.assert_allclose(
            getattr(ours, field.name), getattr(theirs, field.name), rtol=1e-8, atol=1e-11
        )


@examples(derandomize=True, deadline=None, max_examples=40)
@given(
    network=st.sampled_from(NETWORKS),
    gamma=st.sampled_from([0, 0.5, 2]),
    rho=st.sampled_from([0, 1]),
    memory=st.sampled_from([None, 200]),
    number=st.integers(1, 60),
    seed=st.integers(0, 99),
)
def test_the_weights_after_are_those_of_the_run_one_sample_later(number, **values):
    run = SMALL.replace(**values)
    assert_same_weights(inside_sample(run, number).after, simulate(run, samples=number).weights)


@pytest.mark.slow
@pytest.mark.parametrize("network", NETWORKS)
def test_stepping_through_changes_follows_the_run(network):
    run = SMALL.replace(network=network, rho=0.5, changes=CHANGES)
    trace, sample = simulate(run), inside_sample(run)
    for frame, seen in enumerate(trace.samples):
        while sample.number <= seen:
            sample = sample.next()
        for each in (sample, inside_sample(run, seen + 1)):
            np.testing.assert_allclose(each.before.norms, trace.weight_norms[frame], atol=1e-9)
            np.testing.assert_allclose(each.y, trace.filters[frame] @ each.x, atol=1e-4)
    assert sample.number == 61
    for name in ("w_yx", "w_yy", "w_yz", "w_zy", "w_zz"):
        ours, theirs = getattr(sample.before, name), getattr(trace.weights, name)
        np.testing.assert_allclose(ours, theirs, atol=1e-9)


def test_a_table_is_followed_into_its_next_pass():
    table = prepare(np.random.default_rng(0).normal(size=(25, 6)) * [5, 4, 3, 1, 1, 1])
    sample = inside_sample(SMALL, 25, data=table).next()
    assert (table.samples == sample.x).all(axis=1).any()
    assert_same_weights(sample.after, simulate(SMALL, data=table, samples=26).weights)


@pytest.mark.parametrize("network", NETWORKS)
def test_each_synapse_learns_from_its_own_numbers_alone(network):
    sample = inside_sample(SMALL.replace(network=network, rho=1, memory=100), 30)
    rng = np.random.default_rng(1)
    for name, pathway in sample.updates.items():
        for i, j in np.argwhere(pathway.exists):
            own = pathway.synapse(i, j)
            big_d = own.keep * own.big_d_before + own.d
            assert own.big_d_after == pytest.approx(big_d)
            assert own.hebbian == pytest.approx(own.c * own.post * own.pre / big_d)
            assert own.decay == pytest.approx(-own.d * own.w_before / big_d)
            assert own.w_after == getattr(sample.after, name)[i, j]

            # Scramble everything but the two neurons and this one weight.
            activity = {key: rng.normal(size=len(getattr(sample, key))) for key in "xyz"}
            activity[name[2]][i], activity[name[3]][j] = own.post, own.pre
            others = {key: rng.uniform(1, 2, v.shape) for key, v in vars(sample.before).items()}
            others[name][i, j], others[f"d_{name[2]}"][i] = own.w_before, own.big_d_before
            again = pathway_updates(sample.epoch, replace(sample.before, **others), **activity)
            assert again[name].synapse(i, j) == own


@pytest.mark.parametrize(
    ("network", "hebbian", "anti_hebbian"),
    [
        ("pca", {"w_yx"}, {"w_yy"}),
        ("adaptive", {"w_yx", "w_zy"}, {"w_yy", "w_yz", "w_zz"}),
        ("whitening", {"w_yx", "w_zy"}, {"w_yy", "w_yz"}),
    ],
)
def test_pathways_are_hebbian_or_anti_hebbian_as_in_the_paper(network, hebbian, anti_hebbian):
    updates = inside_sample(SMALL.replace(network=network), 5).updates
    kinds = {name: each.anti_hebbian for name, each in updates.items() if each.exists.any()}
    assert kinds == dict.fromkeys(hebbian, False) | dict.fromkeys(anti_hebbian, True)


def test_absent_neurons_have_no_activity_and_no_synapses():
    sample = inside_sample(SMALL.replace(changes=CHANGES), 25)
    assert sample.epoch.principal.tolist() == [True, False, *[True] * 5]
    assert not sample.settle().y[:, 1].any()
    assert not sample.settle().z[:, 4:].any()
    for name, i, j in (("w_yx", 1, 0), ("w_zy", 5, 0), ("w_yy", 0, 0)):
        with pytest.raises(ValueError, match="there is no synapse"):
            sample.updates[name].synapse(i, j)


@pytest.mark.parametrize("network", NETWORKS)
def test_the_iterates_follow_the_papers_dynamics_to_the_fixed_point(network):
    sample = inside_sample(Settings(network=network), 500)
    settling, w = sample.settle(0.05), sample.before
    y, z = np.zeros_like(sample.y), np.zeros_like(sample.z)
    for cycle in range(20):
        np.testing.assert_allclose(np.r_[settling.y[cycle], settling.z[cycle]], np.r_[y, z])
        y, z = (
            0.95 * y + 0.05 * (w.w_yx @ sample.x - w.w_yz @ z - w.w_yy @ y),
            0.95 * z + 0.05 * (w.w_zy @ y - w.w_zz @ z),
        )
    assert (settling.converged, settling.eta, settling.note) == (True, 0.05, "")
    assert settling.residual[0] == pytest.approx(1)
    assert settling.residual[-1] < 1e-3
    np.testing.assert_allclose(settling.y[-1], sample.y, atol=0.01)


def test_too_large_an_eta_diverges_or_is_lowered_and_either_is_said():
    sample = inside_sample(Settings(), 500)
    limit = sample.settle().largest_eta
    assert sample.settle(0.9 * limit, lower=False).converged
    wild, tamed = sample.settle(1.1 * limit, lower=False), sample.settle(1.1 * limit)
    assert not wild.converged
    assert "overshoots" in wild.note
    assert np.isfinite(wild.residual).all()
    assert wild.residual[-1] > 1e6
    assert tamed.converged
    assert f"lowered to {tamed.eta:g}" in tamed.note


def test_too_small_an_eta_is_said_to_be_slow():
    settling = inside_sample(Settings(), 500).settle(1e-4)
    assert not settling.converged
    assert "still not settled" in settling.note


def test_no_eta_helps_an_unstable_fixed_point():
    settling = settle(np.array([[1.0, 2], [2, 1]]), np.array([1.0, 0]), 2, 0.1, lower=True)
    assert (settling.converged, settling.largest_eta) == (False, 0)
    assert "whatever η" in settling.note


def test_an_unstable_run_can_be_followed_up_to_its_first_unstable_sample():
    run = SMALL.replace(network="pca", changes=[Change(20, "gamma", 100)])
    sample = inside_sample(run, 21)
    while sample.stable and sample.number < 60:
        sample = sample.next()
    assert not inside_sample(run, sample.number).stable
    with pytest.raises(UnstableError, match=f"at sample {sample.number},"):
        inside_sample(run, 61)


def test_zero_input_settles_at_once():
    settling = inside_sample(SMALL.replace(eigenvalues=[0], noise=0), 3).settle()
    assert settling.converged
    assert not settling.residual.any()


def test_bad_numbers_are_refused_by_name():
    for number in (0, 62, 1.5):
        with pytest.raises(ValueError, match="number must be a whole number from 1 to 61"):
            inside_sample(SMALL, number)
    with pytest.raises(ValueError, match="eta must be"):
        inside_sample(SMALL).settle(0)
