"""`Network.partial_fit` with one row a call, at the paper's size."""

import json

import numpy as np

from tests.benchmarks.reporting import Row, report
from tests.benchmarks.versions import COMMIT, versions

TURNS = 3
_TIMING = """
import json, time
import numpy as np
from hebb_core import Network
deviations = np.sqrt([7, 6, 5, 4] + [0.25] * 60)
rows = np.random.default_rng(0).normal(size=(5000, 64)) * deviations
found = {}
for name in ("pca", "adaptive", "whitening"):
    network, times = Network(network=name), []
    for batch in rows.reshape(10, -1, 1, 64):
        began = time.process_time()
        for row in batch:
            network.partial_fit(row)
        times.append((time.process_time() - began) / len(batch) * 1e6)
    found[name] = np.median(times)
print(json.dumps(found))
"""


def rows():
    """The versions take turns, and each is given its best median of ten batches of 500 calls."""
    with versions() as found:
        turns = [[json.loads(each.python(_TIMING)) for each in found] for _ in range(TURNS)]
    for name in turns[0][0]:
        now, *others = np.min([[times[name] for times in turn] for turn in turns], axis=0)
        yield Row(f"partial_fit with one row a call, {name}", now, "µs", aim=10)
        for then in others:
            yield Row(f"  at {COMMIT}", then, "µs")
            yield Row(f"  as a share of {COMMIT}'s", now / then, "", must=0.3)


if __name__ == "__main__":
    raise SystemExit(report(rows()))
