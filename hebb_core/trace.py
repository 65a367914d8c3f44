"""The record of one run."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from hebb_core.arrays import Array
from hebb_core.data.inputs import Input
from hebb_core.data.table import Table
from hebb_core.settings import Settings
from hebb_core.settings.timeline import Epoch
from hebb_core.synapses import Weights
from hebb_core.theory.offline import Optimum
from hebb_core.theory.states import State, Thresholds

SUMMARY_VERSION = 1
ERRORS = ("eigenvalue_error_db", "subspace_error_db", "decorrelation_error_db")


@dataclass(frozen=True, eq=False)
class Stage:
    """An epoch of a run, with its input and what theory expects of it."""

    epoch: Epoch
    source: Input
    optimum: Optimum
    thresholds: Thresholds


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
    lateral_weights: Array
    """(frames, p, p), float32: [[W^YY, W^YZ], [W^ZY, W^ZZ]]."""
    # Public too. Their defaults serve traces that were pickled before they existed.
    backend: str | None = None
    rule: str | None = None
    forecast: "Trace | None" = None
    forecast_from: int | None = None
    """The first frame that is not real, in a forecast or a `joined` trace."""

    @property
    def real_frames(self) -> int:
        """How many frames, from the first on, show what real samples have done."""
        return len(self.samples) if self.forecast_from is None else self.forecast_from

    @property
    def active_neurons(self) -> Array:
        """(frames,): how many principal neurons are active."""
        return np.sum(self.states == State.ACTIVE, axis=-1)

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
        at_end = (
            *("samples", "active_neurons", "predicted_active", "weight_norms"),
            *("output_covariance", "present_covariance", "input_eigenvalues"),
            *("output_eigenvalues", "optimal_eigenvalues", *ERRORS),
            *("interneuron_decorrelation_error_db", "random_projection_db"),
        )
        rows, columns = (None, None) if self.data is None else self.data.samples.shape
        return {
            "version": SUMMARY_VERSION,
            "network": self.settings.network,
            "seed": self.settings.seed,
            "backend": self.backend,
            "rule": self.rule,
            "status": self.status,
            **{name: _plain(getattr(self, name)[-1]) for name in at_end},
            "neuron_states": [State(state).name.lower() for state in self.states[-1]],
            "rows": rows,
            "columns": columns,
            "warnings": list(self.warnings),
            "forecast": self.forecast and _forecast_summary(self.forecast),
        }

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


def _forecast_summary(forecast: Trace) -> dict[str, Any]:
    at_end = ("active_neurons", "predicted_active", "present_covariance", "output_eigenvalues")
    return {
        "samples": float(forecast.samples[-1]),
        "status": forecast.status,
        **{name: _plain(getattr(forecast, name)[-1]) for name in (*at_end, *ERRORS)},
        "warnings": list(forecast.warnings),
    }


def _plain(value: Array) -> Any:
    return None if np.ndim(value) == 0 and np.isnan(value) else value.tolist()
