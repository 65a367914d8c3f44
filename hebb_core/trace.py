"""The record of one run."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from hebb_core import reports
from hebb_core.arrays import Array, diagonal, solved
from hebb_core.data.inputs import BLOCK, Input
from hebb_core.data.table import Table
from hebb_core.model.rule import step_limit_of
from hebb_core.network_kinds import Update
from hebb_core.settings import Settings
from hebb_core.settings.timeline import Epoch
from hebb_core.synapses import Weights
from hebb_core.theory.batch_pca import batch_errors
from hebb_core.theory.budget import Budget, budget_of
from hebb_core.theory.fading import Fading, fading
from hebb_core.theory.offline import Optimum
from hebb_core.theory.states import (
    State,
    Thresholds,
    dropped_since,
    interneuron_thresholds,
    neuron_states,
)

if TYPE_CHECKING:
    from pandas import DataFrame

ERRORS = reports.ERRORS
MAX_INPUT_BYTES = 2_000_000_000
EXACT_FILTERS = "_exact_filters"
"""Where a trace keeps its filters in double precision, until its errors have been measured."""
RESOLVED = 1e-8
"""A forecast cannot tell a variance below this fraction of the top input eigenvalue from zero."""


@dataclass(frozen=True, eq=False)
class Stage:
    """An epoch of a run, with its input and what theory expects of it."""

    epoch: Epoch
    source: Input
    optimum: Optimum
    thresholds: Thresholds


@dataclass(frozen=True, eq=False)
class Origin:
    """What a run was given besides its settings and data, so that it can be learned again."""

    solver: str = "direct"
    weights: Weights | None = None
    rule: Update | None = None

    def __getstate__(self) -> dict[str, Any]:
        """A pickle leaves out the user's function, or it would open only where that is defined."""
        return vars(self) | {"rule": None}


