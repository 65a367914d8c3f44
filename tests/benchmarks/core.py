"""The speed of hebb_core: one sample, one run, many runs, and a long run."""

import statistics
import sys
import tracemalloc
from functools import partial
from itertools import pairwise
from time import perf_counter, thread_time

import numpy as np

from hebb_core import Change, Settings, prepare, simulate, simulate_many
from hebb_core.data.inputs import BLOCK
from hebb_core.engine.batch import stages_of
from hebb_core.engine.blas import one_blas_thread
from hebb_core.loops import choose_method
from hebb_core.loops.compilation import numba_is_installed
from hebb_core.model.initialisation import starting_synapses
from hebb_core.model.rule import Rule
from hebb_core.settings import NETWORKS
from hebb_core.settings.timeline import frame_times
from hebb_core.simulation import simulate_at
from hebb_lab.visit import play
from tests.benchmarks.reporting import Row, report

# Ratios are taken in processor time, which other programs disturb less. Windows' is too coarse.
processor_time = perf_counter if sys.platform == "win32" else thread_time


def seconds(call, clock=perf_counter):
    start = clock()
    call()
    return clock() - start


def work(call):
    return seconds(call, processor_time)


def yardstick():
    """Seconds for one np.linalg.solve of a 20 x 20 system."""
    rng = np.random.default_rng(0)
    matrix, vector = rng.normal(size=(20, 20)) + 10 * np.eye(20), rng.normal(size=20)
    return work(lambda: [np.linalg.solve(matrix, vector) for _ in range(1000)]) / 1000


def sample_in_yardsticks(network, backend):
    """The loop over a run's 10,000 samples, with its frames. The yardstick is timed in between."""
    settings, loop = Settings(network=network), choose_method(backend).loop
    (stage,) = stages_of(settings, None)
    start = starting_synapses(stage.epoch, stage.source.eigenvalues)[None]
    rule = Rule.of([settings], start.k, start.recurrent.shape[-1] - start.k)
    inputs, stops = stage.source.samples(0, settings.samples)[None], frame_times(settings)[1:]
    learning, solving = [], []
    with one_blas_thread():
        for _ in range(15):
            learning.append(work(partial(loop, start.copy(), rule, inputs, stops)))
            solving.append(yardstick())
    return min(learning) / settings.samples / min(solving)


def slider_milliseconds(backend):
    """The median whole run, with the seed as before and a new γ."""
    moves = (partial(simulate, gamma=gamma, backend=backend) for gamma in np.linspace(0, 3, 21))
    return 1000 * statistics.median(map(seconds, moves))


def drag_in_slider_moves():
    """The sandbox's run after each of its drags from the 51st to the 70th, beside a Live run."""
    settings, drags, moves = play.START, [], []
    for drag in range(1, 71):
        turn = Change(1000 * drag, "turn", 5 * drag)
        settings = play.reaching(settings.replace(changes=[*settings.changes, turn]), turn.at)
        drags.append(work(partial(simulate_at, settings, play.frames(settings, turn.at))))
        moves.append(work(lambda: simulate().warnings))
    return statistics.median(drags[50:]) / statistics.median(moves[50:])


def figure_seconds(backend, first_seed):
    """Fig. 2's runs, on seeds whose samples have not been drawn before."""
    runs = [
        Settings(network=network, gamma=gamma, seed=first_seed + seed)
        for network in NETWORKS.values()
        for gamma in (0, 0.5, 1)
        for seed in range(20)
    ]
    traces = simulate_many(runs, detail=0.3, backend=backend)
    return seconds(lambda: [trace.subspace_error_db for trace in traces])


def longest_turn_milliseconds(backend):
    """The longest wait for `progress` at the page's largest settings, with and without a table."""
    table = prepare(np.random.default_rng(0).normal(size=(2000, 1024)) / np.arange(1, 1025))
    marks = [perf_counter()]
    for data in (None, table):
        simulate(
            Settings(k=32, l=32, n=128),
            data=data,
            backend=backend,
            progress=lambda _: marks.append(perf_counter()),
        )
    return 1000 * max(after - before for before, after in pairwise(marks))


def peak_bytes(call):
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def growth_rows(backend):
    """Both runs are long enough that the draws remembered for their start count for little."""
    short, long = (partial(simulate, samples=n * BLOCK, backend=backend) for n in (100, 1000))
    time = min(work(long) for _ in range(2)) / min(work(short) for _ in range(5))
    yield Row("10x the samples: time", time, "x", must=12)
    memory = peak_bytes(long) / peak_bytes(short)
    yield Row("10x the samples: peak memory", memory, "x", must=1.1)


def compiled_rows():
    for network, must, aim in (("pca", 15, 25), ("adaptive", 7, 10), ("whitening", 7, 10)):
        faster = 1 / sample_in_yardsticks(network, "numba")
        what = f"Numba: one sample, {network}, faster than the yardstick"
        yield Row(what, faster, "x", must, aim, more_is_better=True)
    yield Row("Numba: a whole run after a slider moves", slider_milliseconds("numba"), "ms", aim=25)
    yield Row("Numba: the sandbox's run after sixty drags", drag_in_slider_moves(), "runs", 2, 1.5)
    yield Row("Numba: 180 runs with their error curves", figure_seconds("numba", 100), "s", 5, 2)


def rows():
    yield Row("the yardstick", 1e6 * min(yardstick() for _ in range(30)), "µs")
    if numba_is_installed():
        yield from compiled_rows()
    sample = sample_in_yardsticks("adaptive", "numpy")
    yield Row("NumPy: one sample, adaptive", sample, "yardsticks", 2.5, 1.5)
    yield Row("NumPy: a whole run after a slider moves", slider_milliseconds("numpy"), "ms")
    yield Row("NumPy: 180 runs with their error curves", figure_seconds("numpy", 200), "s", 25)
    backend = "numba" if numba_is_installed() else "numpy"
    turn = longest_turn_milliseconds(backend)
    yield Row("longest turn at the page's largest settings", turn, "ms", aim=50)
    yield from growth_rows(backend)


def main():
    if not numba_is_installed():
        print("Numba is not installed, so the compiled path is not measured.")
    return report(rows())


if __name__ == "__main__":
    raise SystemExit(main())
