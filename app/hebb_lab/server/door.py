"""Turns away pages from hosts that are not listed, and visitors for whom there is no room.

Bokeh has the list, from --allow-websocket-origin. But Tornado does not consult it when a page's
host is the one that it connects to, and anybody can point a name of their own at this machine.
"""

import logging
import random
import re
from functools import cache, lru_cache
from typing import Any
from urllib.parse import urlsplit

from bokeh.server.util import check_allowlist
from bokeh.settings import settings
from bokeh.util.token import get_session_id
from jinja2 import Template
from tornado.web import RequestHandler

from hebb_lab.locations import ASSETS
from hebb_lab.sharing.limits import VISITORS_VARIABLE, most_visitors

_LOOPBACK = re.compile(r"(localhost|127\.0\.0\.1|\[::1\])(:\d+)?")

log = logging.getLogger(__name__)


class Door(RequestHandler):
    """Goes before one of Bokeh's handlers that can start a session.

    As it is, it guards the script by which another site embeds the app. That site's name shows
    only when its websocket opens.
    """

    application: Any
    application_context: Any

    async def prepare(self) -> None:
        if host := self.unlisted_host():
            _warn_once(f"Refused a page at {host!r}. --allow-websocket-origin lets a host in.")
            self._refuse(403, host=host)
        elif not self.has_room():
            _warn_once(f"Turned a visitor away. {VISITORS_VARIABLE} sets how many are let in.")
            # The spread keeps those who wait from coming back in the same instant.
            seconds = random.randint(15, 30)
            self.set_header("Retry-After", seconds)
            self._refuse(503, visitors=most_visitors(), seconds=seconds)
        elif prepared := super().prepare():
            await prepared

    def unlisted_host(self) -> str | None:
        return None

    def has_room(self) -> bool:
        return len(self.application_context.sessions) < most_visitors()

    @property
    def listed(self) -> list[str]:
        hosts = settings.allowed_ws_origin() or self.application.websocket_origins
        return [host.lower() for host in hosts]

    def _refuse(self, status: int, **facts: Any) -> None:
        self.set_status(status)
        self.set_header("Cache-Control", "no-store")
        self.finish(_refusal().render(facts))


class PageDoor(Door):
    def unlisted_host(self) -> str | None:
        """A proxy may hide the name or the port that the browser used. The websocket shows both."""
        host = self.request.host.lower()
        forwarded = self.request.headers.get("X-Forwarded-Host", host).split(",")[0].lower()
        if _LOOPBACK.fullmatch(host) or self._may_be_listed(host) or self._may_be_listed(forwarded):
            return None
        return forwarded

    def _may_be_listed(self, host: str) -> bool:
        host = host.removesuffix(":443")
        names = [each.partition(":")[0] for each in self.listed]
        return check_allowlist(host, self.listed if ":" in host else names)


class SocketDoor(PageDoor):
    def unlisted_host(self) -> str | None:
        origin = self.request.headers.get("Origin")
        if origin is None:  # not a browser
            return super().unlisted_host()
        try:
            host = urlsplit(origin).netloc.lower()
        except ValueError:
            return origin
        # Nobody else can own these names, but another port of them is another program.
        is_own = host == self.request.host.lower() and _LOOPBACK.fullmatch(host)
        return None if is_own or check_allowlist(host, self.listed) else host or origin or "null"

    def check_origin(self, origin: str) -> bool:
        """Releases of Tornado differ in when they ask this, so it is the same rule."""
        return self.unlisted_host() is None

    def has_room(self) -> bool:
        """One who was given the page has a place already, unless another process gave it."""
        sessions = self.application_context.sessions
        if sum(session.connection_count for session in sessions) >= most_visitors():
            return False
        return super().has_room() or self._session_id() in (session.id for session in sessions)

    def _session_id(self) -> str | None:
        token = self.request.headers.get("Sec-WebSocket-Protocol", "").rpartition(",")[2]
        try:
            return get_session_id(token.strip())
        except (ValueError, KeyError, TypeError):
            return None


@cache
def _refusal() -> Template:
    text = (ASSETS / "templates" / "refusal.html").read_text(encoding="utf-8")
    return Template(text, autoescape=True)


@lru_cache(maxsize=100)
def _warn_once(message: str) -> None:
    log.warning(message)
