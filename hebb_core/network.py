"""A network that learns from whatever rows it is given."""

from typing import Any

import numpy as np

from hebb_core.arrays import Array
from hebb_core.data.inputs import BLOCK, input_for
from hebb_core.loops import choose_loop
from hebb_core.model.dynamics import is_stable
from hebb_core.model.initialisation import starting_synapses
from hebb_core.model.rule import Rule
from hebb_core.model.synapses import Synapses, Weights
from hebb_core.settings import Settings
from hebb_core.settings.timeline import epochs, frame_times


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

    Examples
    --------
    >>> rows = np.random.default_rng(0).normal(size=(5000, 3)) * [3.0, 2.0, 0.1]
    >>> network = Network(network="whitening", k=2, l=2, beta=1).partial_fit(rows)
    >>> np.abs(np.cov(network.transform(rows).T)).round()
    array([[1., 0.],
           [0., 1.]])
    """

    def __init__(
        self,
        settings: Settings | None = None,
        *,
        backend: str | None = None,
        solver: str = "direct",
        **values: Any,
    ) -> None:
        if not isinstance(settings, Settings | None):
            kind = type(settings).__name__
            raise TypeError(f"expected Settings, not {kind}; name values, as in network='pca'")
        self.settings = (settings or Settings()).replace(**values)
        if self.settings.changes:
            raise ValueError("a Network takes no changes in mid-run: use simulate for those")
        self.samples_seen = 0
        self._loop = choose_loop(backend, solver)
        self._synapses: Synapses | None = None

    def partial_fit(self, rows: Any) -> "Network":
        """Learn from `rows` (samples, n) in order. How they are split over calls changes nothing.

        Raises
        ------
        UnstableError
            If the fixed point loses stability. The network then stays as it was before the call.
        """
        rows = self._checked(rows)
        state = (self._synapses or self._starting(rows.shape[1])).copy()[None]
        rule = Rule.of([self.settings], state.k, state.recurrent.shape[-1] - state.k)
        # Stability is checked as often as `simulate` checks it: most often at the start.
        checks = frame_times(Settings(samples=10 * BLOCK)) - self.samples_seen
        for start in range(0, len(rows), BLOCK):
            block = rows[start : start + BLOCK]
            inside = checks[(checks > start) & (checks < start + len(block))] - start
            stops = np.append(inside, len(block))
            sound = is_stable(self._loop(state, rule, block[None], stops).synapses[0])
            if not sound.all():
                raise UnstableError(
                    f"the network became unstable by row {start + stops[np.argmin(sound)]:,}; "
                    "scale the rows with hebb_core.prepare, or try a smaller gamma"
                )
        self._synapses = state[0]
        self.samples_seen += len(rows)
        return self

    def transform(self, rows: Any) -> Array:
        """The principal neurons' output (samples, k) for `rows`, with no learning."""
        return self._checked(rows) @ self.filters.T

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
            raise ValueError("the network has seen no rows yet: call partial_fit first")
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

    def __repr__(self) -> str:
        return f"<Network of {self.settings!r}: {self.samples_seen:,} samples seen>"
