"""The learning loop in three forms, and the choice between them.

`paper_loop` runs `hebb_core.paper` itself. `numpy_loop` and the compiled `kernel` do the same
faster, on running sums.
"""

import os
import warnings
from dataclasses import dataclass
from functools import partial

from hebb_core.loops import compilation, numpy_loop, paper_loop
from hebb_core.loops.contract import Loop
from hebb_core.model.own_rule import OwnRule, edited_update
from hebb_core.settings import Settings, brief

BACKENDS = ("numpy", "numba", "paper")
SOLVERS = ("direct", "jacobi")
BACKEND_VARIABLE = "HEBB_LAB_BACKEND"

_default: str | None = None


@dataclass(frozen=True)
class Method:
    """How samples are learned: by which loop and solver, and by whose rule if not the paper's."""

    backend: str
    solver: str
    rule: OwnRule | None = None

    def for_network(self, settings: Settings) -> "Method":
        """This method, or the paper backend if the user has edited the network's update there."""
        edited = None if self.rule else edited_update(settings)
        return Method("paper", self.solver, edited) if edited else self

    @property
    def loop(self) -> Loop:
        iterates = self.solver == "jacobi"
        if self.backend == "paper":
            loop = partial(paper_loop.learn, update=self.rule)
            return partial(loop, settle=paper_loop.iterate) if iterates else loop
        if iterates:
            return partial(numpy_loop.learn, settle=numpy_loop.iterate)
        return compilation.load() if self.backend == "numba" else numpy_loop.learn


def choose_method(
    backend: str | None = None, solver: str = "direct", rule: OwnRule | None = None
) -> Method:
    """With no backend named, `current_backend` if it can do the work, and else one that can."""
    _check("backend", backend)
    if solver not in SOLVERS:
        raise ValueError(f"solver must be one of {', '.join(SOLVERS)}, not {brief(solver)}")
    if rule is not None:
        if backend not in (None, "paper"):
            raise ValueError(f"the rule {rule.name} runs on the paper backend only, not {backend}")
        return Method("paper", solver, rule)
    if solver == "jacobi":
        if backend == "numba":
            raise ValueError("the jacobi solver runs on the numpy backend only, or on paper")
        return Method(backend or ("paper" if _forced() == "paper" else "numpy"), solver)
    if backend == "numba":
        compilation.load()  # raises here, and not in the middle of a run
    return Method(backend or current_backend(), solver)


def is_settled() -> bool:
    """Whether a backend is forced or the compiled loop is ready, which decides the backend."""
    return bool(_forced() or compilation.loaded())


def current_backend() -> str:
    """The backend of a run that starts now and names none.

    That is the one given to `set_default_backend`, else the one in HEBB_LAB_BACKEND, else Numba if
    it is installed and `compile_in_background` is not still at work.
    """
    forced = _forced()
    if forced == "numba":
        compilation.load()
    if forced:
        return forced
    if not compilation.numba_is_installed() or compilation.is_under_way():
        return "numpy"
    try:
        compilation.load()
    except ValueError as error:
        warnings.warn(f"{error}, so runs use NumPy", RuntimeWarning, stacklevel=1)
        return "numpy"
    return "numba"


def set_default_backend(name: str | None) -> None:
    """Force the backend of runs that name none, or with None stop forcing it.

    "numba" is compiled before this returns, so that a server fails at its start or not at all.
    """
    global _default
    _check("backend", name)
    if name == "numba":
        compilation.load()
    _default = name


def compile_in_background() -> None:
    """Until the compiled loop is ready, let runs use NumPy instead of waiting for it.

    If "numba" is forced then NumPy may not stand in, and this waits for the compiler or raises.
    """
    forced = _forced()
    if forced == "numba":
        compilation.load()
    elif not forced and compilation.numba_is_installed():
        compilation.start()


def _forced() -> str | None:
    return _default or _check(BACKEND_VARIABLE, os.environ.get(BACKEND_VARIABLE) or None)


def _check(name: str, backend: str | None) -> str | None:
    if backend is not None and backend not in BACKENDS:
        raise ValueError(f"{name} must be one of {', '.join(BACKENDS)}, not {brief(backend)}")
    return backend
