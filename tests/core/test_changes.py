"""Changes in mid-run, memory, and the experiments of Section V."""

import numpy as np
import pytest

from hebb_core import Change, Settings, State, simulate, simulate_many
from hebb_core.settings.notation import parse, spell
from hebb_core.settings.timeline import frame_times

SEEDS = range(4)
NETWORKS = ["pca", "adaptive", "whitening"]


def run(changes, **values):
    return simulate(changes=parse("changes", changes), **values)


def frame(trace, sample):
    return int(np.searchsorted(trace.samples, sample))


def assert_ends_at(trace, variances):
    """These are the output eigenvalues at the end, each on an active neuron of its own."""
    assert trace.status == "ok"
    assert trace.active_neurons[-1] == trace.predicted_active[-1] == len(variances)
    found = np.linalg.eigvalsh(trace.present_covariance[-1])[::-1]
    np.testing.assert_allclose(found[: len(variances)], variances, rtol=0.2)


def optimal(network):
    return [2, 2, 2, 2] if network == "whitening" else [7, 6, 5, 4]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("network", NETWORKS)
def test_new_neurons_take_up_the_missing_components(network, seed):
    trace = run("2000:k=4", network=network, k=2, memory=1000, seed=seed)
    before = frame(trace, 2000) - 1
    assert trace.states[before].tolist() == [State.ACTIVE] * 2 + [State.ABSENT] * 2
    assert_ends_at(trace, optimal(network))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("network", NETWORKS)
def test_a_spare_neuron_takes_over_after_a_lesion(network, seed):
    values = {"noise": 0} if network == "pca" else {"memory": 1000}
    intact = simulate(network=network, seed=seed, samples=3000, **values)
    victim = int(np.argmax(np.diag(intact.present_covariance[-1])))
    trace = run(f"3000:lesion={victim + 1}", network=network, seed=seed, **values)
    assert_ends_at(trace, optimal(network))
    assert trace.states[-1, victim] == State.ABSENT
    assert trace.weight_norms[-1, victim] == 0
    woken = (trace.states[-1] == State.ACTIVE) & (intact.states[-1] != State.ACTIVE)
    assert woken.sum() == 1


@pytest.mark.parametrize("seed", SEEDS)
def test_a_new_eigenvalue_wakes_a_silent_neuron_long_before_a_dropped_one(seed):
    pca, adaptive = (
        run("5000:eigenvalues=7,6,5,4,3", network=network, noise=0, seed=seed)
        for network in ("pca", "adaptive")
    )
    assert pca.active_neurons[frame(pca, 5000) - 1] == 4
    assert pca.active_neurons[frame(pca, 6000)] == 5
    assert_ends_at(pca, [7, 6, 5, 4, 3])
    assert (adaptive.active_neurons[-1], adaptive.predicted_active[-1]) == (4, 5)
    assert np.linalg.eigvalsh(adaptive.present_covariance[-1])[-5] < 0.1


@pytest.mark.parametrize("seed", SEEDS)
def test_with_a_memory_a_dropped_neuron_grows_back_for_a_new_eigenvalue(seed):
    trace = run("5000:eigenvalues=7,6,5,4,5.5", memory=1000, seed=seed)
    assert trace.active_neurons[frame(trace, 5000)] == 4
    assert_ends_at(trace, [7, 6, 5.5, 5, 4])


@pytest.mark.parametrize("seed", SEEDS)
def test_a_late_gamma_needs_a_memory_to_cut_the_spare_neurons_off(seed):
    paper, forgetful = (run("5000:gamma=1", gamma=0, memory=m, seed=seed) for m in (None, 1000))
    assert np.sort(paper.weight_norms[-1])[-5] > 1
    assert np.sort(forgetful.weight_norms[-1])[-5] < 0.3
    assert_ends_at(forgetful, [7, 6, 5, 4])


@pytest.mark.parametrize("change", ["gamma=0", "k=12", "l=5", "lesion=2", "eigenvalues=9,3"])
def test_a_change_leaves_the_past_as_it_was(change):
    plain, changed = simulate(samples=600), run(f"400:{change}", samples=600)
    _, here, there = np.intersect1d(plain.samples, changed.samples, return_indices=True)
    past = plain.samples[here] < 400
    assert past.sum() > 50
    np.testing.assert_allclose(
        changed.weight_norms[there[past], :10], plain.weight_norms[here[past]], rtol=1e-9
    )
    assert not np.allclose(changed.weight_norms[-1, :10], plain.weight_norms[-1])


def test_a_run_with_changes_replays_exactly_from_its_text():
    trace = run("300:k=12;500:lesion=3;500:alpha=2.5;700:memory=200", samples=1500, seed=9)
    written = {name: spell(value) for name, value in trace.settings.differences().items()}
    again = simulate(**{name: parse(name, text) for name, text in written.items()})
    assert again.summary() == trace.summary()
    np.testing.assert_array_equal(again.filters, trace.filters)


def test_the_optimum_follows_a_change_from_its_own_frame():
    trace = run("333:alpha=5.5", samples=600)
    np.testing.assert_array_equal(trace.predicted_active, np.where(trace.samples < 333, 4, 2))
    assert 333 in trace.samples


def test_neither_frames_nor_run_length_change_what_is_learned():
    (sparse,) = simulate_many([Settings(samples=2000)], detail=0.02)
    longer = simulate(samples=3000, changes=[Change(2000, "gamma", 1)])
    np.testing.assert_allclose(sparse.weight_norms[-1], longer.weight_norms[frame(longer, 2000)])


@pytest.mark.parametrize("samples", [1, 2, 99, 10_000, 100_000_000])
def test_frames_span_the_run_and_stay_few(samples):
    times = frame_times(Settings(samples=samples))
    assert (times[0], times[-1]) == (0, samples)
    assert np.diff(times).min() >= 1
    assert len(times) < 500


def test_most_frames_show_the_early_learning():
    times = frame_times(Settings())
    assert 180 < len(times) < 220
    assert np.median(times) < 500


def test_changes_may_be_given_as_text():
    listed = [Change(100, "nudge", (3, 2)), Change(5000, "gamma", 0)]
    assert Settings(changes="5000:gamma=0; 100:nudge=3x2") == Settings(changes=listed)
    assert Settings(changes="") == Settings()
    with pytest.raises(ValueError, match="write each as in 5000:gamma=1, not 'gamma=1'"):
        simulate(changes="gamma=1")
