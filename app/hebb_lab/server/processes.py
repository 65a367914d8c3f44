"""Several processes on one port, which get equal numbers of visitors and end together."""

import os
import re
import signal
import socket
import threading
import time
from collections.abc import Iterable
from contextlib import suppress

import psutil
from tornado.httpserver import HTTPServer
from tornado.ioloop import IOLoop
from tornado.process import fork_processes, task_id

from hebb_lab.sharing.limits import UPLOAD_BYTES, VISITORS, Tally

MOST_LEAD = 2
"""A process with more visitors than another by this many leaves new connections to that one."""
PAUSE, PULSE, STALLED = 0.01, 0.5, 2.0
"""In seconds: for how long it does that, how often each shows life, and when one is passed over."""
STOP_SECONDS = 10
"""A process that has not ended in good order by then ends at once."""

_PULSES = Tally()
_LIGHT_REQUEST = re.compile(rb"[A-Z]+ [^ ?]*/(static|vote)\b")


class SharedPortServer(HTTPServer):
    """Left to itself, the system gives a crowd's connections to whichever process wakes first."""

    def start(self, num_processes: int | None = 1, max_restarts: int | None = None) -> None:
        if num_processes != 1:
            _fork(num_processes, max_restarts)
            IOLoop.current().add_callback(_show_life)
        super().start()

    def add_sockets(self, sockets: Iterable[socket.socket]) -> None:
        for listener in sockets:
            listener.listen(socket.SOMAXCONN)  # Tornado lets only 128 connections wait
            super().add_sockets([listener])
            if task_id() is not None:
                IOLoop.current().remove_handler(listener)
                IOLoop.current().add_handler(listener, self._accept_a_share, IOLoop.READ)

    def _accept_a_share(self, listener: socket.socket, events: int) -> None:
        recently = time.monotonic() - STALLED
        pairs = zip(VISITORS.counts, _PULSES.counts, strict=True)
        fewest = min((count for count, pulse in pairs if pulse > recently), default=VISITORS.own)
        room = fewest + MOST_LEAD - VISITORS.own
        while room > 0:
            try:
                connection, address = listener.accept()
            except (BlockingIOError, ConnectionAbortedError):
                return
            room -= _may_be_a_visitor(connection)
            self._handle_connection(connection, address)
        loop = IOLoop.current()
        loop.update_handler(listener, 0)
        loop.call_later(PAUSE, loop.update_handler, listener, IOLoop.READ)


def _show_life() -> None:
    _PULSES.own = time.monotonic()
    IOLoop.current().call_later(PULSE, _show_life)


def _may_be_a_visitor(connection: socket.socket) -> bool:
    """Files and votes can be taken in any number, but many pages at once would stall a process."""
    with suppress(OSError):
        return not _LIGHT_REQUEST.match(connection.recv(200, socket.MSG_PEEK | socket.MSG_DONTWAIT))
    return True


def _fork(count: int | None, max_restarts: int | None) -> None:
    """Returns in each worker. The parent replaces those that crash, and ends after the last.

    The workers stop when a pipe from the parent closes, as it does even if the parent is killed.
    """
    reading, writing = os.pipe()
    with os.fdopen(writing, "wb", buffering=0) as lifeline:
        for each in (signal.SIGINT, signal.SIGTERM):
            signal.signal(each, lambda *_: lifeline.close())
        Tally.process = fork_processes(count, max_restarts)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches all, and the parent answers it
    VISITORS.own = UPLOAD_BYTES.own = 0  # it may replace one that crashed
    threading.Thread(target=_stop_with, args=(reading, IOLoop.current()), daemon=True).start()


def _stop_with(lifeline: int, loop: IOLoop) -> None:
    os.read(lifeline, 1)
    loop.add_callback(loop.stop)
    for child in psutil.Process().children():  # the compiler, and the readers of files
        with suppress(psutil.NoSuchProcess):
            child.kill()
    time.sleep(STOP_SECONDS)
    os._exit(0)
