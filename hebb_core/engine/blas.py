"""Keeps BLAS to one thread while a run works: on small matrices its threads only fight."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from threading import Lock
from typing import Any

_limiting = Lock()


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Limit the whole process for a moment. Without threadpoolctl this does nothing.

    Only the thread that set the limit can lift it, and a second would mistake that limit for the
    usual one. So while one thread is in here, others just pass through.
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
