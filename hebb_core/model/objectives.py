"""What the networks optimise (paper, Sections II and VI), term by term.

Divided by T², every term needs only covariances, however many samples there are.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hebb_core.arrays import Array
from hebb_core.settings import Settings


@dataclass(frozen=True)
class Moments:
    """The sums that the objectives are made of, each (frames,). Columns of X, Y, Z are samples.

    Attributes
    ----------
    xx, xy, yy, yz, zz
        Tr(AᵀA BᵀB) / T² for that pair A, B, which is the squared size of their covariance.
    y, z
        Tr(AᵀA) / T, the total variance.
    off_y, off_z
        ‖off(A Aᵀ)‖² / T².
    """

    xx: Array
    xy: Array
    yy: Array
    yz: Array
    zz: Array
    y: Array
    z: Array
    off_y: Array
    off_z: Array


@dataclass(frozen=True)
class Term:
    """One part of an objective, which adds `sign` times its `size`. No size is negative.

    A term is `contested` if interneurons have a hand in it. One that is `optional` is an
    extension, and goes unmentioned while it is switched off.
    """

    name: str
    formula: str
    size: Callable[[Moments, Settings], Array]
    sign: int = 1
    contested: bool = False
    optional: bool = False


def soft_threshold(settings: Settings, variances: Array) -> Array:
    """The interneurons carry what each kept component has above α.

    The paper leaves this open for whitening, whose total does not depend on it. But only with
    this much inhibition do the neurons gain nothing by leaving the variance β.
    """
    return np.maximum(variances - settings.alpha, 0)


@dataclass(frozen=True)
class Objective:
    """The neurons make the sum of the `terms` small, and any interneurons make it large.

    `interneuron_variance` gives theirs at the optimum, from the kept components' variances.
    """

    terms: tuple[Term, ...]
    interneuron_variance: Callable[[Settings, Array], Array] | None = None


def _mismatch(aa: Array, ab: Array, bb: Array) -> Array:
    """‖AᵀA − BᵀB‖², which rounding must not take below zero."""
    return np.maximum(aa - 2 * ab + bb, 0)


def similarity_mismatch(moments: Moments) -> Array:
    """‖XᵀX − YᵀY‖² / T²."""
    return _mismatch(moments.xx, moments.xy, moments.yy)


_SIMILARITY = Term("similarity mismatch", "‖XᵀX − YᵀY‖²", lambda m, s: similarity_mismatch(m))
_CORRELATION = Term("correlation (γ)", "γ ‖off(YYᵀ)‖²", lambda m, s: s.gamma * m.off_y)
_INTERNEURON_CORRELATION = Term(
    "interneuron correlation (ρ)",
    "ρ ‖off(ZZᵀ)‖²",
    lambda m, s: s.rho * m.off_z,
    sign=-1,
    contested=True,
    optional=True,
)

PCA = Objective((_SIMILARITY, _CORRELATION))

ADAPTIVE = Objective(
    (
        _SIMILARITY,
        Term("output power (α)", "2αT Tr(YᵀY)", lambda m, s: 2 * s.alpha * m.y),
        _CORRELATION,
        Term(
            "interneuron mismatch",
            "‖YᵀY − ZᵀZ‖²",
            lambda m, s: _mismatch(m.yy, m.yz, m.zz),
            sign=-1,
            contested=True,
        ),
        Term(
            "interneuron power (α)",
            "2αT Tr(ZᵀZ)",
            lambda m, s: 2 * s.alpha * m.z,
            sign=-1,
            contested=True,
        ),
        _INTERNEURON_CORRELATION,
    ),
    soft_threshold,
)

WHITENING = Objective(
    (
        Term("input match", "Tr(XᵀX YᵀY)", lambda m, s: m.xy, sign=-1),
        Term("output power (α)", "αT Tr(YᵀY)", lambda m, s: s.alpha * m.y),
        Term("correlation (γ)", "(γ/2) ‖off(YYᵀ)‖²", lambda m, s: s.gamma / 2 * m.off_y),
        Term("interneuron match", "Tr(YᵀY ZᵀZ)", lambda m, s: m.yz, contested=True),
        Term(
            "interneuron power (β)",
            "βT Tr(ZᵀZ)",
            lambda m, s: s.beta * m.z,
            sign=-1,
            contested=True,
        ),
        _INTERNEURON_CORRELATION,
    ),
    soft_threshold,
)
