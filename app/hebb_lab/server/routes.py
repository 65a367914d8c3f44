"""Puts the app's own handling of requests before Bokeh's, whichever command starts the server."""

from functools import cache
from typing import Any

from bokeh.server.urls import per_app_patterns, toplevel_patterns
from panel.io.server import RootHandler
from tornado.httpserver import HTTPServer
from tornado.web import RequestHandler

from hebb_lab.server import login, vote
from hebb_lab.server.door import Door, PageDoor, SocketDoor
from hebb_lab.server.quick_socket import QuickSocket
from hebb_lab.server.sockets import CountingServer
from hebb_lab.server.static_files import Compressing


@cache
def install() -> None:
    """Bokeh reads its lists of routes when it makes the server, so this must come first."""
    doors = {"/?": PageDoor, "/ws": SocketDoor, "/autoload.js": Door}
    if _put_before(per_app_patterns, doors) < len(doors):
        raise RuntimeError("this release of Bokeh has routes that Hebb Lab cannot guard")
    _put_before(per_app_patterns, {"/ws": QuickSocket})
    # If a release of Bokeh changes these two routes, its files are merely sent uncompressed.
    statics = dict.fromkeys(("/static/(.*)", "/static/extensions/(.*)"), Compressing)
    _put_before(toplevel_patterns, statics)
    toplevel_patterns.extend(vote.ROUTES)
    RootHandler.redirect = _redirect_with_query
    login.install()
    HTTPServer.configure(CountingServer)


def _redirect_with_query(handler: RequestHandler, url: str, *args: Any, **kwargs: Any) -> None:
    """Panel leads from / to /app, but would leave the link's parameters behind."""
    if handler.request.query and "?" not in url:
        url += f"?{handler.request.query}"
    RequestHandler.redirect(handler, url, *args, **kwargs)


def _put_before(routes: list[Any], ours: dict[str, Any]) -> int:
    """Mixes each of `ours` into the handler of its pattern, and returns how many it found."""
    found = 0
    for index, (pattern, handler, *rest) in enumerate(routes):
        if pattern in ours:
            routes[index] = (pattern, type(handler.__name__, (ours[pattern], handler), {}), *rest)
            found += 1
    return found