@dataclass(frozen=True, eq=False, repr=False)
class Trace:
    """A run, frame by frame. The first axis of every array is the frame, so ``[-1]`` is the end.

    k and l count every neuron that the run ever has; an absent one reads zero. Undefined errors
    are NaN. Eigenvalues and errors are of the covariance that ``settings.covariance`` names.

    Attributes
    ----------
    status : "ok" or "unstable"
        An unstable run ends at its last sound frame.
    warnings : tuple of str
        In plain words, whatever makes the result differ from what the paper would expect.
    data : Table or None
        What the network learned from, if not the Gaussian input.
    backend, rule : str, and str or None
        Which loop ran, and the name of the user's own learning rule if there was one.
    weights : Weights
        At the last frame.
    samples : (frames,)
        How many samples the network has seen.
    output_covariance, present_covariance : (frames, k, k)
        (1/T) Y Yᵀ over the whole past, and F C Fᵀ for the weights of the moment.
    interneuron_covariance : (frames, l, l)
    output_eigenvalues, optimal_eigenvalues : (frames, k)
    weight_norms, states : (frames, k)
        Fig. 3's norms, and each neuron's `State`.
    predicted_active : (frames,)
    eigenvalue_error_db, subspace_error_db, decorrelation_error_db : (frames,)
    interneuron_decorrelation_error_db, random_projection_db : (frames,)
    filters : (frames, k, n), float32
        F, with y = F x.
    learning_rates : (frames, k)
        1 / D^Y.
    lateral_weights : (frames, k + l, k + l), float32
        [[W^YY, W^YZ], [W^ZY, W^ZZ]], with one row for each receiving neuron.
    forecast : Trace or None
        How the run goes on to ``settings.forecast`` samples, by the rule's average. Its first
        frame is the run's last, and its `samples` are floats. Its `status` may also be
        "unfinished", if it reached the limit of its work. Where one was asked for and there is
        none, a warning says why.
    """

    settings: Settings
    data: Table | None
    status: str
    warnings: tuple[str, ...]
    weights: Weights
    samples: Array
    output_covariance: Array
    present_covariance: Array
    interneuron_covariance: Array
    output_eigenvalues: Array
    optimal_eigenvalues: Array
    weight_norms: Array
    states: Array
    predicted_active: Array
    eigenvalue_error_db: Array
    subspace_error_db: Array
    decorrelation_error_db: Array
    interneuron_decorrelation_error_db: Array
    random_projection_db: Array
    filters: Array
    learning_rates: Array
    # What follows serves the dashboard, and may change between releases.
    stages: tuple[Stage, ...]
    stage_of_frame: Array
    feedforward_norms: Array
    """(frames, k): of the rows of W^YX alone."""
    peak_norms: Array
    """(frames, k + l): the largest weight norms so far, also in frames that were not kept."""
    dropped_since: Array
    """(frames, k): `dropout_samples`, as it stands at each frame."""
    # These four are public too. The defaults let traces open that were pickled without them.
    lateral_weights: Array
    backend: str | None = None
    rule: str | None = None
    forecast: "Trace | None" = None
    forecast_from: int | None = None
    """The first frame that is not real, in a forecast or a `joined` trace."""
    origin: Origin = Origin()
    _replay: ClassVar[Callable[["Trace", float], Weights]]
    """Does the work of `weights_at`. That needs the engine, so `simulation` puts it here."""

    @classmethod
    def in_part(
        cls, later: dict[str, Callable[["Trace"], dict[str, Any]]], **known: Any
    ) -> "Trace":
        """A trace with fields that wait to be read. Then `later[name]` gives that one, or more."""
        trace = cls.__new__(cls)
        vars(trace).update(known, _later=later)
        return trace

    if not TYPE_CHECKING:  # or mypy would let any name pass

        def __getattr__(self, name: str) -> Any:
            if name in vars(self).get("_later", ()):
                vars(self).update(self._later[name](self))
                if "subspace_error_db" in vars(self):
                    vars(self).pop(EXACT_FILTERS, None)
            return object.__getattribute__(self, name)

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Old pickles lack the peaks and the times of dropout, so their frames must tell."""
        vars(self).update(state)
        if "peak_norms" not in state:
            peaks, since = 0.0, np.nan
            for part in filter(None, (self, self.forecast)):
                norms = np.hstack([part.weight_norms, part.interneuron_norms])
                vars(part)["peak_norms"] = np.maximum(peaks, np.maximum.accumulate(norms))
                vars(part)["dropped_since"] = dropped_since(part.samples, part.states, since)
                peaks, since = part.peak_norms[-1], part.dropped_since[-1]

    @property
    def real_frames(self) -> int:
        """How many frames, from the first on, show what real samples have done."""
        return len(self.samples) if self.forecast_from is None else self.forecast_from

    @property
    def active_neurons(self) -> Array:
        """(frames,): how many principal neurons are active."""
        return np.sum(self.states == State.ACTIVE, axis=-1)

    @property
    def dropout_samples(self) -> Array:
        """(k,): the sample from which each neuron stays dropped out, or NaN. It is a frame's."""
        return self.dropped_since[-1].copy()

    @property
    def dropout_time(self) -> float:
        """The sample by which all spare neurons had dropped out for good.

        It is NaN if none is spare, if one is only silent, if the count of active neurons is not
        theory's, or if the run is unstable.
        """
        spare = np.isin(self.states[-1], (State.SILENT, State.DROPPED))
        is_decided = (
            self.status != "unstable" and self.active_neurons[-1] == self.predicted_active[-1]
        )
        return float(self.dropout_samples[spare].max()) if is_decided and spare.any() else np.nan

    @property
    def present_variances(self) -> Array:
        """(frames, k): the diagonal of `present_covariance`.

        It is NaN for an absent neuron, and in a forecast from where the variance is too small for
        the solver to resolve.
        """
        variances = np.where(self.states == State.ABSENT, np.nan, diagonal(self.present_covariance))
        ahead = variances[self.real_frames :]
        ahead[ahead < RESOLVED * self.stages[-1].source.eigenvalues[0]] = np.nan
        return variances

    @cached_property
    def interneuron_norms(self) -> Array:
        """(frames, l): the size of each interneuron's row of W^ZY, the synapses that drive it."""
        k = self.states.shape[1]
        return np.linalg.norm(self.lateral_weights[:, k:, :k].astype(float), axis=-1)

    @cached_property
    def interneuron_states(self) -> Array:
        """(frames, l): each interneuron's `State`."""
        k, norms = self.states.shape[1], self.interneuron_norms
        states = np.full(norms.shape, State.ABSENT, dtype=np.int8)
        if not states.size:
            return states
        # z = (I + W^ZZ)⁻¹ W^ZY y
        onto = self.lateral_weights[:, k:].astype(float)
        from_y = solved(np.eye(norms.shape[1]) + onto[..., k:], onto[..., :k])
        variances = np.vecdot(from_y @ self.present_covariance, from_y)
        peaks = self.peak_norms[:, k:]
        for index, stage in enumerate(self.stages):
            here = np.ix_(self.stage_of_frame == index, stage.epoch.interneurons)
            limits = interneuron_thresholds(stage.epoch.settings, stage.source)
            states[here] = neuron_states(variances[here], norms[here], peaks[here], limits)
        return states

    @property
    def active_interneurons(self) -> Array:
        """(frames,): how many interneurons are active."""
        return np.sum(self.interneuron_states == State.ACTIVE, axis=-1)

    @cached_property
    def budget(self) -> Budget:
        """Why each neuron grows or fades. With a rule of one's own it raises a ValueError."""
        return budget_of(self)

    @property
    def fading(self) -> Fading | None:
        """The law of fading for the last stage. It is known for the paper's rules alone."""
        stage = self.stages[-1]
        return None if self.rule else fading(stage.epoch.settings, stage.source)

    @property
    def fade_exponent(self) -> float | None:
        """The p with which a spare neuron's variance falls as T^(−2p), or None if there is none."""
        return None if self.fading is None else self.fading.exponent

    @property
    def step_limit(self) -> float | None:
        """The step limit under which the run ended, or None if it had none."""
        return step_limit_of(self.stages[-1].epoch.settings)

    @cached_property
    def batch_subspace_error_db(self) -> Array:
        """(frames,): the subspace error of batch PCA on the samples so far. NaN in a forecast."""
        errors = np.full(len(self.samples), np.nan)
        real = self.samples[: self.real_frames].astype(np.int64)
        errors[: len(real)] = batch_errors(self.stages, self.data, real)
        return errors

    @property
    def input_eigenvalues(self) -> Array:
        """(frames, n): of the covariance of what the network sees, descending."""
        return np.array([stage.source.eigenvalues for stage in self.stages])[self.stage_of_frame]

    @property
    def input_eigenvectors(self) -> Array:
        """(n, n): the input's true components at the end of the run, one in each column."""
        return self.stages[-1].source.eigenvectors

    def summary(self) -> dict[str, Any]:
        """The last frame as plain values, fit for strict JSON: what is undefined is None."""
        return reports.summary(self)

    def to_frame(self) -> "DataFrame":
        """A pandas frame with a row for each frame of the run, and of its forecast if it has one.

        The columns are those of the page's CSV download, which adds only the page's link.
        """
        try:
            from pandas import DataFrame
        except ImportError as error:
            raise ImportError("Trace.to_frame needs pandas: pip install pandas") from error
        return DataFrame(columns_of(self))

    def inputs(self) -> Array:
        """(samples, n): the samples that the run saw, in order. They are drawn again, not stored.

        Examples
        --------
        >>> from hebb_core import simulate
        >>> simulate(samples=100).inputs().shape
        (100, 64)
        """
        end, n = int(self.samples[self.real_frames - 1]), self.filters.shape[-1]
        if 8 * end * n > MAX_INPUT_BYTES:
            raise ValueError(
                f"the {end:,} samples of this run would need {8 * end * n / 1e9:.1f} GB, and the "
                f"limit is {MAX_INPUT_BYTES / 1e9:g} GB: a shorter run sees the same first samples"
            )
        rows = np.empty((end, n))
        starts = [stage.epoch.start for stage in self.stages]
        for stage, start, stop in zip(self.stages, starts, [*starts[1:], end], strict=True):
            for first, last in pairwise([start, *range(start + -start % BLOCK, stop, BLOCK), stop]):
                rows[first:last] = stage.source.samples(first, last)
        return rows

    def weights_at(self, sample: float) -> Weights:
        """The weights after this many samples, and after any change at that sample.

        They are learned again, not stored, which is quickest if `sample` rises from call to call.

        Examples
        --------
        >>> from hebb_core import simulate
        >>> float(simulate(samples=500).weights_at(100).d_y[0])
        200.0
        """
        return Trace._replay(self, sample)

    def _repr_html_(self) -> str:
        return reports.as_html(self)

    def __repr__(self) -> str:
        return f"<Trace of {self.settings!r}: {self.status}, {self.samples[-1]:,.10g} samples>"


FRAME_FIELDS = tuple(field.name for field in fields(Trace) if field.type == Array)
"""The arrays that have a row for each frame."""


def joined(trace: Trace) -> Trace:
    """A run and its forecast as one trace, which ends as the forecast does."""
    forecast = trace.forecast
    if forecast is None:
        return trace
    arrays: dict[str, Any] = {
        name: np.concatenate([getattr(trace, name), getattr(forecast, name)[1:]])
        for name in FRAME_FIELDS
    }
    return replace(forecast, forecast_from=len(trace.samples), **arrays)


def chosen_covariance(trace: Trace) -> Array:
    """(frames, k, k): the output covariance of the kind that the run's settings name."""
    is_present = trace.settings.covariance == "present"
    return trace.present_covariance if is_present else trace.output_covariance


def columns_of(trace: Trace) -> dict[str, Any]:
    """The columns of `Trace.to_frame` and of the CSV download, by name."""
    whole = joined(trace)
    return reports.columns(trace, whole, diagonal(chosen_covariance(whole)))
