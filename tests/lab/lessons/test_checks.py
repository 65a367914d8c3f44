import numpy as np
import pytest

from hebb_core import simulate
from hebb_lab.lessons.checks import read_check
from hebb_lab.lessons.measures import MEASURES


@pytest.fixture(scope="module")
def trace():
    return simulate()


@pytest.mark.parametrize(
    ("text", "holds"),
    [
        ("active = 4", True),
        ("active = 5", False),
        ("active < 4", False),
        ("active>3", True),
        ("at 10: dropped = 6", False),
        ("subspace_error < −15", True),
        ("eigenvalues = 7, 6 +- 1", True),
        ("eigenvalues = 7, 3 ± 1", False),
        ("eigenvalues > 3", False),
        ("eigenvalues[4] > 3", True),
        ("eigenvalues[5] > 3", False),
        ("eigenvalues[11] < 3", False),
        ("active = 4, 4", False),
        ("silent_norms < 100", False),
        ("at 0: eigenvalue_error < 100", False),
        ("at 20000: active = 4", False),
    ],
)
def test_a_check_holds_only_when_its_claim_does(trace, text, holds):
    assert (read_check(text).failure(trace, 10_000) == "") == holds


def test_a_check_reaches_into_the_forecast_and_no_further():
    run = simulate(alpha=4.5, forecast=1e30)
    assert read_check("active = 3").failure(run, 10_000)
    assert not read_check("at 2.5e25: active = 3").failure(run, 10_000)
    assert "stops at sample 10³⁰" in read_check("at 1e31: active = 3").failure(run, 0)


def test_a_failure_gives_the_value_found(trace):
    assert read_check("active = 5").failure(trace, 10_000) == "active = 5, but it is 4"


def test_the_angle_is_that_between_the_weights_and_batch_pca():
    run = simulate(network="pca", k=1, n=2, eigenvalues=(1, 6), samples=30)
    component = np.linalg.svd(run.stages[0].source.samples(0, 20_000), full_matrices=False)[2][0]
    weights = run.weights.w_yx[0]
    angle = np.degrees(np.arccos(abs(weights @ component) / np.linalg.norm(weights)))
    assert MEASURES["angles"](run, -1) == pytest.approx([angle], abs=1)


def test_a_neurons_purity_is_its_squared_correlation_with_its_main_component():
    run = simulate(network="pca", k=3, n=5, gamma=0, eigenvalues=(9, 3, 1), samples=2000)
    x = run.stages[0].source.samples(0, 100_000)
    scores = x @ np.linalg.svd(x, full_matrices=False)[2].T
    shares = np.corrcoef((x @ run.filters[-1].T).T, scores.T)[:3, 3:] ** 2
    assert MEASURES["purities"](run, -1) == pytest.approx(np.sort(shares.max(axis=1)), abs=0.02)
    assert MEASURES["components"](run, -1).tolist() == sorted(shares.argmax(axis=1) + 1)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("values", [{"k": 1}, {"eigenvalues": (0,), "noise": 0}, {"l": 1}])
def test_every_measure_answers_on_an_odd_run(values):
    run = simulate(samples=500, changes=[], **values)
    for name in MEASURES:
        for at in (0, 500):
            assert read_check(f"{name} > 999999").failure(run, at)
