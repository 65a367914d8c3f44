"""`sweep` beside `simulate_many` on the same runs: its time, its cores and its memory.

With `--against`, its processor time is also compared with that commit's.
"""

import subprocess
import sys
import time
from statistics import median

from hebb_core import Settings, simulate_many, sweep
from hebb_core.engine.stepping import cores
from tests.benchmarks.reporting import Row, report
from tests.benchmarks.versions import COMMIT, versions

ROUNDS = 5
GAMMAS, SEEDS = (0, 0.5, 1), range(20)
FEW, MANY = 500, 5000

PEAK = """
import psutil, hebb_core
process, peak = psutil.Process(), 0
def watch(done):
    global peak
    peak = max(peak, process.memory_info().rss)
hebb_core.sweep(seed=range({runs}), samples=100, progress=watch)
print(peak)
"""
PROCESSOR = """
import time, hebb_core
def once():
    start = time.process_time()
    hebb_core.sweep(gamma=[0.5, 1], seed=range({seeds}), samples={samples}, progress=False)
    return time.process_time() - start
print(min(once() for _ in range(4)))
"""


def seconds(work):
    """On the clock, and of the processor."""
    clock, processor = time.perf_counter(), time.process_time()
    work()
    return time.perf_counter() - clock, time.process_time() - processor


def times(**values):
    def by_sweep():
        sweep(gamma=GAMMAS, seed=SEEDS, progress=False, **values)

    def by_simulate_many():
        runs = (Settings(gamma=gamma, seed=seed, **values) for gamma in GAMMAS for seed in SEEDS)
        for _ in simulate_many(runs):
            pass

    by_sweep()  # loads pandas and the compiled loop
    rounds = [(*seconds(by_sweep), *seconds(by_simulate_many)) for _ in range(ROUNDS)]
    return map(median, zip(*rounds, strict=True))


def peak_megabytes(runs):
    return int(subprocess.check_output([sys.executable, "-c", PEAK.format(runs=runs)])) / 1e6


def beside_the_commit():
    with versions() as found:
        for seeds, samples in ((20, 10_000), (100, 100)):
            code = PROCESSOR.format(seeds=seeds, samples=samples)
            rounds = [[float(each.python(code)) for each in found] for _ in range(4)]
            now, then = map(min, zip(*rounds, strict=True))
            yield Row(f"runs of {samples:,} samples, beside {COMMIT}", now / then, "×", must=1.05)


def rows():
    if COMMIT:
        yield from beside_the_commit()
    count = len(GAMMAS) * len(SEEDS)
    clock, processor, other_clock, _ = times()
    yield Row(f"sweep of {count} runs at the paper's settings", clock, "s")
    yield Row("  beside simulate_many", clock / other_clock, "×", must=1)
    yield Row(f"  cores in use, of {cores()}", processor / clock, "", more_is_better=True)
    clock, _, other_clock, _ = times(samples=100)
    yield Row("runs of 100 samples, beside simulate_many", clock / other_clock, "×", must=1)
    few, many = peak_megabytes(FEW), peak_megabytes(MANY)
    yield Row(f"peak memory for {FEW:,} runs", few, "MB")
    yield Row(f"  for {MANY:,} runs, beside that", many / few, "×", must=1.05)


if __name__ == "__main__":
    raise SystemExit(report(rows()))
