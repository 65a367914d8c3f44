"""Choosing a backend, and getting the compiled one. What a process does once runs in a new one."""

import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from textwrap import dedent

import pytest

import hebb_core
from hebb_core import Settings, loops, simulate
from hebb_core.loops import BACKEND_VARIABLE, compilation, current_backend, set_default_backend
from hebb_core.simulation import quickest_backend

needs_numba = pytest.mark.skipif(find_spec("numba") is None, reason="Numba is not installed")
PACKAGE = Path(hebb_core.__file__).parent


@pytest.fixture(autouse=True)
def nothing_forced(monkeypatch):
    monkeypatch.delenv(BACKEND_VARIABLE, raising=False)
    monkeypatch.setattr(loops, "_default", None)
    monkeypatch.setattr(compilation, "_compilers", {})


@pytest.fixture
def no_numba(monkeypatch):
    monkeypatch.setattr(compilation, "_loaded", None)
    monkeypatch.setattr(compilation, "numba_is_installed", lambda: False)


def printed_by(script, folder=PACKAGE.parent, **variables):
    done = subprocess.run(
        [sys.executable, "-c", dedent(script)],
        cwd=folder,
        env=os.environ | {name: str(value) for name, value in variables.items()},
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


@needs_numba
def test_numba_is_picked_up_unless_numpy_is_forced(monkeypatch):
    assert current_backend() == "numba"
    monkeypatch.setenv(BACKEND_VARIABLE, "numpy")
    assert current_backend() == "numpy"
    assert loops.choose_method("numba").backend == "numba"
    set_default_backend("numba")
    assert current_backend() == "numba"


def test_an_unknown_backend_is_refused_by_the_name_it_came_under(monkeypatch):
    with pytest.raises(ValueError, match="backend must be one of numpy, numba, paper, not 'gpu'"):
        simulate(backend="gpu")
    monkeypatch.setenv(BACKEND_VARIABLE, "fast")
    with pytest.raises(ValueError, match=f"{BACKEND_VARIABLE} must be one of"):
        simulate()


def test_forcing_numba_when_it_is_absent_says_how_to_get_it(no_numba, monkeypatch):
    with pytest.raises(ValueError, match=r"not installed.*\[fast\]"):
        simulate(backend="numba")
    with pytest.raises(ValueError, match="not installed"):
        set_default_backend("numba")
    monkeypatch.setenv(BACKEND_VARIABLE, "numba")
    for call in (simulate, loops.compile_in_background):
        with pytest.raises(ValueError, match="not installed"):
            call()


@pytest.mark.slow
def test_the_core_works_with_neither_numba_nor_threadpoolctl():
    script = """
        import sys
        sys.modules.update(numba=None, llvmlite=None, threadpoolctl=None)
        from hebb_core import loops, simulate
        loops.compile_in_background()
        print(loops.current_backend(), simulate(samples=100).status)
    """
    assert printed_by(script) == ["numpy", "ok"]


@pytest.mark.slow
def test_a_broken_numba_gives_a_warning_and_a_run(tmp_path):
    (tmp_path / "numba.py").write_text("raise ImportError('Numba needs an older NumPy')")
    script = """
        import warnings
        from hebb_core import simulate
        with warnings.catch_warnings(record=True) as caught:
            print(simulate(samples=100).status, "older NumPy" in str(caught[0].message))
    """
    assert printed_by(script, PYTHONPATH=tmp_path) == ["ok", "True"]


@pytest.mark.slow
def test_a_short_command_does_not_start_numba_unless_told_to(no_numba, monkeypatch):
    assert quickest_backend([Settings()]) == "numpy"
    assert quickest_backend([Settings()] * 100) is None
    assert quickest_backend([Settings(samples=1_000_000)]) is None
    monkeypatch.setenv(BACKEND_VARIABLE, "numba")
    assert quickest_backend([Settings()]) is None


@pytest.mark.slow
@needs_numba
def test_a_second_process_takes_the_kernel_from_the_cache():
    compilation.load()
    script = """
        from hebb_core.loops import compilation
        (kernel,) = compilation.load().args
        print(len(kernel.stats.cache_hits), kernel.targetoptions["nogil"])
    """
    assert printed_by(script) == ["1", "True"]


@pytest.mark.slow
@needs_numba
def test_runs_use_numpy_while_another_process_compiles_even_with_no_writable_cache(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "hebb_core", ignore=shutil.ignore_patterns("__pycache__"))
    # A file in the way stops even root from making a folder.
    blocked = tmp_path / "hebb_core" / "loops" / "__pycache__"
    blocked.touch()
    script = """
        import os
        from hebb_core import loops, simulate
        assert os.path.samefile(loops.__path__[0], "hebb_core/loops")
        loops.compile_in_background()
        print(loops.current_backend(), simulate(samples=10).status)
        loops.compilation._compilers[os.getpid()].join()
        (kernel,) = loops.compilation.loaded().args
        print(loops.current_backend(), simulate(samples=10).status, len(kernel.stats.cache_hits))
    """
    homes = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], blocked)
    assert printed_by(script, tmp_path, **homes) == ["numpy", "ok", "numba", "ok", "1"]
