"""A network that learns from whatever rows it is given, in the manner of scikit-learn."""

from inspect import Parameter, Signature, signature
from typing import Any

import numpy as np

from hebb_core.arrays import Array
from hebb_core.data.inputs import BLOCK, input_for
from hebb_core.loops import choose_method
from hebb_core.model.dynamics import is_stable
from hebb_core.model.initialisation import starting_synapses
from hebb_core.model.rule import Rule
from hebb_core.network_kinds import kind_of
from hebb_core.settings import NAMES, Settings, checked
from hebb_core.settings.timeline import epochs, frame_times
from hebb_core.synapses import Synapses, Weights

_OF_WHOLE_RUNS = ("samples", "covariance", "subspace", "forecast", "changes")
PARAMETERS = tuple(name for name in NAMES if name not in _OF_WHOLE_RUNS)


class UnstableError(ArithmeticError):
    """The network's activity no longer settles at a fixed point."""


class Network:
    """One of the paper's three online networks. Rows are samples, and should be centred.

    Parameters
    ----------
    settings : Settings, optional
        The paper's, if left out. Keywords such as ``k=4`` replace single values. The first rows
        set n. ``eigenvalues`` and ``noise`` serve only to size the first learning rates: for
        rows far from the paper's scale, give their eigenvalues, or scale them with `prepare`.
    backend, solver
        As for `simulate`.

    Each setting is also an attribute. A new γ, say, holds from the next row on, but a new k, l
    or seed needs `fit`, which starts afresh.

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

    def __init__(
        self,
        settings: Settings | None = None,
        *,
        backend: str | None = None,
        solver: str = "direct",
        **values: Any,
    ) -> None:
        self.settings = Settings()
        self.samples_seen = 0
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
        settings = settings.replace(**values)
        if settings.changes:
            raise ValueError("a Network takes no changes in mid-run: use simulate for those")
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
            return self._synapses.feedforward.shape[1]
        raise AttributeError(f"a Network has no attribute {name!r}")

    def fit(self, X: Any, y: Any = None) -> "Network":
        """Start afresh, and learn from each row of `X` once. `y` is not used."""
        fresh = self.__sklearn_clone__().partial_fit(X)
        self._synapses, self.samples_seen = fresh._synapses, fresh.samples_seen
        return self

    def fit_transform(self, X: Any, y: Any = None) -> Array:
        return self.fit(X).transform(X)

    def partial_fit(self, X: Any = None, y: Any = None, *, rows: Any = None) -> "Network":
        """Learn from `X` (samples, n) in order. How it is split over calls changes nothing.

        `y` is not used, and `rows` is another name for `X`.

        Raises
        ------
        UnstableError
            If the fixed point loses stability. The network then stays as it was before the call.
        """
        rows = self._checked(rows if X is None else X)
        state = (self._synapses or self._starting(rows.shape[1])).copy()[None]
        k, l = state.k, state.recurrent.shape[-1] - state.k
        if (k, l) != (self.k, self.l * kind_of(self.settings).has_interneurons):
            raise ValueError(
                f"the network has learned with k = {k} and l = {l}, which no longer match its "
                "settings: call fit to start afresh"
            )
        rule = Rule.of([self.settings], k, l)
        loop = choose_method(self.backend, self.solver).for_network(self.settings).loop
        # Stability is checked as often as `simulate` checks it: most often at the start.
        checks = frame_times(Settings(samples=10 * BLOCK)) - self.samples_seen
        for start in range(0, len(rows), BLOCK):
            block = rows[start : start + BLOCK]
            inside = checks[(checks > start) & (checks < start + len(block))] - start
            stops = np.append(inside, len(block))
            sound = is_stable(loop(state, rule, block[None], stops).synapses[0])
            if not sound.all():
                raise UnstableError(
                    f"the network became unstable by row {start + stops[np.argmin(sound)]:,}; "
                    "scale the rows with hebb_core.prepare, or try a smaller gamma"
                )
        self._synapses = state[0]
        self.samples_seen += len(rows)
        return self

    def transform(self, X: Any = None, *, rows: Any = None) -> Array:
        """The principal neurons' output (samples, k) for `X`, with no learning."""
        return self._checked(rows if X is None else X) @ self.filters.T

    @property
    def filters(self) -> Array:
        """F (k, n), with y = F x at the fixed point."""
        return self._fitted.response[: self._fitted.k]

    @property
    def weights(self) -> Weights:
        return self._fitted.weights

    @property
    def _fitted(self) -> Synapses:
        if self._synapses is None:
            raise ValueError("the network has seen no rows yet: call partial_fit first, or fit")
        return self._synapses

    def _starting(self, n: int) -> Synapses:
        expected = np.pad(input_for(self.settings).eigenvalues, (0, n))[:n]
        return starting_synapses(epochs(self.settings)[0], expected)

    def _checked(self, rows: Any) -> Array:
        try:
            if np.iscomplexobj(rows):
                raise TypeError("real ones, not complex")
            rows = np.ascontiguousarray(rows, dtype=float)
        except (TypeError, ValueError) as error:
            raise ValueError(f"rows must be a table of numbers: {error}") from None
        if rows.ndim != 2 or rows.shape[1] == 0:
            raise ValueError(f"rows must have shape (samples, n), not {rows.shape}")
        if self._synapses is not None and rows.shape[1] != self._synapses.feedforward.shape[1]:
            n = self._synapses.feedforward.shape[1]
            raise ValueError(f"rows must have {n} columns, as before, not {rows.shape[1]}")
        if not np.isfinite(rows).all():
            row = np.argmin(np.isfinite(rows).all(axis=1))
            raise ValueError(f"row {row} holds NaN or infinity")
        return rows

    def __sklearn_clone__(self) -> "Network":
        return type(self)(self.settings, backend=self.backend, solver=self.solver)

    def __sklearn_is_fitted__(self) -> bool:
        return self._synapses is not None

    def __sklearn_tags__(self) -> Any:
        """Only scikit-learn calls this, so it is there to be imported."""
        from sklearn.utils import Tags, TargetTags, TransformerTags

        return Tags(None, TargetTags(required=False), TransformerTags())

    def __setstate__(self, state: dict[str, Any]) -> None:
        """The first release pickled the loop itself, in place of the names that choose it."""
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
