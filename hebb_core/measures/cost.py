"""A run's objective over time, term by term, beside its value at the optimum.

Divided by T², the objectives in `paper` depend only on covariances. So they are given a few
stand-in samples that have the right ones, and the values are those of endlessly many real samples.
"""

from dataclasses import dataclass

import numpy as np

from hebb_core.arrays import Array, rows_times, squared_norms, transposed
from hebb_core.network_kinds import kind_of
from hebb_core.trace import Stage, Trace


@dataclass(frozen=True, eq=False)
class Term:
    """A term, with its sign, in each frame and at that frame's optimum: both (frames,)."""

    values: Array
    optimal: Array


@dataclass(frozen=True, eq=False)
class Cost:
    """The objective divided by T², as if each frame's weights had answered every sample.

    `terms` are named as in the network's record. Theory assumes an interneuron for each kept
    component, so with fewer the optimum is NaN.
    """

    terms: dict[str, Term]

    @property
    def total(self) -> Array:
        return np.sum([each.values for each in self.terms.values()], axis=0)

    @property
    def optimal_total(self) -> Array:
        return np.sum([each.optimal for each in self.terms.values()], axis=0)


def cost(trace: Trace) -> Cost:
    """The cost of the run's network, under the settings in force at each frame."""
    names = list(kind_of(trace.settings).terms)
    values, optimal = np.full((2, len(trace.samples), len(names)), np.nan)
    k = trace.filters.shape[1]
    for index, stage in enumerate(trace.stages):
        frames, source = trace.stage_of_frame == index, stage.source
        along = rows_times(trace.filters[frames].astype(np.float64), source.eigenvectors)
        # z = (I + W^ZZ)⁻¹ W^ZY y
        onto = trace.lateral_weights[frames, k:].astype(np.float64)
        z_from_y = np.linalg.solve(np.eye(onto.shape[1]) + onto[..., k:], onto[..., :k])
        values[frames] = _terms(stage, along * np.sqrt(source.eigenvalues), z_from_y)
        optimal[frames] = _terms_at_optimum(stage)
    return Cost(dict(zip(names, map(Term, values.T, optimal.T), strict=True)))


def _terms_at_optimum(stage: Stage) -> Array | float:
    """At the optimum the i-th neuron and interneuron carry the i-th component alone."""
    settings, inputs = stage.epoch.settings, stage.source.eigenvalues
    kind, outputs = kind_of(settings), stage.optimum.eigenvalues[: len(inputs)]
    gains = np.zeros_like(outputs)
    if kind.has_interneurons:
        if kind.interneuron_variance is None:
            return np.nan
        wanted = kind.interneuron_variance(settings, inputs[: len(outputs)])
        if np.count_nonzero(wanted) > settings.l:
            return np.nan
        np.divide(wanted, outputs, out=gains, where=outputs > 0)
    coloured = np.sqrt(outputs)[:, None] * np.eye(len(outputs), len(inputs))
    return _terms(stage, coloured[None], np.diag(np.sqrt(gains))[None])


def _terms(stage: Stage, coloured: Array, z_from_y: Array) -> Array:
    """(frames, terms). `coloured` (frames, k, n) is y for one deviation of each component."""
    settings = stage.epoch.settings
    kind = kind_of(settings)
    inputs, outputs = _stand_ins(stage.source.eigenvalues, coloured)
    samples = zip(inputs, outputs, z_from_y @ outputs, strict=True)
    found = [kind.objective(*each, settings) for each in samples]
    rows = np.reshape([each[name] for each in found for name in kind.terms], (-1, len(kind.terms)))
    return rows / inputs.shape[-1] ** 2


def _stand_ins(eigenvalues: Array, coloured: Array) -> tuple[Array, Array]:
    """X and Y, with at most k + 1 samples, and true ‖XᵀX‖², Tr(XᵀX YᵀY) and YYᵀ for their T.

    One sample along each component would do, but n can be large. Mixing those samples by a
    rotation changes no term, and one rotation leaves all but k of them with no output. Those
    count only toward ‖XᵀX‖², so a last sample, unlike any other, makes up their share.
    """
    rotation, outputs = np.linalg.qr(transposed(coloured))
    seen_by_outputs = np.linalg.qr(np.sqrt(eigenvalues)[:, None] * rotation).R
    rest = np.sum(eigenvalues**2) - squared_norms(transposed(seen_by_outputs) @ seen_by_outputs)
    inputs = np.pad(seen_by_outputs, ((0, 0), (0, 1), (0, 1)))
    inputs[:, -1, -1] = np.maximum(rest, 0) ** 0.25
    scale = np.sqrt(inputs.shape[-1])
    return scale * inputs, scale * np.pad(transposed(outputs), ((0, 0), (0, 0), (0, 1)))
