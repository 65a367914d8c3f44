"""Starting weights of the user's own, checked before a run begins from them."""

from typing import Any

import numpy as np

from hebb_core.arrays import Array
from hebb_core.model.dynamics import is_stable
from hebb_core.network_kinds import kind_of
from hebb_core.settings import Settings, brief
from hebb_core.synapses import Synapses, Weights

LARGEST = 1e6
"""Outputs from larger weights would count as having run away before the first sample."""


def checked_weights(weights: Any, settings: Settings, n: int) -> Weights:
    """A copy in floats, or a ValueError that names the array that does not fit this run."""
    if not isinstance(weights, Weights):
        raise ValueError(
            f"weights must be Weights, such as trace.weights_at(0), not {type(weights).__name__}"
        )
    sizes = {"n": n, "k": settings.k, "l": settings.l * kind_of(settings).has_interneurons}
    axes = {"w_yx": "kn", "w_yy": "kk", "w_yz": "kl", "w_zy": "lk", "w_zz": "ll"}
    axes |= {"d_y": "k", "d_z": "l"}
    copy = Weights(
        **{name: _checked(name, getattr(weights, name), axes[name], sizes) for name in axes}
    )
    if not is_stable(Synapses.of(copy)):
        raise ValueError(
            "weights have no stable fixed point, so activity would run away at the first sample: "
            "try smaller lateral weights, and a w_zy that is the transpose of w_yz"
        )
    return copy


def is_symmetric(weights: Weights) -> bool:
    """Whether D W is the same in both directions between any two neurons.

    The paper's rules keep it so, and the compiled loop stores only one of the two directions.
    """
    system = Synapses.of(weights).recurrent
    system[len(weights.d_y) :] *= -1
    return bool(np.allclose(system, system.T, rtol=1e-12, atol=0))


def _checked(name: str, value: Any, axes: str, sizes: dict[str, int]) -> Array:
    shape = tuple(sizes[axis] for axis in axes)
    try:
        array = np.asarray(value).astype(float, casting="same_kind")
    except (TypeError, ValueError):
        raise ValueError(f"weights.{name} must hold real numbers, not {brief(value)}") from None
    if array.shape != shape:
        raise ValueError(
            f"weights.{name} has the shape {array.shape}, but this run needs "
            f"({', '.join(axes)}) = {shape}"
        )
    if not np.isfinite(array).all():
        raise ValueError(f"weights.{name} holds NaN or infinity")
    if name in ("d_y", "d_z"):
        if (array <= 0).any():
            raise ValueError(f"weights.{name} must be positive, since 1/D is a learning rate")
    elif np.abs(array).max(initial=0) > LARGEST:
        raise ValueError(f"weights.{name} must lie within ±{LARGEST:,.0f}")
    if name in ("w_yy", "w_zz") and array.diagonal().any():
        raise ValueError(
            f"weights.{name} must have zeros on its diagonal: no neuron has a synapse onto itself"
        )
    return array
