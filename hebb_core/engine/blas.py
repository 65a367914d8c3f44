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
    # threadpoolctl's own `limit` describes every library first, which takes ten times as long.
    found = [(each, count) for each in _libraries() if (count := each.num_threads) != 1]
    try:
        for library, _ in found:
            library.set_num_threads(1)
        yield
    finally:
        for library, count in found:
            library.set_num_threads(count)
        _limiting.release()


@cache
def _libraries() -> Any:
    try:
        from threadpoolctl import ThreadpoolController
    except ImportError:
        return []
    return ThreadpoolController().select(user_api="blas").lib_controllers
