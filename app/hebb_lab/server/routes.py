"""Puts the app's own handling of requests before Bokeh's, whichever command starts the server."""

from functools import cache
from typing import Any

import panel.auth
import panel.io.server
from bokeh.server.urls import per_app_patterns, toplevel_patterns
from jinja2 import Template

from hebb_lab.locations import ASSETS
from hebb_lab.server.door import Door, PageDoor, SocketDoor
from hebb_lab.server.quick_socket import QuickSocket
from hebb_lab.server.static_files import Compressing


@cache
def install() -> None:
    """Bokeh reads its lists of routes when it makes the server, so this must come first."""
    doors = {"/?": PageDoor, "/ws": SocketDoor, "/autoload.js": Door}
    if _put_before(per_app_patterns, doors) < len(doors):
        raise RuntimeError("this release of Bokeh has routes that Hebb Lab cannot guard")
    _put_before(per_app_patterns, {"/ws": QuickSocket})
    # Should these change, files are merely sent as Bokeh sends them.
    statics = dict.fromkeys(("/static/(.*)", "/static/extensions/(.*)"), Compressing)
    _put_before(toplevel_patterns, statics)
    # Panel's own form fetches pictures from the internet, and fails silently in a frame.
    form = (ASSETS / "templates" / "login.html").read_text(encoding="utf-8")
    panel.auth.BASIC_LOGIN_TEMPLATE = Template(form)


def _put_before(routes: list[Any], ours: dict[str, Any]) -> int:
    """Returns how many of our routes were there."""
    found = 0
    for index, (pattern, handler, *rest) in enumerate(routes):
        if pattern in ours:
            routes[index] = (pattern, type(handler.__name__, (ours[pattern], handler), {}), *rest)
            found += 1
    return found
