"""The words: headlines and warnings, and that any slider setting gives a sound trace."""

import json
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hebb_core import State, simulate
from hebb_core.measures.diagnosis import headlines
from hebb_core.settings.notation import parse
from hebb_core.trace import ERRORS, FRAME_FIELDS
from tests.core.strategies import seeded, slider_settings


def run(text):
    pairs = (pair.split("=", 1) for pair in text.split())
    return simulate(**{name: parse(name, value) for name, value in pairs})


@pytest.mark.parametrize(
    ("text", "headline"),
    [
        ("", "4 of 10 neurons active, 6 dropped out; theory predicts 4."),
        ("gamma=0", "10 of 10 neurons active; theory predicts 10."),
        ("k=1", "1 of 1 neuron active; theory predicts 1."),
        ("network=pca noise=0", "4 of 10 neurons active, 6 silent; theory predicts 4."),
        ("samples=50", "10 of 10 neurons active; theory predicts 4. Still learning."),
        (
            "l=2 gamma=0 samples=200",
            "10 of 10 neurons active; theory predicts 10, given enough interneurons.",
        ),
        (
            "changes=9000:gamma=0",
            "4 of 10 neurons active, 6 dropped out; with γ = 0 theory allows 4 to 10.",
        ),
    ],
)
def test_the_headline_says_what_is_happening(text, headline):
    assert headlines(run(text))[-1] == headline


@pytest.mark.parametrize("text", ["", "gamma=0", "network=pca", "network=whitening", "rho=1"])
def test_the_papers_settings_need_no_warning(text):
    assert run(text).warnings == ()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("k=2", "assumes k ≥ m, but m = 4 eigenvalues reach α and k = 2"),
        ("l=2", "assumes l ≥ m, but m = 4 eigenvalues reach α and l = 2"),
        ("l=2", "Try l = 4 or more"),
        ("noise=2", "assumes k ≥ m"),
        ("alpha=4.5", "is near α = 4.5"),
        ("alpha=4.5", "Still learning"),
        ("alpha=5", "An eigenvalue equals α = 5"),
        ("alpha=10", "subspace error is undefined: no input component"),
        ("n=4", "subspace error is undefined: every input dimension"),
        ("eigenvalues=5,5,5 k=2", "eigenvalues 2 and 3 tie"),
        ("k=1", "decorrelation error is undefined"),
        ("eigenvalues=0 noise=0", "eigenvalue error has no value in dB where it is zero"),
        ("gamma=0.1", "A small γ"),
        ("network=pca subspace=literal", "singular values"),
        ("network=pca noise=0 memory=1000", "With a memory, PCA's spare neurons"),
        ("network=pca noise=0 memory=100", "Try no memory"),
        ("gamma=0 changes=9000:gamma=1", "set a memory"),
        ("gamma=0 memory=1000 changes=9900:gamma=1", "not 4. Run it longer"),
        ("network=whitening changes=9000:beta=8", "still far from the optimum"),
        ("changes=20000:gamma=0", "ends before 1 change"),
        ("changes=2000:k=2;4000:k=4", "Samples 2,000 to 4,000: Theory assumes k ≥ m"),
        ("changes=5000:gamma=0", "averages the whole past"),
    ],
)
def test_a_warning_names_the_cause(text, words):
    warnings = run(text).warnings
    assert any(words in warning for warning in warnings), warnings


def test_an_unstable_headline_names_the_missing_interneurons():
    trace = run("l=2")
    assert headlines(trace)[-1].startswith(f"Unstable after sample {trace.samples[-1]}: too few")


@pytest.mark.parametrize("backend", ["numpy", None])
def test_forgetting_a_silent_input_is_not_called_unstable(backend):
    trace = simulate(network="pca", eigenvalues=[0], noise=0, memory=10, k=2, backend=backend)
    assert trace.status == "ok"


def assert_sound(trace):
    frames, k = trace.states.shape
    for name in FRAME_FIELDS:
        array = getattr(trace, name)
        assert len(array) == frames, name
        assert not np.isinf(array).any(), name
        assert name.endswith(("_db", "_since")) or not np.isnan(array).any(), name
    said = " ".join(trace.warnings)
    for name in ERRORS:
        values = getattr(trace, name)
        if np.isnan(values[-1]) or np.isnan(values[trace.samples >= k]).any():
            assert f"The {name.removesuffix('_db').replace('_', ' ')}" in said or frames == 1
    assert (trace.status == "ok") == (trace.samples[-1] == trace.settings.samples)
    assert (trace.status == "unstable") == said.startswith("Unstable")
    assert not re.search(r"\b(nan|inf|None)\b", said)
    assert all(len(warning) <= 150 for warning in trace.warnings)

    lines = headlines(trace)
    assert len(lines) == frames
    present = np.sum(trace.states != State.ABSENT, axis=1)
    for index, line in enumerate(lines if trace.status == "ok" else lines[:-1]):
        if index == 0:
            assert re.fullmatch(rf"{present[0]} neurons?, before any learning\.", line)
            continue
        active, predicted = trace.active_neurons[index], trace.predicted_active[index]
        assert line.startswith(f"{active} of {present[index]} neuron")
        assert line.endswith(f"predicts {predicted}.") <= (active == predicted)
        assert len(line) <= 100
    variances = np.diagonal(trace.present_covariance, axis1=1, axis2=2)
    for states, variance in zip(trace.states, variances, strict=True):
        working = states == State.ACTIVE
        assert variance[working].min(initial=np.inf) > variance[~working].max(initial=0)
    assert json.loads(json.dumps(trace.summary(), allow_nan=False)) == trace.summary()


@pytest.mark.slow
@seeded(150)
@given(slider_settings())
def test_any_slider_setting_gives_a_sound_trace(settings):
    assert_sound(simulate(settings))


@pytest.mark.slow
@seeded(50)
@given(slider_settings(600), st.integers(2, 40), st.integers(2, 12), st.integers(1, 12))
def test_any_slider_setting_gives_a_sound_trace_on_a_table(settings, rows, columns, rank):
    rng = np.random.default_rng(settings.seed)
    table = rng.normal(size=(rows, rank)) @ rng.normal(size=(rank, columns))
    assert_sound(simulate(settings, data=table))


@pytest.mark.parametrize("backend", ["numpy", None])
@pytest.mark.parametrize("network", ["adaptive", "whitening"])
def test_outputs_that_run_away_about_a_stable_fixed_point_end_as_unstable(network, backend):
    trace = simulate(network=network, l=1, gamma=0, samples=1000, backend=backend)
    assert trace.status == "unstable"
    assert 70 < np.nanmax(trace.present_variances) <= 700
    assert "runs away" in trace.warnings[0]
    assert "too few interneurons" in headlines(trace)[-1]
