"""Settings: what they accept, and how they are written as text."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hebb_core import Change, Settings
from hebb_core.settings import NAMES
from hebb_core.settings.notation import parse, spell
from tests.core.strategies import seeded, slider_settings


def test_the_defaults_are_the_papers():
    s = Settings()
    assert (s.network, s.alpha, s.beta, s.gamma, s.rho) == ("adaptive", 1, 2, 1, 0)
    assert (s.k, s.l, s.n, s.eigenvalues, s.noise) == (10, 10, 64, (7, 6, 5, 4), 0.5)
    assert (s.samples, s.memory, s.changes) == (10_000, None, ())


@pytest.mark.parametrize("make", [Settings, Settings().replace], ids=["new", "replaced"])
@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"network": "ica"}, "network must be one of pca, adaptive, whitening, not 'ica'"),
        ({"alpha": 0}, "alpha must be a number from"),
        ({"gamma": float("nan")}, "gamma must be a number from 0 to 100, not nan"),
        ({"gamma": "1"}, "gamma must be a number"),
        ({"k": 2.5}, "k must be a whole number"),
        ({"k": True}, "k must be a whole number"),
        ({"seed": 10**400}, "seed must be a whole number"),
        ({"memory": 1}, "memory must be a whole number from 10"),
        ({"eigenvalues": []}, "at least one number"),
        ({"eigenvalues": 7}, "sequence of numbers"),
        ({"eigenvalues": [7, -1]}, "each eigenvalue must be"),
        ({"n": 3}, "4 eigenvalues do not fit in n = 3"),
        ({"n": 4, "changes": [Change(9, "eigenvalues", [1] * 5)]}, "5 eigenvalues do not fit"),
        ({"gama": 1}, "'gama' is not a setting"),
        ({"changes": [(9, "k", 3)]}, "is not a Change"),
        ({"changes": [Change(0, "k", 3)]}, "a change's time"),
        ({"changes": [Change(9, "n", 8)]}, "'n' cannot change in mid-run"),
        ({"changes": [Change(9, "lesion", 11)]}, "no neuron 11"),
        ({"changes": [Change(9, "lesion", 2), Change(99, "lesion", 2)]}, "no neuron 2"),
        ({"k": 1, "changes": [Change(9, "lesion", 1)]}, "is the last one"),
        ({"changes": [Change(9, "gamma", 1)] * 121}, "at most 120"),
        ({"changes": [Change(9, "k", 1), Change(99, "k", 128)]}, "at most 128 neurons"),
    ],
)
def test_a_bad_value_is_refused_by_name(make, values, words):
    with pytest.raises(ValueError, match=words):
        make(**values)


def test_settings_never_change():
    settings = Settings(k=3)
    with pytest.raises(AttributeError, match="replace"):
        settings.k = 4
    settings.values()["k"] = 5
    assert (settings.replace(k=10).k, settings.k, settings.values()["k"]) == (10, 3, 3)


def test_equal_values_make_equal_settings_whatever_their_type():
    plain = Settings(k=3, gamma=0, eigenvalues=(3, 2))
    other = Settings(k=np.int64(3), gamma=-0.0).replace(eigenvalues=np.array([3.0, 2.0]))
    assert len({plain, other, pickle.loads(pickle.dumps(other))}) == 1
    assert plain != plain.replace(seed=1)


@pytest.mark.slow
@seeded(100)
@given(slider_settings(), st.floats(1e-6, 1e6), st.lists(st.floats(0, 1e6), min_size=1, max_size=2))
def test_any_settings_read_back_from_their_text(settings, alpha, eigenvalues):
    for each in (settings, settings.replace(alpha=alpha, eigenvalues=eigenvalues)):
        text = {name: spell(value) for name, value in each.values().items()}
        assert Settings(**{name: parse(name, text[name]) for name in NAMES}) == each


@pytest.mark.slow
@seeded(200)
@given(st.sampled_from(NAMES), st.text("0123456789.,;:=-e _ kl٣²", max_size=12) | st.text())
def test_any_text_is_read_or_refused_in_one_line(name, text):
    try:
        value = parse(name, text)
    except ValueError as error:
        assert len(str(error).splitlines()) == 1
    else:
        assert parse(name, spell(value)) == value


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("gamma", " 0,5 ", 0.5),
        ("samples", "20 000", 20_000),
        ("samples", "1e5", 100_000),
        ("network", "PCA", "pca"),
        ("memory", "", None),
        ("eigenvalues", "7; 6.5", (7, 6.5)),
        ("changes", "9:k=3; 5:noise=0,2", (Change(5, "noise", 0.2), Change(9, "k", 3))),
    ],
)
def test_values_are_read_as_people_type_them(name, text, value):
    assert parse(name, text) == value


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("alpha", "1,500", "decimal or thousands"),
        ("samples", "10.000", "decimal or thousands"),
        ("eigenvalues", "7,5 6,5", "mixes separators"),
        ("changes", "gamma=1", "write each as in"),
        ("alpha", "1" * 30_000, "longer than"),
    ],
    ids=lambda value: value[:12],
)
def test_ambiguous_text_is_refused(name, text, words):
    with pytest.raises(ValueError, match=words):
        parse(name, text)


def test_param_knows_the_values_and_cannot_change_them():
    settings = Settings(gamma=0.5).replace(k=3)
    for _ in range(2):
        with pytest.raises(AttributeError, match="settings never change"):
            settings.k = 4
        assert settings.values().items() <= settings.param.values().items()
    with pytest.raises(AttributeError, match="settings never change"):
        Settings().param.update(k=4)
