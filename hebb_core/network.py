"""A network that learns from whatever rows it is given, in the manner of scikit-learn."""

from dataclasses import dataclass, field, replace
from functools import partial
from inspect import Parameter, Signature, signature
from typing import Any
from warnings import warn

import numpy as np

from hebb_core.arrays import Array
from hebb_core.data.inputs import input_for
from hebb_core.data.table import Table
from hebb_core.estimator import conventions, scale
from hebb_core.estimator.learning import attempt, rescued
from hebb_core.estimator.rows import checked_rows, column_names, require_same_names
from hebb_core.loops import choose_method
from hebb_core.model.initialisation import starting_synapses
from hebb_core.settings import NAMES, Settings, brief, checked
from hebb_core.settings.timeline import epochs
from hebb_core.synapses import Synapses, Weights

_OF_WHOLE_RUNS = ("samples", "covariance", "subspace", "forecast", "changes", "turn", "jitter")
PARAMETERS = tuple(name for name in NAMES if name not in _OF_WHOLE_RUNS)


class UnstableError(ArithmeticError):
    """The network's activity no longer settles at a fixed point."""


@dataclass(frozen=True)
class _History:
    """What a network remembers of its rows, beside what its synapses have learned from them."""

    samples: int = 0
    names: Array | None = None
    was_prepared: bool = False
    moments: scale.Moments = field(default_factory=scale.Moments)
    warned_of: tuple[str, ...] = ()
    limit: float | None = None
    """The step limit that ``step_limit="auto"`` has had to turn on."""


