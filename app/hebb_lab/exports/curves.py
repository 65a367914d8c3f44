"""A run's curves as CSV: a row for each frame, and an empty cell where there is no value.

No cell holds a user's text, so a spreadsheet finds no formula in it. A forecast adds its
frames as further rows, and the column `is_forecast` to tell them by.
"""

import csv
import io
from typing import Any

import numpy as np

from hebb_core import State, Trace
from hebb_core.arrays import diagonal
from hebb_core.trace import ERRORS, chosen_covariance, joined

VERSION = 1
_OF_THE_RUN = (
    *("samples", "active_neurons", "predicted_active", *ERRORS),
    *("interneuron_decorrelation_error_db", "random_projection_db"),
)


def as_csv(trace: Trace, link: str) -> bytes:
    """`link` is the query that opens this run in the app."""
    run, trace = trace, joined(trace)
    frames, real = len(trace.samples), trace.real_frames
    columns: dict[str, Any] = {"version": [VERSION] * frames}
    columns |= {name: getattr(trace, name) for name in _OF_THE_RUN}
    columns["samples"] = [*run.samples, *trace.samples[real:]]  # the real ones stay whole
    absent = trace.states == State.ABSENT
    numbered = {
        "weight_norm": np.where(absent, np.nan, trace.weight_norms),
        "output_variance": np.where(absent, np.nan, diagonal(chosen_covariance(trace))),
        "output_eigenvalue": trace.output_eigenvalues,
        "optimal_eigenvalue": trace.optimal_eigenvalues,
    }
    for name, values in numbered.items():
        columns |= {f"{name}_{number}": each for number, each in enumerate(values.T, 1)}
    columns |= {"status": [run.status] * real + [trace.status] * (frames - real)}
    columns |= {"link": [link] * frames}
    if run.forecast is not None:
        columns |= {"is_forecast": [0] * real + [1] * (frames - real)}
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(map(_cell, row) for row in zip(*columns.values(), strict=True))
    return text.getvalue().encode()


def _cell(value: Any) -> Any:
    return "" if isinstance(value, float) and np.isnan(value) else value
