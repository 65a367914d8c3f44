"""Runs checks on several seeds, for the lessons and for the teaching notes."""

from functools import lru_cache

from hebb_core import simulate_many
from hebb_core.experiments.fair_start import cautious_start

SEEDS = range(8)


def traces(settings, table=None):
    """A start that is spelt out shares its runs with the settings that imply it."""
    implied = settings.replace(rate=None, spread=None)
    start = {"rate": settings.rate, "spread": settings.spread}
    return _traces(implied if cautious_start([(implied, table)]) == start else settings, table)


@lru_cache(maxsize=20)
def _traces(settings, table):
    return list(simulate_many((settings.replace(seed=seed) for seed in SEEDS), data=table))


def failures(settings, at, checks, table=None):
    found = []
    for trace in traces(settings, table):
        texts = [check.failure(trace, at) for check in checks]
        texts.append("unstable" * (trace.status != "ok"))
        found += [f"seed {trace.settings.seed}: {text}" for text in texts if text]
    return found
