"""Keeps BLAS to one thread while a run works: on small matrices more threads are slower."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from threading import Lock
from typing import Any

_limiting = Lock()


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Limit the whole process for a moment. Without threadpoolctl this does nothing.

    On leaving, a thread restores the limit that it found. A second thread would find the first
    one's limit and restore that for good, so while one thread is in here the others change nothing.
    """
    if not _limiting.acquire(blocking=False):
        yield
        return
    try:
        blas = _libraries()
        if blas is None or all(each.num_threads == 1 for each in blas.lib_controllers):
            yield
        else:
            with blas.limit(limits=1):
                yield
    finally:
        _limiting.release()


@cache
def _libraries() -> Any:
    try:
        from threadpoolctl import ThreadpoolController
    except ImportError:
        return None
    return ThreadpoolController().select(user_api="blas")
