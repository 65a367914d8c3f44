"""How often runs go unstable over random slider settings that meet the paper's assumptions.

python -m tests.benchmarks.stability [--runs 300] [--seed 300] [--samples 10000]

Then how often they do on bursty tables at the proposed settings, where the step limit must keep
all but 1 in 200 stable, and what a run pays that needs no limit. With --bursty, it measures
instead what the PCA network's slower start does on those tables with the limit off. --runs is
then the seeds for each table (100).

Last comes free play in the sandbox, which --play measures alone, with --runs seeds (100).
"""

import argparse
from collections import Counter
from dataclasses import replace
from itertools import chain, islice, product

import numpy as np

from hebb_core import Change, Settings, State, prepare, simulate, simulate_many
from hebb_core.data.inputs import input_for
from hebb_core.settings import NETWORKS
from hebb_core.simulation import simulate_at, simulate_ends
from hebb_core.theory.offline import optimum
from hebb_lab.visit import play
from tests.benchmarks import reporting

TARGET = 0.02
BURSTY_TARGET = 0.05
LIMITED_TARGET = 1 / 200
MOST_SLOWDOWN = 1.03
_TIMED_RUN = """
from time import process_time
from hebb_core import simulate
from hebb_lab.tables import built_in
table, seconds = built_in("digits"), []
for _ in range(30):
    start = process_time()
    simulate(), simulate(data=table)
    seconds.append(process_time() - start)
print(min(seconds))
"""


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


def bursty_tables(seed):
    """Made-up tables with the traits of recordings, by name."""
    rng = np.random.default_rng(seed)

    def events(shape, rate, sizes):
        return (rng.random(shape) < rate) * sizes(size=shape)

    def mixed(rows, sources, columns):
        return rng.normal(size=(rows, sources)) @ rng.normal(size=(sources, columns))

    def student(degrees, deviations):
        common = np.sqrt(rng.chisquare(degrees, (3000, 1)) / degrees)
        return rng.normal(size=(3000, len(deviations))) * deviations / common

    assemblies = events((5000, 6), 0.01, rng.exponential) @ (rng.random((6, 60)) < 0.25)
    assemblies *= rng.lognormal(0, 0.5, assemblies.shape)
    pose = mixed(4000, 4, 24) + 0.3 * rng.normal(size=(4000, 24))
    pose += (rng.random((4000, 1)) < 0.004) * 30 * events(pose.shape, 0.4, rng.normal)
    artefact = rng.normal(size=(3000, 12)) * 0.7 ** np.arange(12)
    artefact[5] *= 25
    return {
        "sparse events": prepare(events((2000, 30), 0.03, rng.exponential)),
        "log-normal events": prepare(events((3000, 40), 0.01, rng.lognormal)),
        "cell assemblies": prepare(assemblies + events((5000, 60), 0.01, rng.exponential) / 2),
        "rare binary spikes": prepare(rng.random((5000, 30)) < 0.002),
        "spike counts": prepare(rng.poisson(np.exp(mixed(3000, 3, 30) / 2 - 1))),
        "pose, standardised": prepare(pose, standardise=True),
        "one artefact": prepare(artefact),
        "Student t, 2.5": prepare(student(2.5, np.linspace(2, 0.3, 20))),
        "Student t, 5": prepare(student(5, 0.8 ** np.arange(20))),
        "Student t, 10": prepare(student(10, np.linspace(2, 0.3, 20))),
    }


def borderline_tables(seed):
    """Without end, heavy-tailed tables of any width that have a large row but are not bursty."""
    rng = np.random.default_rng(seed)
    while True:
        rows, columns = shape = rng.integers(300, 4000), round(2 ** rng.uniform(2, 6))
        degrees = rng.uniform(3, 10)
        for raw in (
            rng.normal(size=shape) / np.sqrt(rng.chisquare(degrees, (rows, 1))),
            rng.standard_t(degrees, shape),
            (rng.random(shape) < rng.uniform(0.03, 0.3)) * rng.exponential(size=shape),
        ):
            table = prepare(raw * rng.uniform(0.7, 1) ** np.arange(columns))
            if not table.burst and np.sum(table.samples**2, axis=1).max() > 200:
                yield table


