import inspect
import pickle

import numpy as np
import pytest
from sklearn.base import clone
from sklearn.decomposition import PCA
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from hebb_core import Network, Settings

ROWS = np.random.default_rng(0).normal(size=(3000, 4)) * [2.6, 2.0, 0.3, 0.1]


def test_in_a_pipeline_it_finds_the_components_of_batch_pca():
    pipeline = make_pipeline(StandardScaler(with_std=False), Network(network="pca", k=2))
    outputs = pipeline.fit_transform(ROWS + 5)
    np.testing.assert_array_equal(outputs, pipeline.transform(ROWS + 5))
    variances = np.linalg.eigvalsh(np.cov(outputs.T))[::-1]
    np.testing.assert_allclose(variances, PCA(2).fit(ROWS).explained_variance_, rtol=0.05)
    assert pipeline[-1].n_features_in_ == 4


def test_a_grid_search_finds_that_the_second_component_is_needed():
    pipeline = make_pipeline(Network(network="pca"), LogisticRegression())
    search = GridSearchCV(pipeline, {"network__k": [1, 2]}, cv=2).fit(ROWS, ROWS[:, 1] > 0)
    assert search.best_params_ == {"network__k": 2}
    assert search.best_score_ > 0.95


def test_a_clone_has_the_parameters_and_nothing_learned():
    network = Network(Settings(k=3), gamma=0.25, backend="numpy").fit(ROWS[:50])
    twin = clone(network)
    assert twin.get_params() == network.get_params() == Network(**twin.get_params()).get_params()
    assert (twin.k, twin.gamma, twin.samples_seen) == (3, 0.25, 0)


def test_the_signature_shows_every_parameter_with_its_default():
    shown = {name: each.default for name, each in inspect.signature(Network).parameters.items()}
    assert shown == Network().get_params()
    assert {"network", "alpha", "gamma", "k"} <= shown.keys()


def test_fit_starts_afresh_and_a_refused_fit_loses_nothing():
    network = Network(k=3).partial_fit(ROWS[:100, :2]).fit(ROWS[:200], y="unused")
    with pytest.raises(ValueError, match="NaN"):
        network.fit([[np.nan]])
    assert network.samples_seen == 200
    np.testing.assert_array_equal(network.filters, Network(k=3).partial_fit(ROWS[:200]).filters)


def test_a_setting_that_is_assigned_takes_effect():
    network = Network()
    network.gamma = 0
    assert not network.fit(ROWS[:100]).weights.w_yy.any()
    network.gamma = 1
    assert network.partial_fit(ROWS[100:110]).weights.w_yy.any()


@pytest.mark.parametrize("bad", [{"gama": 0}, {"k": 0}, {"backend": "gpu"}])
def test_a_refused_parameter_is_named_and_changes_none(bad):
    network = Network()
    with pytest.raises(ValueError, match=next(iter(bad))):
        network.set_params(gamma=0, **bad)
    assert network.get_params() == Network().get_params()


@pytest.mark.parametrize("change", [{"k": 3}, {"l": 3}, {"network": "pca"}])
def test_another_circuit_needs_a_fresh_fit(change):
    network = Network().fit(ROWS[:10]).set_params(**change)
    with pytest.raises(ValueError, match="call fit"):
        network.partial_fit(ROWS[:10])
    assert network.fit(ROWS[:10]).samples_seen == 10


def test_few_inputs_clash_only_with_eigenvalues_that_were_given():
    assert Network(n=3).fit_transform(ROWS[:20, :3]).shape == (20, 10)
    assert Network(n=3).set_params(n=2).n == 2
    with pytest.raises(ValueError, match="do not fit"):
        Network(n=2, eigenvalues=(3, 2, 1))


def test_rows_can_still_be_passed_by_that_name_and_a_pickle_goes_on():
    network = pickle.loads(pickle.dumps(Network().partial_fit(rows=ROWS[:20])))
    whole = Network().fit(ROWS[:40]).transform(ROWS[:5])
    np.testing.assert_allclose(network.partial_fit(ROWS[20:40]).transform(rows=ROWS[:5]), whole)
