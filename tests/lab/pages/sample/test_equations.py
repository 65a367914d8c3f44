"""The TeX on the page is read back as Python, and must do what the networks do."""

import re
from itertools import pairwise
from xml.etree import ElementTree

import numpy as np
import pytest

from hebb_core import Change, Settings, inside_sample, simulate
from hebb_lab.pages.sample.equations import equations, typeset

BASE = Settings(alpha=0.7, beta=1.9, gamma=0.6, k=4, l=3, n=6, eigenvalues=(5, 3), samples=41)
RUNS = [
    BASE.replace(network=network, rho=rho, memory=memory)
    for network in ("pca", "adaptive", "whitening")
    for rho, memory in ((0, None), (0.8, 50))
] + [BASE.replace(network="whitening", rho=1, changes=[Change(30, "rho", 0)])]


def evaluate(tex, **values):
    """Symbols that stand side by side are multiplied."""
    for pattern, replacement in (
        (r"\\mathbf\{(\w)\}|\\mathrm\{(\w+)\}", r" \1\2"),
        (r"\\frac\{(.+?)\}\{(.+?)\}", r"(\1/\2)"),
        (r"\^\{\\top\}", ".T"),
        (r"\\\|(.+?)\\\|_F\^2", r" squared(\1)"),
        (r"W\^\{(\w+)\}(_\{ij\})?", r" W\1"),
        (r"D\^(\w)_i", r" D\1"),
        (r"\\[,;]|[{}]", ""),
        (r"\\", " "),
        (r"\^", "**"),
    ):
        tex = re.sub(pattern, replacement, tex)
    tokens = re.findall(r"(?:squared|off|Tr)\(|[\w.]+|\*\*|\S", tex)
    code = tokens[0]
    for last, token in pairwise(tokens):
        beside = re.search(r"[\w)]$", last) and re.match(r"[\w(]", token)
        code += ("*" if beside else "") + token
    return eval(code, values)


def right_side(equation):
    return "".join(equation).split(r"\leftarrow")[1]


def shown_for(run):
    sample = inside_sample(run, run.samples)
    settings = sample.epoch.settings
    constants = {name: getattr(settings, name) for name in ("alpha", "beta", "gamma", "rho")}
    shown = equations(settings, sample.updates["w_zz"].exists.any())
    return sample, shown, constants | {"tau": settings.memory}


def weights_of(weights, kind=np.asarray):
    names = ("yx", "yy", "yz", "zy", "zz")
    return {f"W{name.upper()}": kind(getattr(weights, f"w_{name}")) for name in names}


class Matrix:
    """Multiplies as in mathematics: by a number, or else as a matrix."""

    def __init__(self, array):
        self.array = np.asarray(array)

    @property
    def T(self):
        return Matrix(self.array.T)

    def __mul__(self, other):
        return Matrix(self.array @ other.array)

    def __rmul__(self, number):
        return Matrix(number * self.array)

    def __add__(self, other):
        return Matrix(self.array + other.array)

    def __neg__(self):
        return Matrix(-self.array)

    def __sub__(self, other):
        return self + -other


@pytest.mark.parametrize("run", RUNS, ids=repr)
def test_the_rules_give_the_weights_that_the_simulation_reaches(run):
    sample, shown, values = shown_for(run)
    reached = simulate(run).weights
    values |= weights_of(sample.before) | {"x_j": sample.x, "y_j": sample.y, "z_j": sample.z}
    values |= {"y_i": sample.y[:, None], "z_i": sample.z[:, None]}
    values |= {"DY": sample.before.d_y[:, None], "DZ": sample.before.d_z[:, None]}
    for name, rate in zip(("DY", "DZ"), shown.rates, strict=False):
        values[name] = evaluate(right_side(rate), **values)
    np.testing.assert_allclose(values["DY"][:, 0], reached.d_y)
    np.testing.assert_allclose(values["DZ"][:, 0], reached.d_z)
    for name in sample.updates:
        if name not in shown.rules:
            assert not getattr(reached, name).any()
            continue
        after = evaluate(right_side(shown.rules[name]), **values)
        if name in ("w_yy", "w_zz"):
            np.fill_diagonal(after, 0)
        np.testing.assert_allclose(after, getattr(reached, name), atol=1e-12)


@pytest.mark.parametrize("run", RUNS, ids=repr)
def test_the_dynamics_give_the_next_cycle(run):
    sample, shown, _ = shown_for(run)
    settling = sample.settle(0.2)
    now = {"x": Matrix(sample.x), "y": Matrix(settling.y[3]), "z": Matrix(settling.z[3])}
    values = now | weights_of(sample.before, Matrix)
    assert len(shown.dynamics) == (1 if run.network == "pca" else 2)
    for equation, activity in zip(shown.dynamics, (settling.y, settling.z), strict=False):
        following = evaluate(right_side(equation), eta=0.2, **values)
        np.testing.assert_allclose(following.array, activity[4])


@pytest.mark.parametrize("run", RUNS, ids=repr)
def test_the_objective_is_the_papers(run):
    _, shown, values = shown_for(run)
    alpha, beta, gamma, rho, _ = values.values()
    t = 7
    x, y, z = np.random.default_rng(0).normal(size=(3, 4, t))
    xx, yy, zz = x.T @ x, y.T @ y, z.T @ z

    def off(matrix):
        return matrix - np.diag(np.diag(matrix))

    off_y, off_z = np.sum(off(y @ y.T) ** 2), np.sum(off(z @ z.T) ** 2)
    matching = np.sum((xx - yy) ** 2) + gamma * off_y
    whitening = np.trace(-xx @ yy + alpha * t * yy + yy @ zz - beta * t * zz)
    threshold = 2 * alpha * t * (np.trace(yy) - np.trace(zz))
    papers = {
        "pca": matching,
        "adaptive": matching - np.sum((yy - zz) ** 2) + threshold - rho * off_z,
        "whitening": whitening + gamma / 2 * off_y - rho * off_z,
    }
    values |= {
        "squared": lambda matrix: float(np.sum(matrix.array**2)),
        "Tr": lambda matrix: float(np.trace(matrix.array)),
        "off": lambda matrix: Matrix(off(matrix.array)),
    }
    tex = "".join(shown.objective).split(r"\;")[-1]
    value = evaluate(tex, T=t, X=Matrix(x), Y=Matrix(y), Z=Matrix(z), **values)
    assert value == pytest.approx(papers[run.network])


@pytest.mark.parametrize("run", RUNS, ids=repr)
def test_every_piece_becomes_mathml_with_no_tex_left(run):
    _, shown, _ = shown_for(run)
    for equation in (shown.objective, shown.rates, *shown.dynamics, *shown.rules.values()):
        for piece in equation:
            assert not re.search(r"[\\{}^_]", "".join(ElementTree.XML(typeset(piece)).itertext()))
