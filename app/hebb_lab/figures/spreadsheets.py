"""A figure's numbers as CSV: one row for each point, and an empty cell where there is no value.

The first column is the version of these columns. No cell holds a user's text.
"""

import csv
import io
from collections.abc import Iterator
from typing import Any

import numpy as np

from hebb_core import State
from hebb_core.experiments.figures import Figure1, Figure2, Figure3
from hebb_core.trace import chosen_covariance
from hebb_lab.figures.drawing import Figure

VERSION = 1
Row = dict[str, Any]


def as_csv(figure: Figure) -> str:
    match figure:
        case Figure1():
            rows = list(_eigenvalues(figure))
        case Figure2():
            rows = list(_errors(figure))
        case _:
            rows = list(_neurons(figure))
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["version", *rows[0]])
    writer.writerows([VERSION, *map(_cell, row.values())] for row in rows)
    return text.getvalue()


def _cell(value: Any) -> Any:
    if not isinstance(value, float):
        return value
    return "" if np.isnan(value) else f"{value:.8g}"


def _eigenvalues(figure: Figure1) -> Iterator[Row]:
    for panel in figure.panels:
        for index, eigenvalue in enumerate(panel.input_eigenvalues):
            yield {
                "network": panel.network,
                "component": index + 1,
                "input_eigenvalue": eigenvalue,
                "output_eigenvalue": panel.output_eigenvalues[index],
                "threshold": panel.threshold,
            }


def _errors(figure: Figure2) -> Iterator[Row]:
    for panel in figure.panels:
        line = panel.random_projection_db
        for curve in panel.curves:
            for frame, samples in enumerate(figure.samples):
                yield {
                    "network": panel.network,
                    "error": panel.error,
                    "gamma": curve.gamma,
                    "samples": samples,
                    "mean_db": curve.mean_db[frame],
                    "spread_db": curve.spread_db[frame],
                    "runs_averaged": curve.averaged[frame],
                    "runs_unstable": curve.unstable,
                    "random_projection_db": "" if line is None else line[frame],
                }


def _neurons(figure: Figure3) -> Iterator[Row]:
    for trace in figure.traces:
        for index, covariances in enumerate(chosen_covariance(trace)[-1]):
            yield {
                "network": trace.settings.network,
                "gamma": trace.settings.gamma,
                "status": trace.status,
                "samples": trace.samples[-1],
                "neuron": index + 1,
                "state": State(trace.states[-1, index]).name.lower(),
                "weight_norm": trace.weight_norms[-1, index],
                **{f"covariance_{other}": value for other, value in enumerate(covariances, 1)},
            }
