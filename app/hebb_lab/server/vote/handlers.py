"""What the vote's handlers share: who is let in, small JSON requests, and refusals in words."""

import gzip
import json
from functools import cache, lru_cache
from http import HTTPStatus
from ipaddress import ip_address
from typing import Any

from tornado.httputil import split_host_and_port
from tornado.web import stream_request_body

from hebb_lab.classroom.clerk import Clerk
from hebb_lab.classroom.limits import Refusal
from hebb_lab.classroom.room_file import RoomFile, location
from hebb_lab.classroom.rooms import Rooms
from hebb_lab.locations import ASSETS
from hebb_lab.server.door import HostDoor


@cache
def clerk() -> Clerk:
    """Made at the first request, so each forked process has its own thread and connection."""
    return Clerk(Rooms(RoomFile(location())))


def styles(name: str) -> str:
    """One of the vote's two style sheets, after what they share."""
    paths = (ASSETS / "styles" / "vote" / f"{each}.css" for each in ("choices", name))
    return "\n".join(path.read_text(encoding="utf-8") for path in paths)


class VoteHandler(HostDoor):
    share_of_sockets = 1.0
    """These requests are short, so they are answered even when new dashboards are refused."""

    def set_default_headers(self) -> None:
        self.set_header("Connection", "close")
        self.set_header("Cache-Control", "no-store")
        self.set_header("X-Content-Type-Options", "nosniff")

    def unlisted_host(self) -> str | None:
        """A numeric address needs no listing, so phones can vote under plain `panel serve app`.

        The list guards against a name that someone else points at this machine, and nobody can
        point a number.
        """
        return None if _is_numeric(self.request.host) else super().unlisted_host()

    def has_room(self) -> bool:
        """A phone has no session, so the limit on visitors does not count it."""
        return True

    def compute_etag(self) -> None:
        return None

    def send_json(self, value: Any) -> None:
        self.set_header("Content-Type", "application/json")
        self.finish(json.dumps(value, separators=(",", ":")))

    def send_file(self, text: str, media_type: str) -> None:
        self.set_header("Content-Type", f"{media_type}; charset=utf-8")
        if "gzip" in self.request.headers.get("Accept-Encoding", ""):
            self.set_header("Content-Encoding", "gzip")
            self.finish(_compressed(text))
        else:
            self.finish(text)

    def write_error(self, status_code: int, **kwargs: Any) -> None:
        error = kwargs.get("exc_info", (None, None))[1]
        if isinstance(error, Refusal):
            self.set_status(error.status)
            self.send_json({"error": str(error)})
        else:
            self.send_json({"error": f"{HTTPStatus(status_code).phrase}."})

    def log_exception(self, typ: Any, value: Any, tb: Any) -> None:
        if not isinstance(value, Refusal):
            super().log_exception(typ, value, tb)

    def _log(self) -> None:
        """Tornado's log of requests would record each voter's address."""


@stream_request_body
class JsonHandler(VoteHandler):
    """Takes a JSON object of at most `LARGEST` bytes. A larger one is refused before it is read."""

    LARGEST = 1000

    async def prepare(self) -> None:
        self._body = b""
        self.request.connection.set_max_body_size(self.LARGEST)  # type: ignore[union-attr]
        length = self.request.headers.get("Content-Length", "0")
        if not length.isdecimal() or len(length) > 9 or int(length) > self.LARGEST:
            message = f"That is too long: the limit is {self.LARGEST:,} bytes."
            raise Refusal(message, HTTPStatus.REQUEST_ENTITY_TOO_LARGE)
        await super().prepare()

    def data_received(self, chunk: bytes) -> None:
        self._body += chunk

    def check_xsrf_cookie(self) -> None:
        """A browser lets no other site send JSON here, and `given` takes nothing else."""

    def given(self) -> dict[str, Any]:
        is_json = self.request.headers.get("Content-Type", "").startswith("application/json")
        try:
            given = json.loads(self._body)
        except (ValueError, RecursionError):
            given = None
        if not (is_json and isinstance(given, dict)):
            raise Refusal("The request must be a JSON object, sent as application/json.")
        return given


@lru_cache(maxsize=32)
def _is_numeric(host: str) -> bool:
    try:
        ip_address(split_host_and_port(host)[0].strip("[]"))
    except ValueError:
        return False
    return True


@cache
def _compressed(text: str) -> bytes:
    return gzip.compress(text.encode(), mtime=0)
