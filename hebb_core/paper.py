"""The three networks as the paper writes them. Start here.

C. Pehlevan and D. B. Chklovskii, "Optimization theory of Hebbian/anti-Hebbian networks for PCA
and whitening" (2015). Numbers in brackets are its equations.

For each sample x the activity settles, and then every synapse learns from its own two ends.

    x    (n,)   the input                 X, Y, Z   all T samples so far, one in each column
    y    (k,)   the principal neurons     w.w_yx    W^YX, onto y from x, and so on
    z    (l,)   the interneurons          w.d_y     D^Y, the inverse learning rates
    s           the settings: α, β, γ, and the ρ of Section VI, which is 0 in Section III

This file runs: ``simulate(backend="paper")``. The faster loops are tested against it, and if you
edit an update here, runs use your version in their place.

Examples
--------
>>> from hebb_core import simulate
>>> int(simulate(backend="paper", samples=3000).active_neurons[-1])
4
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy import outer, trace

from hebb_core.arrays import Array
from hebb_core.synapses import Weights

if TYPE_CHECKING:
    from hebb_core.settings import Settings


def off(matrix: Array) -> Array:
    """The same matrix with zeros on its diagonal."""
    return matrix - np.diag(np.diag(matrix))


def norm2(matrix: Array) -> float:
    """The squared Frobenius norm."""
    return float(np.sum(matrix**2))


def cycle(w: Weights, x: Array, y: Array, z: Array, eta: float) -> tuple[Array, Array]:
    """One cycle of the dynamics (22). With no W^ZZ it is (28), and with no interneurons (15)."""
    return (
        # y ← (1 − η) y + η (W^YX x − W^YZ z − W^YY y)
        (1 - eta) * y + eta * (w.w_yx @ x - w.w_yz @ z - w.w_yy @ y),
        # z ← (1 − η) z + η (W^ZY y − W^ZZ z)
        (1 - eta) * z + eta * (w.w_zy @ y - w.w_zz @ z),
    )


def fixed_point(w: Weights, x: Array) -> tuple[Array, Array]:
    """The y and z that `cycle` leaves unchanged, solved for as in Section IV."""
    # z = (I + W^ZZ)⁻¹ W^ZY y
    z_from_y = np.linalg.solve(np.eye(len(w.d_z)) + w.w_zz, w.w_zy)
    # y = (I + W^YY + W^YZ (I + W^ZZ)⁻¹ W^ZY)⁻¹ W^YX x
    y = np.linalg.solve(np.eye(len(w.d_y)) + w.w_yy + w.w_yz @ z_from_y, w.w_yx @ x)
    return y, z_from_y @ y


def learn(weight: Array, hebbian: Array, d: Array, D: Array) -> Array:
    """The form of every update below: W_ij ← W_ij + (hebbian_ij − d_i W_ij) / D_i."""
    return weight + (hebbian - d[:, None] * weight) / D[:, None]


def pca_objective(X: Array, Y: Array, Z: Array, s: Settings) -> dict[str, float]:
    """The terms of (12). Y minimises their sum."""
    return {
        "mismatch": norm2(X.T @ X - Y.T @ Y),  # ‖XᵀX − YᵀY‖²
        "correlation": s.gamma * norm2(off(Y @ Y.T)),  # γ ‖off(YYᵀ)‖²
    }


def pca_update(w: Weights, x: Array, y: Array, z: Array, s: Settings) -> Weights:
    """(18)"""
    d = y**2
    D_y = w.d_y + d  # D^Y_i ← D^Y_i + y_i²
    return w.replace(
        d_y=D_y,
        # W^YX_ij ← W^YX_ij + (y_i x_j − y_i² W^YX_ij) / D^Y_i
        w_yx=learn(w.w_yx, outer(y, x), d, D_y),
        # W^YY_ij ← W^YY_ij + ((1 + γ) y_i y_j − y_i² W^YY_ij) / D^Y_i, for j ≠ i
        w_yy=learn(w.w_yy, (1 + s.gamma) * off(outer(y, y)), d, D_y),
    )


def adaptive_objective(X: Array, Y: Array, Z: Array, s: Settings) -> dict[str, float]:
    """The terms of (7), which is (19) but for a constant. Y minimises their sum, Z maximises it."""
    T = X.shape[1]
    return {
        "mismatch": norm2(X.T @ X - Y.T @ Y),  # ‖XᵀX − YᵀY‖²
        "interneuron_mismatch": -norm2(Y.T @ Y - Z.T @ Z),  # − ‖YᵀY − ZᵀZ‖²
        "output_power": 2 * s.alpha * T * trace(Y.T @ Y),  # 2αT Tr(YᵀY)
        "interneuron_power": -2 * s.alpha * T * trace(Z.T @ Z),  # − 2αT Tr(ZᵀZ)
        "correlation": s.gamma * norm2(off(Y @ Y.T)),  # γ ‖off(YYᵀ)‖²
        "interneuron_correlation": -s.rho * norm2(off(Z @ Z.T)),  # − ρ ‖off(ZZᵀ)‖²
    }


def adaptive_update(w: Weights, x: Array, y: Array, z: Array, s: Settings) -> Weights:
    """(24)"""
    d_y, d_z = np.full_like(y, s.alpha), s.alpha + z**2
    D_y = w.d_y + d_y  # D^Y_i ← D^Y_i + α
    D_z = w.d_z + d_z  # D^Z_i ← D^Z_i + α + z_i²
    return Weights(
        d_y=D_y,
        d_z=D_z,
        # W^YX_ij ← W^YX_ij + (y_i x_j − α W^YX_ij) / D^Y_i
        w_yx=learn(w.w_yx, outer(y, x), d_y, D_y),
        # W^YZ_ij ← W^YZ_ij + (y_i z_j − α W^YZ_ij) / D^Y_i
        w_yz=learn(w.w_yz, outer(y, z), d_y, D_y),
        # W^YY_ij ← W^YY_ij + (γ y_i y_j − α W^YY_ij) / D^Y_i, for j ≠ i
        w_yy=learn(w.w_yy, s.gamma * off(outer(y, y)), d_y, D_y),
        # W^ZY_ij ← W^ZY_ij + (z_i y_j − (α + z_i²) W^ZY_ij) / D^Z_i
        w_zy=learn(w.w_zy, outer(z, y), d_z, D_z),
        # W^ZZ_ij ← W^ZZ_ij + ((1 + ρ) z_i z_j − (α + z_i²) W^ZZ_ij) / D^Z_i, for j ≠ i
        w_zz=learn(w.w_zz, (1 + s.rho) * off(outer(z, z)), d_z, D_z),
    )


def whitening_objective(X: Array, Y: Array, Z: Array, s: Settings) -> dict[str, float]:
    """The terms of (25). Y minimises their sum, Z maximises it."""
    T = X.shape[1]
    return {
        "match": -trace(X.T @ X @ Y.T @ Y),  # − Tr(XᵀX YᵀY)
        "output_power": s.alpha * T * trace(Y.T @ Y),  # αT Tr(YᵀY)
        "interneuron_match": trace(Y.T @ Y @ Z.T @ Z),  # Tr(YᵀY ZᵀZ)
        "interneuron_power": -s.beta * T * trace(Z.T @ Z),  # − βT Tr(ZᵀZ)
        "correlation": s.gamma / 2 * norm2(off(Y @ Y.T)),  # γ/2 ‖off(YYᵀ)‖²
        "interneuron_correlation": -s.rho * norm2(off(Z @ Z.T)),  # − ρ ‖off(ZZᵀ)‖²
    }


def whitening_update(w: Weights, x: Array, y: Array, z: Array, s: Settings) -> Weights:
    """(30)"""
    d_y, d_z = np.full_like(y, s.alpha), np.full_like(z, s.beta)
    D_y = w.d_y + d_y  # D^Y_i ← D^Y_i + α
    D_z = w.d_z + d_z  # D^Z_i ← D^Z_i + β
    return Weights(
        d_y=D_y,
        d_z=D_z,
        # W^YX_ij ← W^YX_ij + (y_i x_j − α W^YX_ij) / D^Y_i
        w_yx=learn(w.w_yx, outer(y, x), d_y, D_y),
        # W^YZ_ij ← W^YZ_ij + (y_i z_j − α W^YZ_ij) / D^Y_i
        w_yz=learn(w.w_yz, outer(y, z), d_y, D_y),
        # W^YY_ij ← W^YY_ij + (γ y_i y_j − α W^YY_ij) / D^Y_i, for j ≠ i
        w_yy=learn(w.w_yy, s.gamma * off(outer(y, y)), d_y, D_y),
        # W^ZY_ij ← W^ZY_ij + (z_i y_j − β W^ZY_ij) / D^Z_i
        w_zy=learn(w.w_zy, outer(z, y), d_z, D_z),
        # W^ZZ_ij ← W^ZZ_ij + (2ρ z_i z_j − β W^ZZ_ij) / D^Z_i, for j ≠ i: none unless ρ > 0
        w_zz=learn(w.w_zz, 2 * s.rho * off(outer(z, z)), d_z, D_z),
    )


def share(w: Weights, y: Array, z: Array, s: Settings) -> float:
    """Not in the paper: what a sample's products count for, if ``s.step_limit`` is a number.

    One huge sample can wreck the lateral synapses. So the update is given x, y and z times the root
    of this share, which multiplies each product by it. All synapses get the same share, so this is
    not strictly local. As D grows the share becomes 1, and learning ends where the paper's does.
    """
    if s.step_limit in ("auto", "off"):
        return 1.0
    # min(1, limit / (max(1, γ) (Σ y_i² / D^Y_i + Σ z_i² / D^Z_i)))
    step = max(1, s.gamma) * (np.sum(y**2 / w.d_y) + np.sum(z**2 / w.d_z))
    return float(s.step_limit / max(step, s.step_limit))