class Network:
    """One of the paper's three online networks. Rows are samples, and should be centred.

    Parameters
    ----------
    settings : Settings, optional
        The paper's, if left out. Keywords such as ``k=4`` replace single values. The first rows
        set n. ``eigenvalues`` and ``noise`` serve only to size the first learning rates, ``turn``
        does nothing, and ``jitter`` is refused. Rows far from the paper's scale should go through
        `prepare`, whose `Table` is taken in their place.
    backend, solver
        As for `simulate`.

    Each setting is also an attribute. A new γ, say, holds from the next row on, but a new k, l
    or seed needs `fit`, which starts afresh.

    Attributes
    ----------
    filters, weights, samples_seen
        The present state.
    n_features_in_, feature_names_in_
        How many columns it has learned from, and their names if they had any.

    Examples
    --------
    >>> rows = np.random.default_rng(0).normal(size=(5000, 3)) * [3.0, 2.0, 0.1]
    >>> network = Network(network="whitening", k=2, l=2, beta=1).partial_fit(rows)
    >>> np.abs(np.cov(network.transform(rows).T)).round()
    array([[1., 0.],
           [0., 1.]])
    """

    backend: str | None = None
    solver = "direct"
    _history = _History()
    _container: str | None = None

    def __init__(
        self,
        settings: Settings | None = None,
        *,
        backend: str | None = None,
        solver: str = "direct",
        **values: Any,
    ) -> None:
        self.settings = Settings()
        self._synapses: Synapses | None = None
        self.set_params(settings=settings, backend=backend, solver=solver, **values)

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The arguments that make this network anew. The settings are given one by one."""
        values = {name: getattr(self.settings, name) for name in PARAMETERS}
        return {"settings": None, **values, "backend": self.backend, "solver": self.solver}

    def set_params(self, **values: Any) -> "Network":
        """Change all of these, or none if one is refused. What was learned stays."""
        settings = values.pop("settings", None)
        if not isinstance(settings, Settings | None):
            kind = type(settings).__name__
            raise TypeError(f"expected Settings, not {kind}; name values, as in network='pca'")
        backend, solver = values.pop("backend", self.backend), values.pop("solver", self.solver)
        settings = settings or self.settings
        if "n" in values and settings.eigenvalues == Settings.eigenvalues[: settings.n]:
            # Nobody gave these eigenvalues, so there are only as many as fit.
            values.setdefault("eigenvalues", Settings.eigenvalues[: checked("n", values["n"])])
        now = settings.values()  # scikit-learn expects the very object back, if it is set again
        settings = settings.replace(**{k: v for k, v in values.items() if v is not now.get(k, ...)})
        if settings.changes:
            raise ValueError("a Network takes no changes in mid-run: use simulate for those")
        if settings.jitter:
            raise ValueError("a Network has no jitter: set it to 0, or use simulate")
        choose_method(backend, solver)
        vars(self).update(settings=settings, backend=backend, solver=solver)
        return self

    def __setattr__(self, name: str, value: Any) -> None:
        if name in (*NAMES, "backend", "solver"):
            self.set_params(**{name: value})
        else:
            super().__setattr__(name, value)

    def __getattr__(self, name: str) -> Any:
        if name in NAMES:
            return getattr(self.settings, name)
        if name == "n_features_in_" and self._synapses is not None:
            return self._width
        if name == "feature_names_in_" and self._history.names is not None:
            return self._history.names.copy()
        if name in ("filters", "weights"):
            # NotFittedError is also an AttributeError, so Python comes here when they raise it.
            self._fitted()
        raise AttributeError(f"a Network has no attribute {name!r}")

    def fit(self, X: Any, y: Any = None) -> "Network":
        """Start afresh, and learn from each row of `X` once. `y` is not used."""
        fresh = self.__sklearn_clone__()
        fresh._learn(X)
        if not fresh.samples_seen:
            raise ValueError("fit needs at least one row, and X has none")
        self._synapses, self._history = fresh._synapses, fresh._history
        return self

    def fit_transform(self, X: Any, y: Any = None) -> Any:
        return self.fit(X).transform(X)

    def partial_fit(self, X: Any = None, y: Any = None, *, rows: Any = None) -> "Network":
        """Learn from `X` (samples, n) in order. How it is split over calls changes nothing.

        The exception is a call that makes the paper's rule unstable. With ``step_limit="auto"``
        its rows are learned again under a step limit, which then stays on, and a warning says so.
        `y` is not used, and `rows` is another name for `X`.

        Raises
        ------
        UnstableError
            If the fixed point loses stability. The network then stays as it was before the call.
        """
        self._learn(rows if X is None else X)
        return self

    def transform(self, X: Any = None, *, rows: Any = None) -> Any:
        """The principal neurons' output (samples, k) for `X`, with no learning."""
        data = rows if X is None else X
        rows, filters = self._rows(data), self.filters
        if self._history.was_prepared and not isinstance(data, Table):
            looks_raw = hasattr(data, "columns") or scale.Moments().after(rows).is_uncentred
            if looks_raw:
                warn(
                    "the network learned from a prepared table, but these rows look raw: pass the "
                    "table, or the array (X - table.mean) / table.spread * table.scale",
                    stacklevel=2,
                )
        return conventions.in_container(rows @ filters.T, data, self._container)

    def get_feature_names_out(self, input_features: Any = None) -> Array:
        """``network0``, ``network1`` and so on. `input_features` are only checked."""
        k, width = self._fitted().feedforward.shape
        if input_features is not None:
            conventions.require_input_features(input_features, self._history.names, width)
        return conventions.output_names(k)

    def set_output(self, *, transform: str | None = None) -> "Network":
        """Have `transform` give a "pandas" or "polars" frame, or with "default" an array."""
        if transform is not None and transform not in conventions.CONTAINERS:
            allowed = ", ".join(conventions.CONTAINERS)
            raise ValueError(f"transform must be one of {allowed}, not {brief(transform)}")
        self._container = transform or self._container
        return self

    @property
    def filters(self) -> Array:
        """F (k, n), with y = F x at the fixed point."""
        synapses = self._fitted()
        return synapses.response[: synapses.k]

    @property
    def weights(self) -> Weights:
        return self._fitted().weights

    @property
    def samples_seen(self) -> int:
        return self._history.samples

    @samples_seen.setter
    def samples_seen(self, count: int) -> None:
        self._history = replace(self._history, samples=count)

    @property
    def _width(self) -> int | None:
        return None if self._synapses is None else self._synapses.feedforward.shape[1]

    def _fitted(self) -> Synapses:
        if self._synapses is None:
            message = "the network has seen no rows yet: call partial_fit first, or fit"
            raise conventions.not_fitted_error(message)
        return self._synapses

    def _rows(self, data: Any) -> Array:
        require_same_names(column_names(data), self._history.names)
        return checked_rows(data, self._width)

    def _learn(self, data: Any) -> None:
        """Nothing is changed before the last line, so an error or a fatal warning loses nothing."""
        rows, history, start = self._rows(data), self._history, self._synapses
        if start is None:
            start = starting_synapses(epochs(self.settings)[0], *self._expected(data, rows))
            history = _History(names=column_names(data), was_prepared=isinstance(data, Table))
        moments = history.moments.after(rows)
        limit = history.limit if history.limit and self.step_limit == "auto" else None
        method = choose_method(self.backend, self.solver)
        learn = partial(attempt, start, rows, history.samples, self.settings, method)
        learned, lost_at = learn(limit)
        if learned is None:
            lost = f"the network became unstable by row {lost_at:,}"
            expected = self._expected(data, rows)[0]
            if cause := scale.beyond_a_limit(rows, moments, self.settings, expected):
                raise UnstableError(f"{lost}. {cause}")
            if self.step_limit == "auto" and not method.for_network(self.settings).rule:
                learned, limit = rescued(learn, limit)
            if learned is None:
                raise UnstableError(f"{lost}. {scale.last_advice(rows, moments, self.settings)}")
            warn(
                f"{lost}, so these rows were learned again with a step limit of {limit:g}, which "
                "stays on. That departs from the paper's rule, and is not strictly local. "
                f"{scale.on_scale(rows)}".strip(),
                stacklevel=3,
            )
        samples, warned_of = history.samples + len(rows), history.warned_of
        for name, caution in scale.cautions(moments, self.settings):
            if name not in warned_of:
                warn(caution, stacklevel=3)
                warned_of += (name,)
        history = _History(samples, history.names, history.was_prepared, moments, warned_of, limit)
        self._synapses, self._history = learned, history

    def _expected(self, data: Any, rows: Array) -> tuple[Array, float]:
        """The eigenvalues and the largest burst that the first learning rates are sized for."""
        if isinstance(data, Table):
            return data.eigenvalues, data.burst
        n = rows.shape[1]
        return np.pad(input_for(self.settings).eigenvalues, (0, n))[:n], 0.0

    def __sklearn_clone__(self) -> "Network":
        twin = type(self)(self.settings, backend=self.backend, solver=self.solver)
        return twin.set_output(transform=self._container)

    def __sklearn_is_fitted__(self) -> bool:
        return self._synapses is not None

    def __sklearn_tags__(self) -> Any:
        """Only scikit-learn calls this, so it is there to be imported."""
        from sklearn.utils import Tags, TargetTags, TransformerTags

        return Tags(None, TargetTags(required=False), TransformerTags())

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Old pickles hold a count in place of the history, and some the loop, not its solver."""
        if "samples_seen" in state:
            state["_history"] = _History(samples=state.pop("samples_seen"))
        if "settle" in getattr(state.pop("_loop", None), "keywords", ()):
            state["solver"] = "jacobi"
        vars(self).update(state)

    def __repr__(self) -> str:
        return f"<Network of {self.settings!r}: {self.samples_seen:,} samples seen>"


def _spelt_out() -> Signature:
    """The constructor's signature with each setting in it, for `help` and for notebooks."""
    self, settings, *others, _ = signature(Network.__init__).parameters.values()
    values = [
        Parameter(name, Parameter.KEYWORD_ONLY, default=getattr(Settings, name))
        for name in PARAMETERS
    ]
    return Signature([self, settings, *values, *others])


Network.__init__.__signature__ = _spelt_out()  # type: ignore[attr-defined]
