"""Runs take short turns, which the caller can pause or cancel."""

import threading
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from hebb_core import Change, Settings, simulate, simulate_many
from hebb_core.engine import stepping
from hebb_core.engine.stepping import Work, in_turns

each_backend = pytest.mark.parametrize("backend", ["numpy", *["numba"] * bool(find_spec("numba"))])
each_thread_count = pytest.mark.parametrize("threads", [1, 3])


class CancelledError(Exception):
    pass


@pytest.fixture(autouse=True)
def one_step_a_turn(monkeypatch):
    monkeypatch.setattr(stepping, "TURN_SECONDS", 0)


def counting(result, length, log):
    def steps():
        for step in range(length):
            log.append(threading.current_thread())
            yield step / length
        return [result]

    return Work(steps(), 1)


def blas_threads():
    return {each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"}


@each_thread_count
def test_results_come_in_order_however_long_each_takes(threads):
    jobs = [counting(index, length, []) for index, length in enumerate([30, 0, 2, 9] * 3)]
    assert list(in_turns(jobs, threads, lambda done: None)) == list(range(12))


@each_thread_count
def test_while_progress_blocks_only_the_turns_in_hand_are_finished(threads):
    log, steps_meanwhile = [], []

    def block(done):
        before = len(log)
        threading.Event().wait(0.05)
        steps_meanwhile.append(len(log) - before)
        raise CancelledError

    with pytest.raises(CancelledError):
        list(in_turns([counting(0, 10_000, log) for _ in range(8)], threads, block))
    assert steps_meanwhile[0] < threads
    assert len(log) == threads


def test_few_jobs_are_begun_before_their_results_are_wanted():
    log = []
    results = in_turns((counting(0, 1, log) for _ in range(100)), 2, lambda done: None)
    next(results)
    results.close()
    assert len(log) <= 4
    assert not any(thread.is_alive() for thread in log)


@each_thread_count
def test_an_error_in_a_job_reaches_the_caller(threads):
    with pytest.raises(ZeroDivisionError):
        list(in_turns([Work((1 / n for n in (2, 0)), 1)], threads, lambda done: None))


@each_thread_count
def test_blas_has_one_thread_during_a_turn_and_its_own_number_after(threads):
    def steps():
        yield 0.5
        return [min(blas_threads())]

    if not blas_threads():
        pytest.skip("this BLAS has no threads to limit")
    with threadpool_limits(2, "blas"):
        before = blas_threads()
        assert list(in_turns([Work(steps(), 1)], threads, lambda done: None)) == [1]
        assert blas_threads() == before


def test_callers_in_many_threads_leave_blas_as_it_was():
    with threadpool_limits(2, "blas"):
        before = blas_threads()
        with ThreadPoolExecutor(4) as pool:
            list(pool.map(lambda seed: simulate(seed=seed, samples=200), range(12)))
        assert blas_threads() == before


@each_backend
def test_progress_rises_to_one_in_the_calling_thread(backend):
    runs = [Settings(k=k, samples=1500) for k in (3, 3, 4, 5, 5)]
    runs.append(Settings(alpha=0.1, changes=[Change(20, "gamma", 100)]))  # this one stops early
    fractions, callers = [], set()

    def progress(fraction):
        fractions.append(fraction)
        callers.add(threading.current_thread())

    assert len(list(simulate_many(runs, backend=backend, progress=progress))) == 6
    assert fractions == sorted(fractions)
    assert (fractions[0], fractions[-1]) == (0, 1)
    assert callers == {threading.current_thread()}


@each_backend
def test_an_exception_from_progress_cancels_endless_runs_and_leaves_no_thread(backend):
    def cancel(fraction):
        if fraction > 0:
            raise CancelledError

    runs = [Settings(samples=100_000_000, seed=seed) for seed in range(4)]
    with pytest.raises(CancelledError):
        list(simulate_many(runs, backend=backend, progress=cancel))
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("hebb-run")]


@each_backend
def test_a_larger_network_reports_progress_more_often(backend):
    small, large = [], []
    simulate(samples=100, backend=backend, progress=small.append)
    simulate(samples=100, k=32, l=32, n=128, backend=backend, progress=large.append)
    assert len(large) > 2 * len(small)


def test_no_runs_give_no_traces():
    assert list(simulate_many([], backend="numpy")) == []
