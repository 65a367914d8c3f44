"""The offline solutions, against the objectives that they are said to solve."""

import numpy as np
import pytest

from hebb_core import Settings
from hebb_core.data.inputs import input_for
from hebb_core.theory.offline import optimum
from tests.core.transcription import objective

T = 12
BASE = Settings(n=5, k=4, l=4, eigenvalues=(6, 3, 1.5, 0.7, 0.2), alpha=1, beta=2)


def theory(settings):
    return optimum(settings, input_for(settings))


def worst_case(settings, x, y):
    """The objective at the interneurons' best reply to `y`."""
    values, vectors = np.linalg.eigh(y.T @ y)
    z = np.sqrt(np.maximum(values - settings.alpha * T, 0))[:, None] * vectors.T
    return objective(settings, x, y, 0 * z if settings.network == "whitening" else z)


def solution(settings, rng):
    """X whose covariance is exactly the settings', and the Y that theory gives for it."""
    components = np.linalg.qr(rng.normal(size=(T, settings.n)))[0].T * np.sqrt(T)
    x = np.sqrt(settings.eigenvalues)[:, None] * components
    return x, np.sqrt(theory(settings).eigenvalues)[:, None] * components[: settings.k]


@pytest.mark.parametrize("network", ["pca", "adaptive", "whitening"])
def test_no_other_output_does_better_than_the_offline_solution(network):
    settings, rng = BASE.replace(network=network), np.random.default_rng(0)
    x, y = solution(settings, rng)
    best = worst_case(settings, x, y)
    for size in np.repeat([1e-3, 0.03, 0.3, 1], 100):
        other = y * (1 + size * rng.normal(size=(4, 1)))
        other += size * rng.integers(2) * rng.normal(size=y.shape)
        if network == "whitening":
            # Above a variance of β the interneurons could raise the objective without bound.
            u, s, vt = np.linalg.svd(other, full_matrices=False)
            other = u * np.minimum(s, np.sqrt(settings.beta * T)) @ vt
        assert worst_case(settings, x, other) >= best - 1e-8


def test_the_assumed_reply_is_the_adaptive_interneurons_best():
    rng = np.random.default_rng(1)
    x, y = solution(BASE, rng)
    z = y * np.sqrt(np.maximum(1 - 1 / np.array(BASE.eigenvalues[:4]), 0))[:, None]
    assert objective(BASE, x, y, z) == pytest.approx(worst_case(BASE, x, y))
    for _ in range(100):
        assert objective(BASE, x, y, z + 0.05 * rng.normal(size=z.shape)) < objective(BASE, x, y, z)


@pytest.mark.parametrize("network", ["pca", "adaptive", "whitening"])
def test_only_gamma_tells_the_solution_from_its_rotations(network):
    settings, rng = BASE.replace(network=network), np.random.default_rng(2)
    x, y = solution(settings, rng)
    rotated, free = np.linalg.qr(rng.normal(size=(4, 4)))[0] @ y, settings.replace(gamma=0)
    assert worst_case(free, x, rotated) == pytest.approx(worst_case(free, x, y))
    assert worst_case(settings, x, rotated) > worst_case(settings, x, y) + 1


@pytest.mark.parametrize(
    ("values", "eigenvalues", "active"),
    [
        ({"network": "pca"}, [6, 3, 1.5, 0.7], 4),
        ({"network": "pca", "k": 7}, [6, 3, 1.5, 0.7, 0.2, 0, 0], 5),
        ({}, [6, 3, 1.5, 0], 3),
        ({"network": "whitening"}, [2, 2, 2, 0], 3),
        ({"alpha": 3}, [6, 3, 0, 0], 2),
        ({"gamma": 0}, [6, 3, 1.5, 0], 4),
        ({"alpha": 7, "gamma": 0}, [0, 0, 0, 0], 0),
        ({"k": 2}, [6, 3], 2),
    ],
)
def test_theory_predicts_the_output_eigenvalues_and_the_count(values, eigenvalues, active):
    found = theory(BASE.replace(**values))
    assert (found.eigenvalues.tolist(), found.active) == (eigenvalues, active)
