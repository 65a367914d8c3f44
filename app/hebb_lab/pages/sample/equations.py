"""Each network's objective, dynamics and learning rules (paper, Sections III and VI), in TeX.

An equation is a tuple of pieces, between which a narrow screen may break the line.
"""

from dataclasses import dataclass
from functools import cache

from markupsafe import Markup

from hebb_core import Settings
from hebb_core.network_kinds import Term, kind_of

Equation = tuple[str, ...]

_MIN = r"\underset{\mathbf{Y}}{\mathrm{min}} \;"
_MINIMAX = _MIN + r"\underset{\mathbf{Z}}{\mathrm{max}} \;"


@dataclass(frozen=True)
class Terms:
    """A population's row of `hebb_core.model.rule` in symbols: d, and c within the population."""

    d: str
    c: str

    @property
    def factor(self) -> str:
        """d, fit to multiply with."""
        return f"({self.d})" if "+" in self.d else self.d


@dataclass(frozen=True)
class Equations:
    """`rates` has the rule for each population's D, and `rules` the one for each pathway.

    The `objective` is its min or minimax, and then one piece for each of the `named` terms.
    """

    objective: Equation
    named: tuple[Term, ...]
    dynamics: tuple[Equation, ...]
    rates: tuple[str, ...]
    rules: dict[str, Equation]


def terms(settings: Settings) -> dict[str, Terms]:
    rows = kind_of(settings).populations(settings)
    return {onto: Terms(row.d_tex, row.c_tex) for onto, row in zip("yz", rows, strict=False)}


def _named_terms(settings: Settings) -> tuple[Term, ...]:
    """ρ is an extension, and goes unmentioned while it is 0."""
    every = kind_of(settings).terms.values()
    return tuple(term for term in every if settings.rho or r"\rho" not in term.tex)


def _objective(settings: Settings) -> Equation:
    first, *others = (term.tex for term in _named_terms(settings))
    extremum = _MINIMAX if kind_of(settings).has_interneurons else _MIN
    return (extremum, first.removeprefix("+"), *(f"{{}} {tex}" for tex in others))


def product(settings: Settings, pathway: str) -> str:
    """c × post × pre."""
    onto, source = pathway[-2], pathway[-1]
    return rf"{terms(settings)[onto].c * (onto == source)} {onto}_i {source}_j"


def keep(settings: Settings) -> str:
    return r"(1 - 1/\tau)" if settings.memory else ""


def equations(settings: Settings, has_w_zz: bool) -> Equations:
    """With ρ = 0 the whitening network has no W^ZZ, unless some remains from before a change."""
    rows = terms(settings)
    pathways = ["w_yx", "w_yy"]
    if "z" in rows:
        pathways += ["w_yz", "w_zy"]
        if has_w_zz or kind_of(settings).populations(settings)[1].c:
            pathways.append("w_zz")
    return Equations(
        _objective(settings),
        _named_terms(settings),
        tuple(
            _dynamics(onto, [name[-1] for name in pathways if name[-2] == onto]) for onto in rows
        ),
        tuple(
            rf"D^{onto.upper()}_i \leftarrow {keep(settings)} D^{onto.upper()}_i + {row.d}"
            for onto, row in rows.items()
        ),
        {name: _rule(settings, name) for name in pathways},
    )


def _dynamics(onto: str, sources: list[str]) -> Equation:
    """The first source excites, and the others inhibit."""
    currents = " - ".join(
        rf"\mathbf{{W}}^{{{(onto + source).upper()}}} \mathbf{{{source}}}" for source in sources
    )
    u = rf"\mathbf{{{onto}}}"
    return rf"{u} \leftarrow (1 - \eta) {u}", rf"{{}} + \eta ({currents})"


def _rule(settings: Settings, pathway: str) -> Equation:
    onto = pathway[-2]
    w = f"W^{{{pathway[-2:].upper()}}}_{{ij}}"
    change = f"{product(settings, pathway)} - {terms(settings)[onto].factor} {w}"
    return rf"{w} \leftarrow {w}", rf"{{}} + ({change}) / D^{onto.upper()}_i"


@cache
def typeset(tex: str) -> Markup:
    """MathML, for our own TeX only."""
    from latex2mathml.converter import convert  # its table of symbols would delay the first screen

    return Markup(convert(tex))
