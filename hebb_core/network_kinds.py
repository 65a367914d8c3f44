"""All that differs between the networks: one record for each.

To add a network, write its objective and its update in `paper`, and list a record here.
"""

# Settings lists these records, so mypy meets its attributes here before it knows their types.
# mypy: disable-error-code="has-type"

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from hebb_core import paper
from hebb_core.arrays import Array
from hebb_core.synapses import Weights

if TYPE_CHECKING:
    from hebb_core.settings import Settings

Update = Callable[[Weights, Array, Array, Array, "Settings"], Weights]
"""A learning rule: the new weights, given the old ones, x, y, z and the settings."""


@dataclass(frozen=True)
class Population:
    """One population's update as the fast loops need it. See `rule` for a, b and c.

    `d_tex` and `c_tex` spell a + b × activity² and c for the page. If c is 1 its TeX is empty.
    """

    a: float
    b: float
    c: float
    d_tex: str = ""
    c_tex: str = ""


@dataclass(frozen=True)
class Term:
    """One term of an objective: in TeX with its sign, by name, and what it asks for."""

    tex: str
    title: str
    meaning: str


@dataclass(frozen=True, kw_only=True)
class NetworkKind:
    """One of the paper's networks.

    Attributes
    ----------
    name, title : its value of the setting ``network``, and its label
    help, story : what it does in a few words, and in the two sentences under the headline
    uses : those of alpha, beta, l and rho that it has. With l it has interneurons.
    objective, update : from `paper`
    terms : the objective's terms, under the names that it gives them
    populations : `update` again, for the principal neurons and any interneurons
    output_variance : the offline optimum for each input variance (paper, Fig. 1A-C)
    interneuron_variance : the same for the interneurons. The paper leaves whitening's open, but
        only λ − α makes Y stationary, and runs go there.
    rho_factor : what multiplies ρ in the update of W^ZZ
    """

    name: str
    title: str
    help: str
    story: str
    uses: tuple[str, ...]
    objective: Callable[[Array, Array, Array, Settings], dict[str, float]]
    update: Update
    terms: Mapping[str, Term]
    populations: Callable[[Settings], tuple[Population, ...]]
    output_variance: Callable[[Settings, Array], Array]
    interneuron_variance: Callable[[Settings, Array], Array] | None = None
    rho_factor: float = 1

    @property
    def has_threshold(self) -> bool:
        return "alpha" in self.uses

    @property
    def has_interneurons(self) -> bool:
        return "l" in self.uses


_X, _Y, _Z = (rf"\mathbf{{{name}}}^{{\top}}\mathbf{{{name}}}" for name in "XYZ")
_TR = r"\, \mathrm{Tr}"
_OFF_Y, _OFF_Z = (rf"\|\mathrm{{off}}(\mathbf{{{u}}}\mathbf{{{u}}}^{{\top}})\|_F^2" for u in "YZ")

_MISMATCH = Term(
    rf"+ \|{_X} - {_Y}\|_F^2",
    "Similarity mismatch",
    "Two inputs that are alike should give outputs that are just as alike.",
)
_CORRELATION = Term(
    rf"+ \gamma {_OFF_Y}",
    "Correlation",
    "Every pair of principal neurons pays for firing together.",
)
_INTERNEURON_CORRELATION = Term(
    rf"- \rho {_OFF_Z}",
    "Interneuron correlation",
    "Every pair of interneurons pays for firing together.",
)
_POWER = "Output has a price, which a component weaker than α does not earn back."


def _above_threshold(s: Settings, variance: Array) -> Array:
    return np.maximum(variance - s.alpha, 0)


PCA = NetworkKind(
    name="pca",
    title="PCA",
    help="Keeps the k strongest components.",
    story="The neurons see one sample at a time and compete for the input's strongest directions. "
    "With γ above 0 they decorrelate, and slowly unmix into one component each; at 0 they share "
    "them.",
    uses=(),
    objective=paper.pca_objective,
    update=paper.pca_update,
    terms={"mismatch": _MISMATCH, "correlation": _CORRELATION},
    populations=lambda s: (Population(0, 1, 1 + s.gamma, "y_i^2", r"(1 + \gamma)"),),
    output_variance=lambda s, variance: variance,
)

