"""Hypothesis strategies for whatever the sliders can reach."""

from hypothesis import HealthCheck, assume
from hypothesis import settings as profile
from hypothesis import strategies as st

from hebb_core import Change, Settings
from hebb_core.settings.changes import CHANGEABLE, LESION, NUDGE, ON_A_NEURON


def seeded(examples):
    return profile(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


def slider(name):
    declared = Settings.param[name]
    low, high = declared.softbounds
    step = declared.step or 1
    stops = st.integers(0, round((high - low) / step))
    return stops.map(lambda stop: round(low + step * stop, 2))


def value(name, n):
    if name == "eigenvalues":
        return st.lists(slider(name), min_size=1, max_size=min(n, 12))
    if name == "memory":
        return st.sampled_from([None, None, 10, 100, 1000])
    if name == NUDGE:
        return st.tuples(st.integers(1, 4), st.sampled_from([0, 0.5, 2, 10, 100]))
    return st.integers(1, 4) if name == LESION else slider(name)


@st.composite
def slider_settings(draw, longest=1500):
    n = draw(slider("n"))
    samples = draw(st.sampled_from([longest, longest, longest // 5, 7, 1]))
    values = {name: draw(value(name, n)) for name in CHANGEABLE}
    for name in ("network", "covariance", "subspace"):
        values[name] = draw(st.sampled_from(list(Settings.param[name].objects)))
    changes = [
        Change(draw(st.integers(1, samples + 1)), name, draw(value(name, n)))
        for name in draw(st.lists(st.sampled_from([*CHANGEABLE, *ON_A_NEURON]), max_size=3))
    ]
    values["step_limit"] = draw(st.sampled_from(["auto", "auto", "off", 0.5]))
    seed = draw(st.integers(0, 2**32 - 1))
    try:
        return Settings(n=n, samples=samples, seed=seed, changes=changes, **values)
    except ValueError as error:
        assume("neuron" not in str(error))  # a change to a neuron that is not there
        raise
