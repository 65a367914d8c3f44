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

import panel as pn
from bokeh.server.util import check_allowlist
from bokeh.settings import settings
from bokeh.util.token import get_session_id
from jinja2 import Template
from tornado.web import RequestHandler

from hebb_lab.locations import ASSETS
from hebb_lab.server import sockets
from hebb_lab.sharing.limits import VISITORS, VISITORS_VARIABLE, most_visitors

_LOOPBACK = re.compile(r"(localhost|127\.0\.0\.1|\[::1\])(:\d+)?")
_LOGIN_COOKIES = ["user", "is_guest"]
_OAUTH_COOKIES = ["id_token", "access_token", "refresh_token", "oauth_expiry"]

_warn_once = lru_cache(maxsize=100)(logging.getLogger(__name__).warning)


class Door(RequestHandler):
    """A mixin for those of Bokeh's handlers that can start a session.

    This base class guards the script by which another site embeds the app. It checks no host,
    because that site's name shows only when its websocket opens.
    """

    application: Any
    application_context: Any
    share_of_sockets = sockets.PAGES_UP_TO

    async def prepare(self) -> None:
        if host := self.unlisted_host():
            _warn_once(f"Refused a page at {host!r}. --allow-websocket-origin lets a host in.")
            self._refuse(403, host=host)
        elif not self.has_room():
            _warn_once(f"Turned a visitor away. {VISITORS_VARIABLE} sets how many are let in.")
            self._ask_to_wait(visitors=most_visitors())
        elif not sockets.make_room(self.share_of_sockets):
            most = sockets.most_sockets()
            _warn_once(f"Turned a visitor away: this system allows a process {most} connections.")
            self._ask_to_wait(sockets=most)
        else:
            _keep_tokens_small(self.application)
            if prepared := super().prepare():
                await prepared

    def unlisted_host(self) -> str | None:
        return None

    def has_room(self) -> bool:
        """The limit holds for all processes' open tabs, and for each one's sessions."""
        return max(sum(VISITORS.counts), len(self.application_context.sessions)) < most_visitors()

    @property
    def listed(self) -> list[str]:
        hosts = settings.allowed_ws_origin() or self.application.websocket_origins
        return [host.lower() for host in hosts]

    def _ask_to_wait(self, **limit: float) -> None:
        # The spread keeps those who wait from coming back in the same instant.
        seconds = random.randint(15, 30)
        self.set_header("Retry-After", seconds)
        self._refuse(503, seconds=seconds, **limit)

    def _refuse(self, status: int, **facts: Any) -> None:
        self.set_status(status)
        self.set_header("Cache-Control", "no-store")
        self.finish(_refusal().render(facts))


class HostDoor(Door):
    """Also refuses a request that was made under a host name that is not listed."""

    def unlisted_host(self) -> str | None:
        """This is lenient, because a proxy may hide the name or the port that the browser used."""
        host = self.request.host.lower()
        forwarded = self.request.headers.get("X-Forwarded-Host", host).split(",")[0].lower()
        if _LOOPBACK.fullmatch(host) or self._may_be_listed(host) or self._may_be_listed(forwarded):
            return None
        return forwarded

    def _may_be_listed(self, host: str) -> bool:
        host = host.removesuffix(":443")
        names = [each.partition(":")[0] for each in self.listed]
        return check_allowlist(host, self.listed if ":" in host else names)


class PageDoor(HostDoor):
    async def prepare(self) -> None:
        """Redirects /app/ to /app, because the page's scripts and websocket have relative paths."""
        path, query = self.application_context.url, self.request.query
        if self.request.path.endswith("/") and path != "/":
            self.redirect(f"../{path.rpartition('/')[2]}{'?' if query else ''}{query}")
        else:
            await super().prepare()


class SocketDoor(HostDoor):
    share_of_sockets = sockets.WEBSOCKETS_UP_TO
    _is_counted = False

    def open(self, *args: Any, **kwargs: Any) -> Any:
        VISITORS.own += 1
        self._is_counted = True
        return super().open(*args, **kwargs)  # type: ignore[misc]

    def on_close(self) -> None:
        VISITORS.own -= self._is_counted
        super().on_close()  # type: ignore[misc]

    def unlisted_host(self) -> str | None:
        origin = self.request.headers.get("Origin")
        if origin is None:  # not a browser
            return super().unlisted_host()
        try:
            host = urlsplit(origin).netloc.lower()
        except ValueError:
            return origin
        # A page from localhost is ours only if it has our port. Otherwise it is another program's.
        is_own = host == self.request.host.lower() and _LOOPBACK.fullmatch(host)
        return None if is_own or check_allowlist(host, self.listed) else host or origin or "null"

    def check_origin(self, origin: str) -> bool:
        """Some releases of Tornado skip this check, so `prepare` applies the same rule."""
        return self.unlisted_host() is None

    def has_room(self) -> bool:
        """A visitor who got the page from this process has a session, and so has a place."""
        sessions = self.application_context.sessions
        if sum(VISITORS.counts) >= most_visitors():
            return False
        return super().has_room() or self._session_id() in (session.id for session in sessions)

    def _session_id(self) -> str | None:
        token = self.request.headers.get("Sec-WebSocket-Protocol", "").rpartition(",")[2]
        try:
            return get_session_id(token.strip())
        except (ValueError, KeyError, TypeError):
            return None


def _keep_tokens_small(application: Any) -> None:
    """Leaves out of the session's token all headers, and all cookies but those of Panel's login.

    The browser sends the token back in one header of its websocket. With the cookies of a
    university's whole domain in it, that header is longer than a proxy accepts. Bokeh's own flags,
    such as --include-cookies, still decide if they are given.
    """
    if application.include_cookies is None and application.exclude_cookies is None:
        oauth = _OAUTH_COOKIES if pn.config.oauth_provider else []
        application._include_cookies = _LOGIN_COOKIES + oauth
    if application.include_headers is None and application.exclude_headers is None:
        application._include_headers = []


@cache
def _refusal() -> Template:
    text = (ASSETS / "templates" / "refusal.html").read_text(encoding="utf-8")
    return Template(text, autoescape=True)
