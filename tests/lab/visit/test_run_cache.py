"""The traces that all visitors share."""

import gc
import threading
import tracemalloc
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from hebb_core import Settings, prepare, simulate
from hebb_lab.sharing.jobs import Cancelled
from hebb_lab.visit.run import Run, TraceCache
from tests.lab.waiting import PATIENCE

ROOMY = 10**9


def short(**values):
    return Run(Settings(samples=300, **values))


def size_of(run):
    cache = TraceCache(ROOMY)
    cache.trace(run)
    return cache.size


class Gate:
    """A progress report at which its thread stops until it is let go."""

    def __init__(self, error=None):
        self.reached, self.opened, self.error = threading.Event(), threading.Event(), error

    def __call__(self, fraction):
        self.reached.set()
        self.opened.wait(PATIENCE)
        if self.error:
            raise self.error


def test_equal_runs_share_a_trace_and_it_is_the_right_one():
    cache = TraceCache(ROOMY)
    first, other = cache.trace(short(gamma=0.5)), cache.trace(short(gamma=0.6))
    assert cache.trace(short(gamma=0.5)) is first
    assert np.allclose(other.weight_norms, simulate(samples=300, gamma=0.6).weight_norms)


def test_the_least_recently_used_goes_first():
    cache = TraceCache(int(2.5 * size_of(short())))
    first, second = (cache.trace(short(seed=seed)) for seed in (1, 2))
    cache.trace(short(seed=1))
    cache.trace(short(seed=3))
    assert cache.trace(short(seed=1)) is first
    assert cache.trace(short(seed=2)) is not second


def test_the_memory_really_held_stays_near_the_capacity():
    cache = TraceCache(4 * size_of(short()))
    tracemalloc.start()
    try:
        for number in range(12):
            cache.trace(short(gamma=number / 12))
            assert cache.size <= cache.capacity
        gc.collect()
        held, _ = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert 0.7 < held / cache.capacity < 1.3


def test_a_trace_that_is_too_large_to_keep_evicts_nothing():
    cache = TraceCache(2 * size_of(short()))
    small = cache.trace(short())
    cache.trace(short(k=32, l=32))
    assert cache.trace(short()) is small


def test_an_upload_is_never_kept():
    cache = TraceCache(ROOMY)
    table = prepare(np.random.default_rng(0).normal(size=(50, 12)))
    cache.trace(Run(Settings(samples=300), table, uploaded=True))
    remains = weakref.ref(table)
    del table
    gc.collect()
    assert cache.size == 0 and remains() is None


@pytest.mark.parametrize("error", [None, Cancelled, ValueError])
def test_those_who_ask_meanwhile_share_one_run_even_if_the_first_gives_up(error):
    cache, leader, followers = TraceCache(ROOMY), Gate(error), [Gate() for _ in range(4)]
    with ThreadPoolExecutor(5) as pool:
        first = pool.submit(cache.trace, short(), leader)
        assert leader.reached.wait(PATIENCE)
        others = [pool.submit(cache.trace, short(), gate) for gate in followers]
        assert all(gate.reached.wait(PATIENCE) for gate in followers)
        for gate in (leader, *followers):
            gate.opened.set()
    if error:
        assert isinstance(first.exception(), error)
    else:
        others.append(first)
    assert all(other.result() is cache.trace(short()) for other in others)
    assert cache.size == size_of(short())


def test_one_who_waits_for_another_can_be_cancelled_alone():
    cache, leader, follower = TraceCache(ROOMY), Gate(), Gate(Cancelled)
    follower.opened.set()
    with ThreadPoolExecutor(1) as pool:
        first = pool.submit(cache.trace, short(), leader)
        assert leader.reached.wait(PATIENCE)
        with pytest.raises(Cancelled):
            cache.trace(short(), follower)
        leader.opened.set()
    assert first.result().status == "ok"