def outcomes(table, network, seeds, samples):
    """Each seed's last subspace error in dB, or infinity if it is unstable with no limit."""
    unlimited = Settings(network=network, alpha=table.alpha, samples=samples, step_limit="off")
    traces = simulate_many([unlimited.replace(seed=seed) for seed in seeds], data=table, detail=0.3)
    return np.array([t.subspace_error_db[-1] if t.status == "ok" else np.inf for t in traces])


def report_bursty(seed, runs, samples):
    """Errors are medians over stable runs. "Usual" is the start that any other table gets."""

    def cell(errors):
        stable = errors[np.isfinite(errors)]
        median = f"{np.median(stable):.0f} dB" if len(stable) else "-"
        return f"{np.isinf(errors).sum():>8} {median:>7}"

    heads = ("PCA, usual", "PCA", "PCA, 10× long", "adaptive", "whitening")
    print(f"{f'unstable of {runs}':<26}", *(f"{head:>16}" for head in heads))
    seeds, worst = range(seed, seed + runs), 0
    for name, table in bursty_tables(seed).items():
        pca = outcomes(table, "pca", seeds, samples)
        columns = [
            outcomes(replace(table, burst=0.0), "pca", seeds, samples),
            pca,
            outcomes(table, "pca", seeds[: max(1, runs // 10)], 10 * samples),
            *(outcomes(table, network, seeds, samples) for network in ("adaptive", "whitening")),
        ]
        label = name + ("" if table.burst else " (usual)")
        print(f"{label:<26}", *map(cell, columns), flush=True)
        worst = max(worst, np.isinf(pca).mean())
    print("The long runs are of a tenth of the seeds.")
    print(f"PCA unstable, at worst: {worst:.0%} (target: at most {BURSTY_TARGET:.0%})")
    tables = islice(borderline_tables(seed), 30)
    rates = [np.isinf(outcomes(table, "pca", seeds, min(samples, 1000))).mean() for table in tables]
    over = sum(rate > BURSTY_TARGET for rate in rates)
    print(
        f"30 borderline tables with the usual start, in 1,000 samples: {np.mean(rates):.1%} "
        f"unstable, {over} over the target, worst {max(rates):.0%}"
    )
    return max(worst, np.mean(rates))


def limited_rows(seed, runs, samples):
    """About `runs` runs of each network over the bursty tables, with and without a memory."""
    tables = bursty_tables(seed).values()
    seeds = range(seed, seed + max(1, runs // len(tables)))
    for memory, network in product((None, 1000), NETWORKS.values()):
        usual = Settings(network=network, memory=memory, samples=samples)
        ends = [
            (trace.status != "ok", trace.step_limit is not None)
            for table in tables
            for trace in simulate_ends(
                [usual.replace(alpha=table.alpha, seed=each) for each in seeds], table, None
            )
        ]
        unstable, limited = 100 * np.mean(ends, axis=0)
        what = f"{len(ends)} bursty runs, {network}, {'memory 1,000' if memory else 'no memory'}"
        yield reporting.Row(f"{what}: unstable", unstable, "%", 100 * LIMITED_TARGET)
        yield reporting.Row("  learned again with a step limit", limited, "%")


def dragged(network, seed, gaps, names):
    """Sixty random drags in the sandbox. Half of them go to an end of the handle's range."""
    rng, at, changes = np.random.default_rng(seed), 0, []
    ranges = play.RANGES | {name: Settings.param[name].softbounds for name in ("turn", "gamma")}
    if network == "pca":
        # At γ = 0 its spare neurons are on the edge of stability, and raising γ tips some over.
        ranges["gamma"] = (0.1, ranges["gamma"][1])
    axes = list(play.START.eigenvalues)
    for name in map(str, rng.choice(names, 60)):
        at += int(rng.integers(*gaps, endpoint=True))
        value = rng.choice([*ranges[name], *rng.uniform(*ranges[name], 2)])
        if name == "eigenvalues":
            axes[rng.integers(2)] = value
        changes.append(Change(at, name, tuple(axes) if name == "eigenvalues" else value))
    return play.START.replace(network=network, seed=seed, changes=changes, samples=at + 3000)


def answer(network, seed, before, name, value, wait):
    """The run from 0 to 3,000 samples after a drag, which comes `wait` after the axes `before`."""
    at = 2000 + wait
    changes = [Change(2000, "eigenvalues", before), Change(at, name, value)]
    settings = play.START.replace(network=network, seed=seed, changes=changes, samples=at + 3000)
    trace = simulate_at(settings, range(at, at + 3000, 25))
    return trace, trace.samples - at


def samples_to_count(*drag):
    trace, since = answer(*drag)
    return min(since[(since >= 0) & (trace.active_neurons == trace.predicted_active)], default=1e9)


def degrees_off_axis(*drag):
    trace, _ = answer(*drag)
    along = np.abs(trace.filters[-1, trace.states[-1] == State.ACTIVE] @ trace.input_eigenvectors)
    return np.degrees(np.arctan2(along.min(axis=1), along.max(axis=1))).max()


def play_rows(first_seed, runs):
    """No play may go unstable, and nine times in ten the arrows must answer a drag in time."""
    seeds, handles = range(first_seed, first_seed + runs), ["eigenvalues"] * 2 + ["alpha", "turn"]
    for network in NETWORKS.values():
        for gaps, names in (((1000, 1000), handles), ((50, 300), [*handles, "beta", "gamma"])):
            plays = (dragged(network, seed, gaps, names) for seed in seeds)
            ends = [simulate_at(each, range(0, each.samples, 50)).status for each in plays]
            what = f"{network}, drags up to {gaps[1]:,} apart: unstable of {runs}"
            yield reporting.Row(what, ends.count("unstable"), "", 0)
    for network, (what, before, after, wait) in product(
        ("adaptive", "whitening"),
        [
            ("withers", (7, 2), (7, 0.4), 1),
            ("wakes after 20,000", (7, 0.4), (7, 2), 20_000),
            ("both wake after 5,000", (0.1, 0.1), (10, 10), 5000),
        ],
    ):
        times = [samples_to_count(network, s, before, "eigenvalues", after, wait) for s in seeds]
        yield reporting.Row(f"{network} {what}, 9 in 10", np.quantile(times, 0.9), "samples", 900)
        yield reporting.Row("  at worst", max(times), "samples", 3000, 900)
    angles = [degrees_off_axis("adaptive", seed, (7, 2), "turn", 45, 1) for seed in seeds]
    yield reporting.Row("3,000 after a turn by 45°, 9 in 10", np.quantile(angles, 0.9), "° off", 10)


def cost_rows():
    """With `--against` a commit that has no step limit, what having one costs other runs."""
    from tests.benchmarks.versions import COMMIT, versions  # it imports the browser tests' server

    if COMMIT:
        with versions() as found:
            # On a shared host, some processes run at little over half the speed of others.
            rounds = [[float(each.python(_TIMED_RUN)) for each in found] for _ in range(12)]
        now, then = np.min(rounds, axis=0)
        what = f"runs that need no limit, as a share of {COMMIT}'s time"
        yield reporting.Row(what, now / then, "", MOST_SLOWDOWN)


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int)
    parser.add_argument("--seed", type=int, default=300)  # the start was tuned on lower seeds
    parser.add_argument("--samples", type=int, default=Settings.samples)
    parser.add_argument("--verbose", action="store_true", help="print each unstable run")
    parser.add_argument("--bursty", action="store_true", help="measure bursty tables instead")
    parser.add_argument("--play", action="store_true", help="measure only the sandbox")
    options = parser.parse_args(arguments)
    if options.runs is None:
        options.runs = 100 if options.bursty or options.play else 300
    if options.runs < len(NETWORKS):
        parser.error(f"--runs must be at least {len(NETWORKS)}, one for each network")
    if options.bursty:
        return int(report_bursty(options.seed, options.runs, options.samples) > BURSTY_TARGET)
    if options.play:
        return reporting.report(play_rows(options.seed, options.runs))
    drawn = islice(random_settings(options.seed), options.runs)
    runs = [settings.replace(samples=options.samples) for settings in drawn]
    rates = [
        report("ρ = 0", [settings.replace(rho=0) for settings in runs], options.verbose),
        report("ρ random", runs, options.verbose),
    ]
    limited = limited_rows(options.seed, options.runs, options.samples)
    rows = chain(limited, cost_rows(), play_rows(options.seed, min(100, options.runs)))
    return reporting.report(rows) or int(max(rates) > TARGET)


if __name__ == "__main__":
    raise SystemExit(main())