ADAPTIVE = NetworkKind(
    name="adaptive",
    title="Adaptive PCA",
    help="Keeps the components stronger than α.",
    story="The neurons see one sample at a time and keep the input directions stronger than α. "
    "With γ above 0 a few do all the work and the rest lose their synapses; at 0 all share.",
    uses=("alpha", "l", "rho"),
    objective=paper.adaptive_objective,
    update=paper.adaptive_update,
    terms={
        "mismatch": _MISMATCH,
        "interneuron_mismatch": Term(
            rf"- \|{_Y} - {_Z}\|_F^2",
            "Interneurons' mismatch",
            "The interneurons, which push the sum up, try to copy the outputs' similarities.",
        ),
        "output_power": Term(rf"+ 2\alpha T {_TR}({_Y})", "Output power", _POWER),
        "interneuron_power": Term(
            rf"- 2\alpha T {_TR}({_Z})",
            "Interneuron power",
            "The interneurons pay the same price, so they copy only what exceeds α.",
        ),
        "correlation": _CORRELATION,
        "interneuron_correlation": _INTERNEURON_CORRELATION,
    },
    populations=lambda s: (
        Population(s.alpha, 0, s.gamma, r"\alpha", r"\gamma"),
        Population(s.alpha, 1, 1 + s.rho, r"\alpha + z_i^2", r"(1 + \rho)" if s.rho else ""),
    ),
    output_variance=lambda s, variance: np.where(variance >= s.alpha, variance, 0.0),
    interneuron_variance=_above_threshold,
)

WHITENING = NetworkKind(
    name="whitening",
    title="Whitening",
    help="Keeps those above α, and evens them out.",
    story="The neurons see one sample at a time, keep the input directions stronger than α, "
    "and give each the variance β. With γ above 0 the spare neurons lose their synapses.",
    uses=("alpha", "beta", "l", "rho"),
    objective=paper.whitening_objective,
    update=paper.whitening_update,
    terms={
        "match": Term(
            rf"- {_TR}({_X}{_Y})",
            "Similarity reward",
            "Outputs are rewarded for being alike where their inputs are alike.",
        ),
        "output_power": Term(rf"+ \alpha T {_TR}({_Y})", "Output power", _POWER),
        "interneuron_match": Term(
            rf"+ {_TR}({_Y}{_Z})",
            "Inhibition",
            "The interneurons, which push the sum up, tax the output's strongest directions.",
        ),
        "interneuron_power": Term(
            rf"- \beta T {_TR}({_Z})",
            "Interneuron power",
            "That tax costs them, and pays only where the output's variance exceeds β.",
        ),
        "correlation": Term(
            rf"+ \frac{{\gamma}}{{2}} {_OFF_Y}", _CORRELATION.title, _CORRELATION.meaning
        ),
        "interneuron_correlation": _INTERNEURON_CORRELATION,
    },
    populations=lambda s: (
        Population(s.alpha, 0, s.gamma, r"\alpha", r"\gamma"),
        Population(s.beta, 0, 2 * s.rho, r"\beta", r"2\rho"),
    ),
    output_variance=lambda s, variance: np.where(variance >= s.alpha, s.beta, 0.0),
    interneuron_variance=_above_threshold,
    rho_factor=2,
)

KINDS = {kind.name: kind for kind in (PCA, ADAPTIVE, WHITENING)}


def kind_of(network: Settings | str) -> NetworkKind:
    """The record of a run's network, or of the one with this name."""
    name = network if isinstance(network, str) else network.network
    if name not in KINDS:
        raise ValueError(f"network must be one of {', '.join(KINDS)}, not {name!r}")
    return KINDS[name]
