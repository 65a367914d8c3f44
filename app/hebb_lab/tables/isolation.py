"""Unpacks a file in a process of its own, which may crash, hang or swell without harm to ours.

It needs no fork, signal or resource limit, so it works alike on Linux, macOS and Windows. The file
goes in and out through pipes and never touches the disk. Each way, a line of JSON comes first.
"""

import faulthandler
import json
import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path

import hebb_core
from hebb_lab.tables.options import Progress, TableError
from hebb_lab.tables.packed import Unpacked, packing_of, unpack

MOST_SECONDS = 30
MOST_MEMORY = 600 * 2**20
_GLANCE = 0.02  # seconds between looks at the process
_PROGRAM = "from hebb_lab.tables.isolation import answer; answer()"
_workers = ThreadPoolExecutor(2, thread_name_prefix="hebb-unpack")  # a class's files queue here


def unpack_apart(content: bytes, sheet: str | None, progress: Progress) -> Unpacked:
    """`packed.unpack`. Whatever `progress` raises ends the process."""
    abandoned = threading.Event()
    task = _workers.submit(_ask, _message({"sheet": sheet}, content), abandoned)
    try:
        while not wait([task], _GLANCE).done:
            progress(0.0)
    finally:
        task.cancel()
        abandoned.set()
    line, _, unpacked = task.result().partition(b"\n")
    if not line:
        raise TableError(f"The {packing_of(content)} file is damaged or cut short. Save it again.")
    said = json.loads(line)
    if "error" in said:
        raise TableError(said["error"], said["option"])
    return Unpacked(unpacked, tuple(said["notes"]), tuple(said["sheets"]))


def answer() -> None:
    """The other process's whole work. Any error but a `TableError` ends it with no answer."""
    faulthandler.dump_traceback_later(2 * MOST_SECONDS, exit=True)  # should the server be gone
    sheet = json.loads(sys.stdin.buffer.readline())["sheet"]
    try:
        found = unpack(sys.stdin.buffer.read(), sheet)
        reply = _message({"notes": found.notes, "sheets": found.sheets}, found.content)
    except TableError as error:
        reply = _message({"error": str(error), "option": error.option})
    sys.stdout.buffer.write(reply)


def _message(values: dict[str, object], content: bytes = b"") -> bytes:
    return json.dumps(values).encode() + b"\n" + content


def _ask(question: bytes, abandoned: threading.Event) -> bytes:
    """The process's answer, or nothing if it failed."""
    # `panel serve` lets a checkout's folders be imported without telling the environment.
    roots = [Path(__file__).parents[2], Path(hebb_core.__file__).parents[1]]
    path = os.pathsep.join(map(str, [*filter(None, sys.path), *roots]))
    try:
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM],  # -P: import nothing from the present folder
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": path, "OPENBLAS_NUM_THREADS": "1"},
        )
    except OSError as error:
        raise TableError(f"Could not start a process to unpack it: {error.strerror}.") from None
    with process, ThreadPoolExecutor(1) as listener:
        reply = listener.submit(process.communicate, question)
        deadline = time.monotonic() + MOST_SECONDS
        try:
            while not wait([reply], _GLANCE).done and not abandoned.is_set():
                if time.monotonic() > deadline:
                    raise _overrun(f"{MOST_SECONDS} seconds")
                if _memory_of(process.pid) > MOST_MEMORY:
                    raise _overrun(f"{MOST_MEMORY >> 20} MB of memory")
        finally:
            process.kill()
    return reply.result()[0] if process.returncode == 0 else b""


def _overrun(limit: str) -> TableError:
    return TableError(f"Unpacking the file took more than {limit}, so it may be damaged.")


def _memory_of(pid: int) -> int:
    import psutil

    with suppress(psutil.Error):
        process = psutil.Process(pid)
        # On Windows a virtual environment's Python only starts the real one, which ends with it.
        family = [process, *(process.children() if os.name == "nt" else ())]
        return sum(each.memory_info().rss for each in family)
    return 0
