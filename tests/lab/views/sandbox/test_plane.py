"""The sandbox's picture and its sentence are true of the run."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hebb_core import Change
from hebb_core.simulation import simulate_at
from hebb_lab.views.sandbox.plane import HEAD, PLANE
from hebb_lab.visit import play


def played(**values):
    run = play.START.replace(**values)
    return simulate_at(run, play.frames(run, 0))


def tips(trace):
    arrows = PLANE.draw(trace, None).sources["arrows"]
    return arrows["x"].values + 1j * arrows["y"].values


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("eigenvalues", "turn"), [((7, 2), 0), ((7, 2), 30), ((3, 9), -50)])
def test_an_arrow_lies_along_each_axis_as_long_as_theory_says(seed, eigenvalues, turn):
    ends = tips(played(seed=seed, eigenvalues=eigenvalues, turn=turn))[-100:].mean(axis=0)
    along_axes = ends * np.exp(-1j * np.radians(turn))
    first, second = np.abs(along_axes.real).argmax(), np.abs(along_axes.imag).argmax()
    lengths = abs(along_axes[first].real), abs(along_axes[second].imag)
    np.testing.assert_allclose(np.add(lengths, HEAD), np.sqrt(eigenvalues), rtol=0.1)
    assert np.abs(np.delete(ends, [first, second])).max() < 0.25


def test_the_large_dot_is_the_sample_that_has_just_arrived():
    trace = played(samples=200, turn=30, changes=[Change(100, "eigenvalues", (1, 5))])
    sources = PLANE.draw(trace, None).sources
    x, y = (sources["latest"][axis].values[-1, -1] for axis in "xy")
    first, second, turn = (sources["shape"][n].values[-1, 0] for n in ("first", "second", "turn"))
    drawn = (np.sqrt(first) * x + 1j * np.sqrt(second) * y) * np.exp(1j * np.radians(turn))
    unturned = simulate_at(play.START.replace(samples=1), ()).input_eigenvectors
    np.testing.assert_allclose([drawn.real, drawn.imag], trace.inputs()[-1] @ unturned)


def test_the_pca_network_has_no_circle():
    trace = played(network="pca", samples=500)
    drawing = PLANE.draw(trace, None)
    assert np.isnan(drawing.sources["shape"]["alpha"].values).all()
    assert not any("circle" in key.label for key in drawing.legend)
    assert "no circle" in PLANE.facts(trace)["headlines"][-1]


@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    network=st.sampled_from(["adaptive", "whitening", "pca"]),
    later=st.tuples(*[st.sampled_from([0.1, 0.5, 1, 1.1, 3, 10])] * 2),
    gamma=st.sampled_from([0, 0.5, 3]),
    k=st.integers(1, 8),
)
def test_every_sentence_counts_the_axes_and_the_neurons_of_its_frame(network, later, gamma, k):
    changes = [Change(300, "eigenvalues", later)]
    trace = played(network=network, gamma=gamma, k=k, samples=900, changes=changes)
    facts = PLANE.facts(trace)
    assert not facts["warnings"]
    for now, line, active in list(
        zip(trace.samples, facts["headlines"], trace.active_neurons, strict=True)
    )[1:]:
        past = sum(each > 1 for each in (later if now >= 300 else (7, 2)))
        assert "flicker" in line or re.search(rf"\b{active} of {k} neurons? (is|are) active", line)
        if said := re.match("Neither|One|Both", line):
            assert ["Neither", "One", "Both"][past] == said[0]
            assert bool(re.search(r"so \d of", line)) == (active == past)
