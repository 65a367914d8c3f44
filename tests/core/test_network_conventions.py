"""`Network` as a scikit-learn transformer: its checks, its names, and real data frames."""

import pickle
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import sklearn
from scipy import sparse
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils import estimator_checks

from hebb_core import Network, prepare

FRAME = pd.read_csv(Path(__file__).with_name("test_network_frame.csv"))
CENTRED = FRAME - FRAME.mean()

BY_DESIGN = {
    "check_do_not_raise_errors_in_init_or_set_params": (
        "A bad setting has always raised ValueError at once, and not first in fit."
    ),
}
BEYOND_THE_SUITE = (
    *("check_dataframe_column_names_consistency", "check_get_feature_names_out_error"),
    *("check_transformer_get_feature_names_out", "check_transformer_get_feature_names_out_pandas"),
    *("check_set_output_transform", "check_set_output_transform_pandas"),
    "check_global_output_transform_pandas",
)


@pytest.mark.filterwarnings("ignore")  # the checks' rows are neither centred nor scaled
def test_it_passes_all_of_scikit_learns_checks_but_those_listed():
    results = estimator_checks.check_estimator(Network(), on_fail=None)
    assert len(results) > 40
    failed = {each["check_name"] for each in results if each["status"] == "failed"}
    assert failed == BY_DESIGN.keys()
    for name in BEYOND_THE_SUITE:
        getattr(estimator_checks, name)("Network", Network())


def test_columns_in_another_order_are_refused_and_an_array_is_trusted():
    network = Network().fit(CENTRED)
    assert network.feature_names_in_.tolist() == list("abcd")
    for call in (network.transform, network.partial_fit):
        with pytest.raises(ValueError, match="same order"):
            call(CENTRED[list("dcba")])
    mended = CENTRED[list("dcba")][network.feature_names_in_]
    np.testing.assert_array_equal(network.transform(mended), network.transform(CENTRED.to_numpy()))
    assert not hasattr(network.fit(CENTRED.to_numpy()), "feature_names_in_")


@pytest.mark.parametrize("pieces", [1, 300])
def test_rows_that_are_not_centred_are_warned_of_once_and_centred_ones_never(pieces, recwarn):
    for frame, expected in ((CENTRED, 0), (FRAME, 1)):
        network = Network()
        for piece in np.array_split(frame.to_numpy(), pieces):
            network.partial_fit(piece)
        assert len(recwarn) == expected
    assert "not centred" in str(recwarn[0].message)
    assert recwarn[0].filename == __file__


def test_a_warning_that_is_made_an_error_loses_nothing():
    network = Network().fit(CENTRED[:30])
    with warnings.catch_warnings(action="error"), pytest.raises(UserWarning, match="centred"):
        network.partial_fit(FRAME)
    assert network.samples_seen == 30


@pytest.mark.parametrize("network", ["pca", "adaptive"])
def test_rows_too_faint_to_learn_from_are_warned_of(network):
    with pytest.warns(UserWarning, match="total variance is only 1.0"):
        Network(network=network).fit(CENTRED / 1000)


def test_a_prepared_table_is_learned_and_raw_rows_after_it_are_warned_of():
    table = prepare(FRAME)
    with warnings.catch_warnings(action="error"):
        network = Network().fit(table)
        outputs = network.transform(table)
        np.testing.assert_array_equal(outputs, network.transform(table.samples))
    variances = np.linalg.eigvalsh(np.cov(outputs.T))[::-1]
    np.testing.assert_allclose(variances[:3], [*table.eigenvalues[:2], 0], atol=0.2)
    with pytest.warns(UserWarning, match="these rows look raw"):
        network.transform(FRAME)


def test_a_sparse_matrix_gets_advice_that_works():
    matrix = sparse.csr_matrix(FRAME.to_numpy())
    with pytest.raises(ValueError, match=r"sparse.*prepare\(X.toarray\(\)\)"):
        Network().fit(matrix)
    assert Network().fit(prepare(matrix.toarray())).samples_seen == len(FRAME)


@pytest.mark.parametrize("method", ["fit", "partial_fit", "transform"])
def test_masked_values_are_refused_with_advice_that_works(method):
    masked = np.ma.masked_greater(CENTRED.to_numpy(), CENTRED.max().max() - 1e-9)
    network = Network().fit(np.ma.asarray(CENTRED))  # with nothing masked
    for rows in (masked, list(masked)):
        with pytest.raises(ValueError, match=r"have a mask.*compress_rows.*prepare"):
            getattr(network, method)(rows)
        assert len(prepare(rows).samples) == len(np.ma.compress_rows(rows)) == len(CENTRED) - 1
    assert network.samples_seen == len(CENTRED)


def test_spread_sizes_the_first_weights_a_turn_does_nothing_and_jitter_is_refused():
    silence = np.zeros((1, 400))
    assert Network(spread=0.5).fit(silence).weights.w_yx.std() == pytest.approx(0.5, rel=0.05)
    turned = Network(turn=30).fit(CENTRED)
    np.testing.assert_array_equal(turned.filters, Network().fit(CENTRED).filters)
    assert {"spread", "turn", "jitter"} & turned.get_params().keys() == {"spread"}
    with pytest.raises(ValueError, match="no jitter"):
        turned.set_params(memory=100, jitter=0.02)
    assert turned.memory is None


def test_frames_come_out_of_a_pipeline_and_of_its_clone_with_their_index():
    frame = FRAME.set_axis(range(100, 1600))
    pipeline = make_pipeline(StandardScaler(), Network(k=2)).set_output(transform="pandas")
    outputs = clone(pipeline).fit_transform(frame)
    assert list(outputs) == pipeline.fit(frame).get_feature_names_out().tolist()
    assert list(outputs) == ["network0", "network1"]
    assert outputs.index.equals(frame.index)
    with sklearn.config_context(transform_output="pandas"):
        network = Network().set_output(transform="default")
        assert isinstance(network.fit_transform(CENTRED), np.ndarray)
    with pytest.raises(ValueError, match="transform must be one of"):
        network.set_output(transform="excel")


@pytest.mark.parametrize(
    "use",
    [lambda it: it.transform(CENTRED), lambda it: it.filters, lambda it: it.weights],
)
def test_use_before_learning_is_both_not_fitted_and_a_value_error(use):
    with pytest.raises(NotFittedError, match="call partial_fit first") as caught:
        use(Network())
    assert isinstance(caught.value, ValueError)


def test_a_pickle_keeps_the_names_and_the_choice_of_output():
    network = pickle.loads(pickle.dumps(Network().set_output(transform="pandas").fit(CENTRED)))
    assert (network.samples_seen, network.feature_names_in_.tolist()) == (1500, list("abcd"))
    assert isinstance(network.transform(CENTRED), pd.DataFrame)


@pytest.mark.slow
def test_without_scikit_learn_it_learns_names_its_outputs_and_raises_value_errors():
    script = """
import sys
sys.modules["sklearn"] = None
from hebb_core import Network
network = Network(k=2, backend="numpy")
try:
    network.filters
except ValueError as error:
    print(type(error).__name__)
print(*network.set_output(transform="pandas").fit_transform([[1, 2], [-1, -2]]))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    assert done.stdout.split() == [b"ValueError", b"network0", b"network1"]
