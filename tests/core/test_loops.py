"""The compiled loop against the NumPy loop that defines it, and the short cuts around both."""

from dataclasses import fields
from importlib.util import find_spec

import numpy as np
import pytest
from hypothesis import given
from hypothesis import settings as search
from hypothesis import strategies as st

from hebb_core import Change, Settings, Trace, prepare, simulate, simulate_many
from hebb_core.engine import workload
from hebb_core.engine.batch import stages_of
from hebb_core.loops import Method, choose_method, numpy_loop
from hebb_core.model.dynamics import is_stable
from hebb_core.model.initialisation import starting_synapses
from hebb_core.model.rule import Rule
from hebb_core.synapses import Synapses

NETWORKS = ("pca", "adaptive", "whitening")
needs_numba = pytest.mark.skipif(find_spec("numba") is None, reason="Numba is not installed")
each_backend = pytest.mark.parametrize(
    "backend", ["numpy", pytest.param("numba", marks=needs_numba)]
)
each_network = pytest.mark.parametrize("network", NETWORKS)
seeded = search(derandomize=True, deadline=None, database=None, max_examples=60)


def arrays_of(trace):
    values = {field.name: getattr(trace, field.name) for field in fields(Trace)}
    values |= vars(trace.weights)
    return {name: value for name, value in values.items() if isinstance(value, np.ndarray)}


def assert_same_to_rounding(one, other):
    assert (one.status, one.warnings) == (other.status, other.warnings)
    for (name, a), b in zip(arrays_of(one).items(), arrays_of(other).values(), strict=True):
        if name.endswith("_db"):
            a, b = 10 ** (a / 10), 10 ** (b / 10)
        tolerance = 1e-6 if a.dtype == np.float32 else 1e-8
        np.testing.assert_allclose(a, b, rtol=tolerance, atol=tolerance, err_msg=name)


def assert_identical(one, other):
    assert one.settings == other.settings
    for (name, a), b in zip(arrays_of(one).items(), arrays_of(other).values(), strict=True):
        np.testing.assert_array_equal(a, b, err_msg=name)


def on_both_paths(settings, data=None):
    trace = simulate(settings, data=data, backend="numpy")
    assert_same_to_rounding(simulate(settings, data=data, backend="numba"), trace)
    return trace


def start_of(settings, samples):
    """The arguments of a loop, for a batch of one."""
    stage = stages_of(settings, None)[0]
    synapses = starting_synapses(stage.epoch, stage.source.eigenvalues)[None]
    rule = Rule.of([settings], synapses.k, synapses.recurrent.shape[-1] - synapses.k)
    return synapses, rule, stage.source.samples(0, samples)[None]


