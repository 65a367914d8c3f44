"""Reads a file in a process of its own, which may crash, hang or swell without harm to ours.

It needs no fork, signal or resource limit, so it works alike on Linux, macOS and Windows. The file
goes in through a pipe and never touches the disk. Out come lines of progress, an empty line, and
the pickled result.
"""

import faulthandler
import os
import pickle
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path
from subprocess import DEVNULL, PIPE, Popen
from typing import Any

import hebb_core
from hebb_lab.tables.options import DAMAGED, Progress, TableError

MOST_SECONDS = 60  # of processor time. By the clock it may take four times as long.
MOST_MEMORY = 1200 * 2**20
_GLANCE = 0.05  # seconds between looks at the process
_PROGRAM = "from hebb_lab.tables.isolation import answer; answer()"
_places = threading.Semaphore(2)  # a class's files queue here


def apart(task: Callable[[Progress], Any], progress: Progress) -> Any:
    """What `task` gives, or the `TableError` that it raises. An error in `progress` ends it."""
    reports, asked = [0.0], time.monotonic()

    def report() -> None:
        # A compiled parser reports nothing, so the passing time moves the bar a little too.
        progress(1 - (1 - reports[-1]) * (0.5 + 5 / (10 + time.monotonic() - asked)))

    while not _places.acquire(timeout=_GLANCE):
        report()
    with ExitStack() as ending:  # whose steps run from the last to the first
        ending.callback(_places.release)
        process, began = ending.enter_context(_started()), time.monotonic()
        listener = ending.enter_context(ThreadPoolExecutor(1, thread_name_prefix="hebb-unpack"))
        ending.callback(process.kill)
        replies = [listener.submit(_exchange, process, task, reports.append)]
        while not wait(replies, _GLANCE).done:
            _check_limits(process.pid, time.monotonic() - began)
            report()
    if isinstance(replies[0].result(), TableError):
        raise replies.pop().result()  # an error that this frame still held would never be freed
    progress(1.0)
    return replies[0].result()


def answer() -> None:
    """The other process's whole work. Any error but a `TableError` ends it with no answer."""
    faulthandler.dump_traceback_later(5 * MOST_SECONDS, exit=True)  # should the server be gone
    try:
        task = pickle.load(sys.stdin.buffer)
        tell = cache(lambda percent: print(percent / 100, flush=True))  # each percentage only once
        result = task(lambda done: tell(int(100 * done)))
    except TableError as error:
        result = error
    print(flush=True)
    pickle.dump(result, sys.stdout.buffer, pickle.HIGHEST_PROTOCOL)


def _started() -> Popen[bytes]:
    # `panel serve` lets a checkout's folders be imported without telling the environment.
    roots = [Path(__file__).parents[2], Path(hebb_core.__file__).parents[1]]
    env = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, [*filter(None, sys.path), *roots]))}
    command = [sys.executable, "-P", "-c", _PROGRAM]  # -P: import nothing from the present folder
    try:  # The pipes are large, because on a busy server each read must wait for the GIL.
        return Popen(command, stdin=PIPE, stdout=PIPE, stderr=DEVNULL, env=env, pipesize=2**20)
    except OSError as error:
        raise TableError(f"Could not start a process to read it: {error.strerror}.") from None


def _exchange(process: Any, task: Callable[[Progress], Any], report: Progress) -> Any:
    with suppress(OSError, ValueError, EOFError, pickle.UnpicklingError):
        with process.stdin:
            pickle.dump(task, process.stdin, pickle.HIGHEST_PROTOCOL)
        while line := process.stdout.readline().strip():
            report(float(line))
        return pickle.load(process.stdout)
    return TableError(DAMAGED)


def _check_limits(pid: int, seconds: float) -> None:
    import psutil

    with suppress(psutil.Error):
        process = psutil.Process(pid)
        # On Windows a virtual environment's Python only starts the real one, which ends with it.
        family = [process, *(process.children() if os.name == "nt" else ())]
        if sum(each.memory_info().rss for each in family) > MOST_MEMORY:
            took = f"Reading the file took more than {MOST_MEMORY >> 20:,} MB of memory."
            raise TableError(f"{took} In a workbook, a cell far from the table can cause that.")
        if max(seconds / 4, *(each.cpu_times().user for each in family)) > MOST_SECONDS:
            raise TableError(f"Reading the file took more than {MOST_SECONDS} seconds.")
