"""Forecasts: how often they arrive at theory's count, what they cost, and how true they are.

python -m tests.benchmarks.forecast [arrival] [speed] [solvers] [accuracy]
"""

import sys
from itertools import islice
from math import log
from time import perf_counter

import numpy as np
from scipy import integrate

from hebb_core import Settings, dropout_map, simulate, simulate_many
from hebb_core.experiments.sweep.axes import axis_for
from hebb_core.forecast.averaged_rule import AveragedRule
from hebb_core.forecast.continuation import continued
from hebb_core.forecast.solver import TOLERANCE, Solver
from hebb_lab.pages.map.survey import Plan
from hebb_lab.visit.run import Run
from tests.benchmarks.reporting import Row, report
from tests.benchmarks.stability import random_settings
from tests.core.forecast.cases import CHANGING, misses

PATIENCE = 10
"""Seconds after which a solver is taken to need at least that long."""


def seconds(work, *arguments):
    start = perf_counter()
    work(*arguments)
    return perf_counter() - start


def arrived(trace):
    end = trace.forecast
    return bool(end and end.status == "ok" and end.active_neurons[-1] == end.predicted_active[-1])


def arrival():
    cells = list(dropout_map(Settings(forecast=1e30)).cells())
    count = sum(c.forecast.status == "ok" and c.forecast.active[-1] == c.predicted for c in cells)
    yield Row("default map at theory's count by 1e30", count, "cells", 117, 120, True)
    drawn = [each.replace(forecast=1e100) for each in islice(random_settings(300), 300)]
    share = np.mean([arrived(t) for t in simulate_many(each.replace(rho=0) for each in drawn)])
    yield Row("300 random settings at theory's count by 1e100", 100 * share, "%", 93, 98, True)
    share = np.mean([arrived(trace) for trace in simulate_many(drawn)])
    yield Row("the same with ρ random too", 100 * share, "%")


def speed():
    trace = simulate()
    run = min(seconds(simulate) for _ in range(15))
    forecast = min(seconds(continued, trace, 1e30) for _ in range(15))
    yield Row("a forecast to 1e30, over the run that it continues", forecast / run, "x", 4, 1)
    axes = [axis_for(name, None, Settings(), None) for name in ("alpha", "gamma")]
    without = min(seconds(list, dropout_map().cells()) for _ in range(3))
    whole = min(seconds(Plan(Run(), *axes).answer, lambda *_: None) for _ in range(3))
    yield Row("the default map with its forecasts, over it without", whole / without, "x", 6, 2)


def solvers():
    """The same equations to 1e30 at the same tolerance, by the quickest of SciPy's methods."""
    cases = {
        "the paper's settings": Settings(),
        "PCA": Settings(network="pca"),
        "PCA, k = 24, noise 0.05": Settings(network="pca", k=24, noise=0.05),
    }
    for name, settings in cases.items():
        rule, span = AveragedRule(simulate(settings)), (log(settings.samples), log(1e30))
        ours = min(seconds(by_our_solver, rule, *span) for _ in range(3))
        theirs = {
            method: seconds(by_scipy, getattr(integrate, method), rule, *span)
            for method in ("RK23", "RK45", "LSODA", "BDF")
        }
        best = min(theirs, key=theirs.get)
        yield Row(f"SciPy's best ({best}) over ours: {name}", theirs[best] / ours, "x")


def by_our_solver(rule, start, end):
    solver = Solver(rule.slope, start, rule.start, rule.small, 250)
    while solver.time < end:
        solver.step()


def by_scipy(method, rule, start, end):
    tolerances = {"rtol": TOLERANCE, "atol": TOLERANCE * rule.small}
    deadline = perf_counter() + PATIENCE
    solver = method(lambda _, state: rule.slope(state), start, rule.start, end, **tolerances)
    while solver.status == "running" and perf_counter() < deadline:
        solver.step()


def accuracy():
    for name, case in CHANGING.items():
        miss, change = misses(*case())
        yield Row(f"miss at 1e6 of a change of {change:.2f}: {name}", miss, "")


PARTS = {part.__name__: part for part in (speed, solvers, accuracy, arrival)}

if __name__ == "__main__":
    raise SystemExit(report(row for name in sys.argv[1:] or PARTS for row in PARTS[name]()))