@needs_numba
class TestBothPathsAgree:
    @each_network
    def test_at_the_papers_settings(self, network):
        assert on_both_paths(Settings(network=network)).status == "ok"

    @each_network
    @pytest.mark.parametrize(
        ("k", "l", "n"), [(1, 1, 2), (1, 8, 7), (3, 5, 9), (7, 2, 8), (9, 8, 65), (32, 32, 128)]
    )
    def test_at_any_size(self, network, k, l, n):
        on_both_paths(Settings(network=network, k=k, l=l, n=n, eigenvalues=(7, 3), samples=300))

    @each_network
    @pytest.mark.parametrize("values", [{"rho": 1}, {"gamma": 0}, {"memory": 500}], ids=str)
    def test_with_each_term_of_the_rule(self, network, values):
        assert on_both_paths(Settings(network=network, samples=1500, **values)).status == "ok"

    @each_network
    def test_through_changes(self, network):
        changes = [
            *(Change(200, "gamma", 0.5), Change(500, "k", 7), Change(700, "lesion", 2)),
            *(Change(1024, "eigenvalues", (7, 6, 3)), Change(1100, "l", 9)),
            *(Change(1200, "memory", 1000), Change(1500, "k", 4)),
        ]
        trace = on_both_paths(Settings(network=network, k=5, l=6, samples=1500, changes=changes))
        assert len(trace.stages) == 8

    @each_network
    def test_on_a_table(self, network):
        table = prepare(np.random.default_rng(0).normal(size=(150, 5)) * [5, 4, 1, 0.5, 0.1])
        assert on_both_paths(Settings(network=network, samples=1500), table).status == "ok"

    def test_on_where_a_run_becomes_unstable(self):
        settings = Settings(alpha=0.1, samples=3000, changes=[Change(20, "gamma", 100)])
        assert on_both_paths(settings).status == "unstable"

    @seeded
    @given(
        st.builds(
            Settings,
            network=st.sampled_from(NETWORKS),
            **{name: st.floats(0.1, 10) for name in ("alpha", "beta")},
            **{name: st.floats(0, 3) for name in ("gamma", "rho")},
            **{name: st.integers(1, 32) for name in ("k", "l")},
            n=st.integers(3, 40),
            eigenvalues=st.lists(st.floats(0, 20), min_size=1, max_size=3),
            memory=st.none() | st.integers(200, 5000),
            seed=st.integers(0, 1000),
        ),
        st.sets(st.integers(1, 80), min_size=1, max_size=5),
    )
    def test_at_every_stop_for_any_settings(self, settings, stops):
        stops = np.array(sorted(stops))
        synapses, rule, inputs = start_of(settings, stops[-1])
        found = []
        for backend in ("numpy", "numba"):
            state = synapses.copy()
            kept = choose_method(backend).loop(state, rule, inputs, stops)
            found.append([*vars(state).values(), *vars(kept.synapses).values(), kept.products])
        for a, b in zip(*found, strict=True):
            np.testing.assert_allclose(a, b, rtol=0, atol=1e-9 * np.abs(a).max())


@each_backend
def test_a_singular_block_in_a_regular_system_is_solved(backend):
    # P = [[1, 1], [1, 1]] has no inverse, so elimination must swap rows.
    recurrent = np.array([[1.0, 1, 1], [1, 1, -1], [-1, 1, 1]])
    x = np.array([1.0, 2])
    u = np.linalg.solve(recurrent, [*x, 0])
    synapses = Synapses(np.eye(2)[None], recurrent[None].copy())
    kept = choose_method(backend).loop(
        synapses, Rule.of([Settings()], 2, 1), x[None, None], np.array([1])
    )
    np.testing.assert_allclose(kept.products[0, 0], np.outer(u, u))


def assert_a_singular_run_is_alone_in_failing(loop):
    settings = Settings(k=2, l=2)
    sound, rule, inputs = start_of(settings, 20)
    pair = sound[[0, 0]]
    pair.recurrent[0] = 0
    loop(pair, Rule.of([settings] * 2, 2, 2), inputs[[0, 0]], np.array([20]))
    loop(sound, rule, inputs, np.array([20]))
    assert is_stable(pair).tolist() == [False, True]
    np.testing.assert_allclose(pair.recurrent[1], sound.recurrent[0])


@each_backend
def test_a_run_that_breaks_down_leaves_its_neighbour_alone(backend):
    assert_a_singular_run_is_alone_in_failing(choose_method(backend).loop)


def test_the_numpy_loop_can_do_without_numpys_private_solver(monkeypatch):
    usual = simulate(samples=100, backend="numpy")
    monkeypatch.setattr(numpy_loop, "_unchecked_solve", None)
    assert_same_to_rounding(simulate(samples=100, backend="numpy"), usual)
    assert_a_singular_run_is_alone_in_failing(numpy_loop.learn)


@each_backend
def test_forgotten_synapses_reach_zero_and_the_caller_keeps_its_denormals(backend):
    synapses, rule, inputs = start_of(Settings(k=2, l=2, memory=10), 500)
    synapses.feedforward[:] *= 1e-300
    choose_method(backend).loop(synapses, rule, 0 * inputs, np.array([500]))
    assert not synapses.feedforward.any()
    assert (np.array([1e-300]) * 1e-10).view(np.int64) > 0


