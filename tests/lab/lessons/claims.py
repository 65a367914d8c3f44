"""Runs checks on several seeds, for the lessons and for the teaching notes."""

from functools import lru_cache

from hebb_core import simulate_many

SEEDS = range(8)


@lru_cache(maxsize=4)
def traces(settings, table=None):
    return list(simulate_many((settings.replace(seed=seed) for seed in SEEDS), data=table))


def failures(settings, at, checks, table=None):
    found = []
    for trace in traces(settings, table):
        texts = [check.failure(trace, at) for check in checks]
        texts.append("unstable" * (trace.status != "ok"))
        found += [f"seed {trace.settings.seed}: {text}" for text in texts if text]
    return found
