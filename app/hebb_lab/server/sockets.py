"""Keeps a process below the number of sockets that its system allows, whatever they are used for.

On Windows, Tornado watches sockets with `select`, which Python limits to 512. One more ends the
thread that watches them, and the server never answers again. Elsewhere the limit is that of open
files. A tab needs only its websocket, but its browser also keeps up to six idle connections, so
those are closed first.
"""

import math
import sys
from contextlib import suppress
from typing import Any
from weakref import WeakKeyDictionary, WeakSet

from tornado.httputil import HTTPConnection, HTTPMessageDelegate
from tornado.ioloop import IOLoop
from tornado.iostream import IOStream

from hebb_lab.server.processes import SharedPortServer
from hebb_lab.sharing.limits import most_visitors

SELECT_LIMIT = 512 if sys.platform == "win32" else None
PAGES_UP_TO, WEBSOCKETS_UP_TO, ANY_UP_TO = 0.8, 0.88, 0.94
"""The shares of the limit at which new pages, new websockets and all new connections are refused.

So a visitor who was given the page can still load its scripts and open its websocket.
"""
CONNECTIONS_EACH = 7
"""A browser opens up to six connections for files, and one websocket."""
FIRST_REQUEST_SECONDS = 5
"""A new connection counts as idle only once it has had this long to send its first request."""

_streams: WeakSet[IOStream] = WeakSet()
_idle_from: WeakKeyDictionary[IOStream, float] = WeakKeyDictionary()
"""The connections that wait for a request, with the time from which each may be closed."""


def most_sockets() -> float:
    if SELECT_LIMIT is not None:
        return SELECT_LIMIT
    import resource

    allowed = resource.getrlimit(resource.RLIMIT_NOFILE)[0]
    return math.inf if allowed == resource.RLIM_INFINITY else allowed


def raise_limit() -> None:
    """Asks for enough open files for all visitors. macOS starts a process with only 256."""
    if sys.platform == "win32":
        return
    import resource

    allowed, ceiling = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = CONNECTIONS_EACH * most_visitors() + 256
    if ceiling != resource.RLIM_INFINITY:
        wanted = min(wanted, ceiling)
    if 0 <= allowed < wanted:
        with suppress(ValueError, OSError):  # macOS has a further ceiling of its own
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, ceiling))


def make_room(share: float) -> bool:
    """Closes idle connections until fewer than this share of the limit are open, if it can.

    A browser whose idle connection was closed opens another, and its user notices nothing.
    """
    most = int(min(share * most_sockets(), sys.maxsize))
    if len(_streams) < most:
        return True
    _streams.difference_update([stream for stream in _streams if stream.closed()])
    now = IOLoop.current().time()
    for stream, idle_from in list(_idle_from.items()):
        if len(_streams) >= most and idle_from <= now:
            stream.close()
            _streams.discard(stream)
            del _idle_from[stream]
    return len(_streams) < most


class CountingServer(SharedPortServer):
    """Every connection passes through here, so those of any route are counted."""

    def handle_stream(self, stream: IOStream, address: tuple[Any, ...]) -> None:
        if not make_room(ANY_UP_TO):
            stream.close()
            return
        _streams.add(stream)
        _idle_from[stream] = IOLoop.current().time() + FIRST_REQUEST_SECONDS
        super().handle_stream(stream, address)

    def start_request(self, server_conn: Any, request_conn: HTTPConnection) -> HTTPMessageDelegate:
        """Tornado calls this when a connection begins to wait for its next request."""
        _idle_from.setdefault(server_conn.stream, 0)
        delegate: Any = super().start_request(server_conn, request_conn)

        def wake(*headers: Any) -> Any:
            _idle_from.pop(server_conn.stream, None)
            del delegate.headers_received  # which leaves Tornado's own, and no cycle to collect
            return delegate.headers_received(*headers)

        delegate.headers_received = wake
        return delegate