@needs_numba
@pytest.mark.parametrize(("columns", "stop"), [(63, 10), (64, 11)])
def test_the_compiled_loop_refuses_to_read_past_its_inputs(columns, stop):
    synapses, rule, inputs = start_of(Settings(), 10)
    with pytest.raises(ValueError, match=r"differ in size|stops must ascend"):
        choose_method("numba").loop(synapses, rule, inputs[..., :columns], np.array([stop]))


@each_backend
def test_a_run_among_others_is_the_run_alone(backend):
    runs = [
        Settings(network=network, gamma=gamma, alpha=0.1, memory=memory, seed=seed, samples=400)
        for network in NETWORKS
        for seed, (gamma, memory) in enumerate([(0, None), (3, 10), (1, 300)])
    ]
    traces = list(simulate_many(runs, backend=backend))
    assert {trace.status for trace in traces} == {"ok", "unstable"}
    for settings, trace in zip(runs, traces, strict=True):
        check = assert_identical if backend == "numba" else assert_same_to_rounding
        check(trace, simulate(settings, backend=backend))


@each_backend
def test_the_length_of_a_step_changes_nothing(backend, monkeypatch):
    settings = Settings(samples=1200, memory=300, changes=[Change(600, "lesion", 1)])
    usual = simulate(settings, backend=backend)
    monkeypatch.setattr(workload, "STEP_MICROSECONDS", 15)
    assert_same_to_rounding(simulate(settings, backend=backend), usual)


@each_backend
def test_learning_along_the_inputs_axes_is_learning_from_its_samples(backend):
    settings = Settings(samples=1100)
    synapses, rule, inputs = start_of(settings, 1100)
    numpy_loop.learn(synapses, rule, inputs, np.array([1100]))
    learned = simulate(settings, backend=backend).weights
    np.testing.assert_allclose(learned.w_yx, synapses[0].weights.w_yx, atol=1e-10)


@seeded
@given(st.integers(2, 20), st.sampled_from([0.1, 1, 10]), st.integers(0, 1000))
def test_the_quick_test_of_stability_agrees_with_eigenvalues_close_to_the_edge(p, size, seed):
    lateral = size * np.random.default_rng(seed).normal(size=(p, p)) * (1 - np.eye(p))
    lowest = np.linalg.eigvals(lateral).real.min()
    if lowest > -1e-6:
        lateral, lowest = size * (1 - np.eye(p)), -size
    margins = np.array([0.9, 0.1, 1e-3, 1e-7, 0, -1e-7, -1e-3, -0.1, -10])
    # The lowest real part of each of these is its margin.
    recurrent = np.eye(p) + lateral * ((1 - margins) / -lowest)[:, None, None]
    stable = is_stable(Synapses(np.zeros((len(margins), 1, 2)), recurrent))
    assert stable.tolist() == (margins > 0).tolist()


def test_a_run_too_large_for_memory_is_refused_before_it_starts():
    largest = Settings(k=128, l=128, n=1024, samples=100_000_000)
    with pytest.raises(ValueError, match=r"would need [\d.]+ GB of memory.*lower detail"):
        simulate_many([largest], detail=10, backend="numpy")


def test_the_largest_settings_fit_at_the_usual_detail():
    largest = Settings(k=128, l=128, n=1024, samples=100_000_000)
    size = workload.Workload.of(largest, None, 1.0, Method("numpy", "direct")).memory
    assert size < workload.MAX_RUN_BYTES


def test_the_estimate_of_memory_is_close_to_the_size_of_a_trace():
    settings = Settings(k=32, l=20, n=128, samples=500)
    (trace,) = simulate_many([settings], detail=3)
    estimate = workload.Workload.of(settings, None, 3, Method("numpy", "direct")).memory
    assert 1 < estimate / sum(array.nbytes for array in arrays_of(trace).values()) < 1.2
