"""Getting the compiled loop: at once for a script, or in the background for a server."""

import os
import subprocess
import sys
import threading
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from tempfile import TemporaryDirectory

from hebb_core.loops.contract import Loop

_FILL_CACHE = "import sys; from hebb_core.loops import numba_loop; numba_loop.load(sys.argv[1])"

_loaded: Loop | None = None
_failure: str | None = None
# The compiling threads by process id, because a forked process inherits this dict but no threads.
_compilers: dict[int, threading.Thread] = {}

# A fork in the middle of importing Numba would leave the child a lock that nobody releases.
_loading = threading.RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_loading.acquire, after_in_parent=_loading.release, after_in_child=_loading.release
    )


@cache
def numba_is_installed() -> bool:
    return find_spec("numba") is not None


def loaded() -> Loop | None:
    """The compiled loop, if it can be had without waiting."""
    return _loaded


def load(spare_cache: str | None = None) -> Loop:
    """The compiled loop, however long that takes, or a ValueError that says why there is none."""
    global _loaded, _failure
    if _loaded is not None:
        return _loaded
    if not numba_is_installed():
        raise ValueError(
            "the numba backend needs Numba, which is not installed: "
            "install Hebb Lab with its extra [fast], or use the numpy backend"
        )
    with _loading:
        if _loaded is None and _failure is None:
            try:
                from hebb_core.loops import numba_loop

                _loaded = numba_loop.load(spare_cache)
            except Exception as error:  # such as a Numba that is too old for this NumPy
                _failure = f"{type(error).__name__}: {error}".splitlines()[0]
    if _loaded is not None:
        return _loaded
    raise ValueError(f"the numba backend does not work here ({_failure})")


def start() -> None:
    """Begin to `load` in the background, once in each process."""
    if _loaded is None and os.getpid() not in _compilers:
        thread = threading.Thread(target=_compile_then_load, name="hebb-compiler", daemon=True)
        if _compilers.setdefault(os.getpid(), thread) is thread:
            thread.start()


def is_under_way() -> bool:
    if _compilers:
        start()  # a forked process must start a thread of its own
    return bool(_compilers) and _loaded is None and _failure is None


def _compile_then_load() -> None:
    """Compiling holds the GIL for seconds, so a child process does it and fills the cache."""
    with suppress(ValueError):
        with suppress(OSError, subprocess.SubprocessError), TemporaryDirectory() as spare_cache:
            subprocess.run(
                [sys.executable, "-P", "-c", _FILL_CACHE, spare_cache],
                env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=600,
            )
            load(spare_cache)
        load()
