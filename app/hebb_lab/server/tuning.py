"""Sets a server's process up for many visitors. Nothing here is done in a notebook or a script."""

import ctypes
import gc
import platform
import sys
import time
from functools import cache
from typing import Any

from threadpoolctl import threadpool_limits
from tornado.ioloop import IOLoop

from hebb_core.loops import compilation, compile_in_background
from hebb_lab.server.sockets import raise_limit
from hebb_lab.server.static_files import compress_ahead
from hebb_lab.sharing.limits import MEGABYTE
from hebb_lab.views import LIVE
from hebb_lab.views.machinery.scene import card_of, scene_of
from hebb_lab.visit.run import Run, trace_of

SWITCH_INTERVAL = 0.001
"""The event loop waits this long for the GIL after each read or write. Python's own is 5 ms."""
M_TRIM_THRESHOLD, M_MMAP_THRESHOLD, M_ARENA_MAX = -1, -3, -8
"""The numbers of three options of `mallopt`, from glibc's malloc.h."""
TRIM_EVERY, IDLE_SHARE = 3, 0.03
"""A process that worked for less than this share of TRIM_EVERY seconds frees memory."""

_GLIBC = ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None


@cache
def tune() -> None:
    sys.setswitchinterval(SWITCH_INTERVAL)
    # The visitors keep the cores busy already, and BLAS's idle threads spin.
    threadpool_limits(1, user_api="blas")
    if _GLIBC:
        # By default threads get heaps of their own, and each keeps what its largest job needed.
        _GLIBC.mallopt(M_ARENA_MAX, 1)
        # What one job frees is kept for the next, since fresh pages cost a tenth of a job's time.
        _GLIBC.mallopt(M_MMAP_THRESHOLD, 32 * MEGABYTE)
        _GLIBC.mallopt(M_TRIM_THRESHOLD, 128 * MEGABYTE)
        _trim_when_idle(_GLIBC, time.process_time())
    raise_limit()
    compile_in_background()


def _trim_when_idle(glibc: ctypes.CDLL, worked_before: float) -> None:
    """Returns free memory to the system. Unasked, glibc keeps what lies in the middle of a heap."""
    if time.process_time() - worked_before < IDLE_SHARE * TRIM_EVERY:
        glibc.malloc_trim(0)
    IOLoop.current().call_later(TRIM_EVERY, _trim_when_idle, glibc, time.process_time())


def warm_up(server_context: Any) -> None:
    """Do before the first visitor comes what that visitor would otherwise wait for."""
    tune()
    scene_of(trace_of(Run()), None, LIVE)
    for view in LIVE:
        card_of(view)
    compress_ahead()
    _freeze()
    _freeze_again(server_context)


def _freeze() -> None:
    """Panel collects garbage after visitors leave, and meanwhile nobody is served.

    Most of that time would go on the libraries' own objects, so the collector is told to skip them.
    """
    gc.collect()
    gc.freeze()


def _freeze_again(server_context: Any) -> None:
    """Freezes Numba's objects too, but only with no visitor: a frozen session is never freed."""
    if compilation.is_under_way() or server_context.sessions:
        IOLoop.current().call_later(1, _freeze_again, server_context)
    else:
        _freeze()
