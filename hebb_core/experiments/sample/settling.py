"""One sample's activity phase in slow motion: the Jacobi iteration, cycle by cycle."""

from dataclasses import dataclass

import numpy as np

from hebb_core.arrays import Array
from hebb_core.model.dynamics import MAX_ITERATIONS, jacobi_steps, largest_eta


@dataclass(frozen=True, eq=False)
class Settling:
    """Activity from rest (row 0) through each cycle of the iteration.

    Attributes
    ----------
    y, z : (cycles + 1, k), (cycles + 1, l)
    residual : (cycles + 1,)
        How far the fixed-point equations are from holding, as a fraction of the input's drive.
    eta : float
        The η that was used.
    largest_eta : float
        Above this the iteration diverges. Zero if it does so for every η.
    converged : bool
        Whether it met the paper's rule: y and z change by less than 1e-5 of their size in a cycle.
    note : str
        Says so if η was lowered or the iteration did not converge, and is otherwise empty.
    """

    y: Array
    z: Array
    residual: Array
    eta: float
    largest_eta: float
    converged: bool
    note: str

    @property
    def cycles(self) -> int:
        return len(self.y) - 1


def settle(dynamics: Array, drive: Array, k: int, eta: float, lower: bool) -> Settling:
    """Iterate toward ``dynamics @ u = drive``. With `lower`, take a smaller η if this one fails."""
    limit = max(0.0, largest_eta(dynamics))
    activity, converged = _iterated(dynamics, drive, k, eta)
    notes = []
    # The mode that diverges first as η grows is damped fastest at half of that largest η.
    safe = float(f"{limit / 2:.2g}")
    if lower and not converged and 0 < safe < eta:
        notes.append(f"{_failure(eta, limit)} So η was lowered to {safe:g}.")
        eta = safe
        activity, converged = _iterated(dynamics, drive, k, eta)
    if not converged:
        notes.append(_failure(eta, limit))
    residual = np.linalg.norm(drive - activity @ dynamics.T, axis=1) / (np.linalg.norm(drive) or 1)
    y, z = activity[:, :k], activity[:, k:]
    return Settling(y, z, residual, eta, limit, converged, " ".join(notes))


def _iterated(dynamics: Array, drive: Array, k: int, eta: float) -> tuple[Array, bool]:
    activity = np.array([np.zeros(len(drive)), *jacobi_steps(dynamics, drive, k, eta)])
    converged = not np.isnan(activity[-1]).any()
    return (activity if converged else activity[:-1]), converged


def _failure(eta: float, limit: float) -> str:
    if limit == 0:
        return "These weights have no stable fixed point: activity runs away whatever η is."
    if eta >= limit:
        return (
            f"At η = {eta:g} each cycle overshoots further than the last: "
            f"these weights need η below {limit:.3g}."
        )
    return f"At η = {eta:g} activity has still not settled after {MAX_ITERATIONS:,} cycles."
