"""pyproject.toml declares what the code imports, and nothing else."""

import ast
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[3]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]
OURS = {"hebb_core", "hebb_lab", "tests"}
HOSTS = {"ipython", "jupyter-bokeh", "scikit-learn"}
"""The product imports these only when it runs inside them, so it does not depend on them."""


def declared(*lists):
    return {canonicalize_name(Requirement(line).name) for lines in lists for line in lines}


def imported(*folders):
    """The distributions that the folders' files import, anywhere in them."""
    modules = set()
    for path in (path for folder in folders for path in (ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            match node:
                case ast.Import(names=names):
                    modules.update(each.name for each in names)
                case ast.ImportFrom(module=str(name), level=0):
                    modules.add(name)
                case ast.Call(func=ast.Attribute(attr="importorskip"), args=[ast.Constant(name)]):
                    modules.add(name)
    tops = {name.partition(".")[0] for name in modules} - sys.stdlib_module_names - OURS
    homes = packages_distributions()
    return {canonicalize_name(homes.get(top, [top])[0]) for top in tops}


def test_the_product_declares_exactly_what_it_imports():
    needed = imported("hebb_core", "app") - HOSTS
    assert needed == declared(PROJECT["dependencies"], EXTRAS["fast"])


def test_the_tests_declare_exactly_what_else_they_import():
    plugins = {"pytest-xdist", "matplotlib"}  # which pytest and HoloViews import
    beyond = imported("tests") - declared(PROJECT["dependencies"], EXTRAS["fast"])
    assert beyond | plugins == declared(EXTRAS["test"])


def test_every_dependency_has_a_floor_and_those_we_reach_into_have_a_cap():
    for line in [*PROJECT["dependencies"], *EXTRAS["fast"]]:
        needed = Requirement(line)
        bounds = {each.operator: each.version for each in needed.specifier}
        assert ">=" in bounds, line
        if needed.name in ("bokeh", "panel"):
            assert bounds["<"].count(".") == 1, f"{line} allows releases that nobody has tried"
