"""A learning rule of the user's own: passed in, or written into `paper` by editing an update."""

import traceback
from dataclasses import dataclass, fields
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from hebb_core.arrays import Array, off_diagonal
from hebb_core.model.rule import Rule
from hebb_core.network_kinds import Update, kind_of
from hebb_core.settings import Settings, brief
from hebb_core.synapses import Synapses, Weights

_FIELDS = tuple(field.name for field in fields(Weights))
_PROBE: dict[str, Any] = {
    **{"alpha": 0.7, "beta": 1.9, "gamma": 0.6, "rho": 0.4},  # so that no factor is 0 or 1
    **{"n": 5, "k": 3, "l": 2, "eigenvalues": (1,)},
}


@dataclass(frozen=True)
class OwnRule:
    """Calls the user's function, and words whatever goes wrong so that it points there."""

    function: Update

    def __post_init__(self) -> None:
        if not callable(self.function):
            raise TypeError(
                "rule must be a function f(weights, x, y, z, settings) that returns Weights, "
                f"not {brief(self.function)}"
            )

    @property
    def name(self) -> str:
        function: Any = self.function.func if isinstance(self.function, partial) else self.function
        return str(getattr(function, "__name__", type(function).__name__))

    def __call__(self, before: Weights, x: Array, y: Array, z: Array, s: Settings) -> Weights:
        try:
            after = self.function(before, x, y, z, s)
        except Exception as error:
            what = f"raised {type(error).__name__}{_place(error)}: {error}"
            raise self._fault(what) from error
        if not isinstance(after, Weights):
            kind = "nothing" if after is None else type(after).__name__
            raise self._fault(f"returned {kind}, not Weights: return weights.replace(w_yx=...)")
        return Weights(*(self._checked(name, before, after) for name in _FIELDS))

    def _checked(self, name: str, before: Weights, after: Weights) -> Array:
        value, shape = getattr(after, name), getattr(before, name).shape
        if not isinstance(value, np.ndarray) or value.dtype.kind not in "fiu":
            raise self._fault(f"returned a {name} that is not an array of real numbers")
        if value.shape != shape:
            raise self._fault(f"returned a {name} of shape {value.shape}, not {shape}")
        # NaN and infinity pass these two checks: they make an unstable run, not an error.
        if name in ("w_yy", "w_zz") and 0 < np.abs(value.diagonal()).sum() < np.inf:
            raise self._fault(
                f"returned a {name} with weights on its diagonal, but no neuron has a synapse "
                "onto itself: hebb_core.paper.off removes them"
            )
        if name in ("d_y", "d_z") and (value <= 0).any():
            raise self._fault(f"returned a {name} that is not positive, and 1/D is a learning rate")
        return np.asarray(value, dtype=float)

    def _fault(self, what: str) -> ValueError:
        return ValueError(f"the rule {self.name} {what}")


def _place(error: Exception) -> str:
    """The line of the rule itself, which is the frame after `OwnRule.__call__`."""
    frames = traceback.extract_tb(error.__traceback__)[1:]
    if not frames:
        return ""
    line = f" ({frames[0].line})" if frames[0].line else ""
    return f" in line {frames[0].lineno} of {Path(frames[0].filename).name}{line}"


def edited_update(settings: Settings) -> OwnRule | None:
    """The network's update in `paper`, if it no longer does what the fast loops do."""
    kind, replaced = kind_of(settings), (*_PROBE, "seed", "weight_seed", "changes")
    others = tuple(item for item in settings.differences().items() if item[0] not in replaced)
    return None if _matches_its_table(kind.update, others) else OwnRule(kind.update)


@lru_cache(maxsize=256)
def _matches_its_table(update: Update, others: tuple[tuple[str, Any], ...]) -> bool:
    """Whether `update` and the fast loops' table give the same weights for one arbitrary sample.

    `others` are the run's remaining settings, in case an edited update uses one of them.
    """
    settings = Settings(**_PROBE, **dict(others))
    n, k, l = settings.n, settings.k, settings.l * kind_of(settings).has_interneurons
    rng = np.random.default_rng(0)
    x, u = rng.normal(size=n), rng.normal(size=k + l)
    recurrent = off_diagonal(rng.normal(size=(k + l, k + l))) + np.diag(rng.uniform(2, 3, k + l))
    before, table = Synapses(rng.normal(size=(k, n)), recurrent), Rule.of([settings], k, l)
    after = Synapses.of(OwnRule(update)(before.weights, x, u[:k], u[k:], settings))
    grown = table.hebbian[0] * np.outer(u, u) + np.diag(table.decay[0])
    return np.allclose(after.feedforward, before.feedforward + np.outer(u[:k], x)) and np.allclose(
        after.recurrent, recurrent + grown
    )
