"""How often runs go unstable over random slider settings that meet the paper's assumptions.

python tests/benchmarks/stability.py [--runs 300] [--seed 300] [--samples 10000]
"""

import argparse
from collections import Counter
from itertools import islice

import numpy as np

from hebb_core import Settings, simulate
from hebb_core.data.inputs import input_for
from hebb_core.model.offline import optimum
from hebb_core.settings import NETWORKS

TARGET = 0.02


def slider_position(name, rng):
    declared = Settings.param[name]
    low, high = declared.softbounds
    step = declared.step or 1
    stops = round((high - low) / step)
    return round(low + step * int(rng.integers(stops + 1)), 2)


def random_settings(seed):
    """Settings without end: the networks in turn, each slider uniform, and k, l >= m."""
    rng = np.random.default_rng(seed)
    sliders = ("alpha", "beta", "gamma", "rho", "k", "l", "n", "noise")
    while True:
        for network in NETWORKS.values():
            while True:
                values = {name: slider_position(name, rng) for name in sliders}
                count = rng.integers(min(values["n"], Settings.param.eigenvalues.softcount)) + 1
                settings = Settings(
                    network=network,
                    eigenvalues=[slider_position("eigenvalues", rng) for _ in range(count)],
                    seed=int(rng.integers(2**32)),
                    **values,
                )
                m = optimum(settings, input_for(settings)).m
                if settings.k >= m and (network == "pca" or settings.l >= m):
                    yield settings
                    break


def report(title, runs, verbose):
    total, unstable, agreeing = Counter(), Counter(), Counter()
    for settings in runs:
        trace = simulate(settings)
        lost = trace.status == "unstable"
        agrees = not lost and trace.active_neurons[-1] == trace.predicted_active[-1]
        for row in (settings.network, "all"):
            total[row] += 1
            unstable[row] += lost
            agreeing[row] += int(agrees)
        if lost and verbose:
            print(trace)
    print(f"{title:<12}{'runs':>6}{'unstable':>10}{'with the predicted count':>26}")
    for row in (*NETWORKS.values(), "all"):
        print(f"{row:<12}{total[row]:>6}{unstable[row]:>10}{agreeing[row] / total[row]:>26.0%}")
    rate = unstable["all"] / total["all"]
    print(f"unstable: {rate:.1%} (target: at most {TARGET:.0%})\n")
    return rate


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=300)
    parser.add_argument("--seed", type=int, default=300)  # the start was tuned on lower seeds
    parser.add_argument("--samples", type=int, default=Settings.samples)
    parser.add_argument("--verbose", action="store_true", help="print each unstable run")
    options = parser.parse_args(arguments)
    if options.runs < len(NETWORKS):
        parser.error(f"--runs must be at least {len(NETWORKS)}, one for each network")
    drawn = islice(random_settings(options.seed), options.runs)
    runs = [settings.replace(samples=options.samples) for settings in drawn]
    rates = [
        report("ρ = 0", [settings.replace(rho=0) for settings in runs], options.verbose),
        report("ρ random", runs, options.verbose),
    ]
    return int(max(rates) > TARGET)


if __name__ == "__main__":
    raise SystemExit(main())
