"""What the Experiments tab says happens, on several seeds."""

import numpy as np
import pytest

from hebb_core import Change, State, simulate
from hebb_core.experiments.fair_start import how_starts_differ
from hebb_lab.pages.experiments.catalogue import EXPERIMENTS
from tests.lab.headless import Headless

on_several_seeds = pytest.mark.parametrize("seed", range(4))


def variances(trace, at=None):
    frame = -1 if at is None else np.searchsorted(trace.samples, at) - 1
    return np.diag(trace.present_covariance[frame])


@on_several_seeds
def test_newborn_neurons_take_up_the_missing_components(seed):
    settings = EXPERIMENTS["neurogenesis"].set_up(seed).settings
    trace = simulate(settings)
    assert variances(trace, 3000)[:2].sum() == pytest.approx(13, rel=0.15)
    assert variances(trace)[:2].sum() == pytest.approx(13, rel=0.15)
    assert variances(trace)[2:].sum() == pytest.approx(9, rel=0.15)
    fifth = simulate(settings, changes=[*settings.changes, Change(6000, "k", 5)])
    assert fifth.active_neurons[-1] == 4


@on_several_seeds
def test_a_spare_neuron_takes_over_after_a_lesion(seed):
    settings = EXPERIMENTS["lesion"].set_up(seed).settings
    trace, lesion = simulate(settings), settings.changes[0]
    frame = np.searchsorted(trace.samples, lesion.at)
    assert np.argmax(variances(trace, lesion.at)) == lesion.value - 1
    assert np.sum(trace.states[frame - 1] == State.DROPPED) == 2
    assert trace.active_neurons[[frame - 1, frame, -1]].tolist() == [4, 3, 4]
    assert variances(trace).sum() == pytest.approx(22, rel=0.1)
    assert trace.output_eigenvalues[frame:, 0].max() > 2 * 7


@pytest.mark.slow
def test_without_a_memory_it_still_wakes_but_usually_settles_later():
    setups = [EXPERIMENTS["lesion"].set_up(seed).settings for seed in range(12)]
    pairs = [(simulate(each), simulate(each, memory=None)) for each in setups]
    assert all(without.active_neurons[-1] >= 4 for _, without in pairs)
    behind = [
        without.eigenvalue_error_db[-1] > own.eigenvalue_error_db[-1] for own, without in pairs
    ]
    assert np.mean(behind) > 0.5


@on_several_seeds
def test_a_new_input_wakes_a_silent_neuron_but_no_dropped_one(seed):
    setup = EXPERIMENTS["new-input"].set_up(seed)
    pca, adaptive = simulate(setup.settings), simulate(setup.pinned)
    before = np.searchsorted(pca.samples, 5000) - 1
    assert np.sum(pca.states[before] == State.SILENT) == 6
    assert pca.active_neurons[-1] == 5
    assert np.sum(adaptive.states[[before, -1]] == State.DROPPED, axis=1).tolist() == [6, 6]
    forgetful = simulate(setup.pinned, memory=1000)
    assert forgetful.samples[(forgetful.active_neurons > 4) & (forgetful.samples > 5000)][0] > 7000


@on_several_seeds
def test_rho_decorrelates_the_interneurons_and_the_spare_ones_drop_out(seed):
    setup = EXPERIMENTS["interneurons"].set_up(seed)
    with_rho, without = simulate(setup.settings), simulate(setup.pinned)
    errors = [trace.interneuron_decorrelation_error_db[-1] for trace in (with_rho, without)]
    assert errors[0] < errors[1] - 10
    assert np.sum(np.diag(with_rho.interneuron_covariance[-1]) > 0.5) == 4
    assert np.sum(with_rho.interneuron_states[-1] == State.DROPPED) == 6
    assert np.all(without.interneuron_states[-1] == State.ACTIVE)


@on_several_seeds
def test_the_runs_that_an_experiment_compares_start_alike(seed):
    for experiment in EXPERIMENTS.values():
        setup = experiment.set_up(seed)
        assert not how_starts_differ((run, None) for run in (setup.settings, setup.pinned) if run)


def test_the_text_of_a_new_input_follows_the_pinned_run():
    lab = Headless("experiment=new-input", plays=False)
    assert "stay so" in lab.state["html"]
    html = lab.do("pinned-memory").state["html"]
    assert "grows back" in html
    assert "stay so" not in html
    assert "before your changes" not in html
    assert "before your changes" in lab.do("pin").state["html"]
