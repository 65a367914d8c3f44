"""A run's last weights as NPZ, which `numpy.load` reads without pickles.

Those at the end of a forecast follow, with "forecast_" before each name.
"""

import io
import json
from typing import Any

import numpy as np

from hebb_core import Trace
from hebb_core.reports import state_names
from hebb_core.settings.notation import spell

VERSION = 1


def as_npz(trace: Trace) -> bytes:
    source, table = trace.stages[-1].source, trace.data
    arrays: dict[str, Any] = {
        "version": VERSION,
        "settings": json.dumps({k: spell(v) for k, v in trace.settings.values().items()}),
        **_at_end(trace),
        "input_eigenvalues": source.eigenvalues,
        "input_eigenvectors": source.eigenvectors,
    }
    if table is not None:
        arrays |= {"data": table.name, "columns": table.columns}
        arrays |= {"mean": table.mean, "spread": table.spread, "scale": table.scale}
    if trace.forecast is not None:
        arrays |= {f"forecast_{name}": each for name, each in _at_end(trace.forecast).items()}
    archive = io.BytesIO()
    np.savez_compressed(archive, **arrays)
    return archive.getvalue()


def _at_end(trace: Trace) -> dict[str, Any]:
    return {
        "status": trace.status,
        "samples": trace.samples[-1],
        **vars(trace.weights),
        "filters": trace.filters[-1],
        "neuron_states": state_names(trace.states[-1]),
        "interneuron_states": np.array(state_names(trace.interneuron_states[-1]), dtype=str),
    }
