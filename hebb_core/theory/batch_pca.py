"""The yardstick for the subspace error: batch PCA of all the samples that a run has seen so far."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Any
from weakref import ref

import numpy as np

from hebb_core.arrays import Array
from hebb_core.data.inputs import Input, input_for
from hebb_core.data.table import Table
from hebb_core.settings import MAX_NEURONS, Settings

if TYPE_CHECKING:
    from hebb_core.trace import Stage

_OF_THE_INPUT = ("seed", "n", "eigenvalues", "noise", "turn")
_NO_ERROR = 1e-20
"""After whole passes through a table batch PCA is exact, and what is left is only rounding."""


def batch_curve(stages: Sequence[Stage], table: Table | None, end: int) -> tuple[Array, Array]:
    """A few sample counts up to `end`, which are enough to draw the curve, and the error at each.

    Each point costs an eigendecomposition, so a wide input gets fewer of them.
    """
    n = len(stages[0].source.eigenvalues)
    count = 13 if n <= 32 else 7 if n <= 256 else 4
    times = np.geomspace(min(10, max(end, 1)), max(end, 1), count).round()
    if len(stages) > 1:
        # A run with changes is drawn on a linear axis, and its error can jump at each change.
        starts = [stage.epoch.start + side for stage in stages[1:] for side in (-1, 0)]
        times = np.concatenate([times, np.linspace(0, end, count // 2 + 1).round(), starts[:8]])
    times = np.unique(times[(times > 0) & (times <= end)]).astype(np.int64)
    return times, batch_errors(stages, table, times)


def batch_errors(stages: Sequence[Stage], table: Table | None, times: Array) -> Array:
    """Batch PCA's subspace error in dB after each of the ascending `times`, or NaN if undefined."""
    inputs: list[tuple[int, tuple[Any, ...]]] = []
    for stage in stages:
        values = tuple(getattr(stage.epoch.settings, name) for name in _OF_THE_INPUT)
        if not inputs or values != inputs[-1][1]:
            inputs.append((stage.epoch.start, values))
    errors = _errors_by_size(table and ref(table), tuple(inputs), tuple(times.tolist()))
    subspaces = [stage.optimum.subspace for stage in stages]
    sizes = np.array([0 if each is None else each.shape[1] for each in subspaces])
    stage_of_time = np.searchsorted([stage.epoch.start for stage in stages], times, "right") - 1
    chosen = errors[np.arange(len(times)), sizes[stage_of_time]]
    return 10 * np.log10(np.where(chosen > _NO_ERROR, chosen, np.nan))


@lru_cache(maxsize=64)
def _errors_by_size(
    table: ref[Table] | None,
    inputs: tuple[tuple[int, tuple[Any, ...]], ...],
    times: tuple[int, ...],
) -> Array:
    """The squared error (times, sizes) for a subspace of each size from 0 up.

    It depends on the input alone, so one result serves every network, α, γ and k. `inputs` has the
    sample at which each input starts, and its settings. The reference to the table is weak, so
    that this cache keeps nobody's data alive.
    """
    starts = [start for start, _ in inputs]
    data = None if table is None else table()
    sources = [
        input_for(Settings(**dict(zip(_OF_THE_INPUT, values, strict=True))), data)
        for _, values in inputs
    ]

    def spans(first: int, last: int) -> Iterator[tuple[Input, int, int]]:
        for source, start, stop in zip(sources, starts, [*starts[1:], last], strict=True):
            if max(start, first) < min(stop, last):
                yield source, max(start, first), min(stop, last)

    n = len(sources[0].eigenvalues)
    most = min(n, MAX_NEURONS)
    errors, scatter, summed = np.full((len(times), most + 1), np.nan), np.zeros((n, n)), 0
    for row, now in zip(errors, times, strict=True):
        if now >= n:
            for source, start, stop in spans(summed, now):
                scatter += source.from_axes(source.from_axes(source.scatter(start, stop)).T)
            summed = now
            values, vectors = _strongest(scatter, most)
        elif now:
            # With fewer samples than dimensions, X Xᵀ is the smaller matrix to decompose.
            rows = np.concatenate([each.samples(*span) for each, *span in spans(0, now)])
            values, mixtures = _strongest(rows @ rows.T, most)
            vectors = rows.T @ mixtures / np.sqrt(np.maximum(values[:-1], 1e-300))
        else:
            continue
        truth = sources[np.searchsorted(starts, now, "right") - 1].eigenvectors.T
        row[1 : len(values)] = _distances(truth @ vectors, values)
    return errors


def _strongest(symmetric: Array, most: int) -> tuple[Array, Array]:
    """Up to `most` eigenvectors, strongest first, with their eigenvalues and the next one."""
    values, vectors = np.linalg.eigh(symmetric)
    return np.append(values[::-1], 0)[: most + 1], vectors[:, ::-1][:, :most]


@np.errstate(all="ignore")
def _distances(found: Array, values: Array) -> Array:
    """‖P − Q‖² for each size m from 1 up, given the `found` vectors along the true components.

    It is twice the part of the first m vectors that lies outside the first m components. Where
    the m-th eigenvalue ties with the next there is no one subspace, and it is NaN.
    """
    outside = np.cumsum(np.cumsum(found[::-1] ** 2, axis=0)[::-1], axis=1)
    squared = 2 * np.append(np.diagonal(outside, -1), 0)[: found.shape[1]]
    return np.where(-np.diff(values) > 1e-12 * values[0], squared, np.nan)
