"""What the lecturer's browser asks for: the script of its panel, and the room's commands."""

import asyncio
from contextlib import suppress
from functools import cache, partial
from http import HTTPStatus
from typing import Any
from urllib.parse import urlsplit

from bokeh.server.util import check_allowlist
from bokeh.server.views.auth_request_handler import AuthRequestHandler

from hebb_lab.classroom import limits
from hebb_lab.classroom.limits import Refusal
from hebb_lab.classroom.questions import Window, read_link, read_number, read_question, read_window
from hebb_lab.classroom.reach import Reach, reach_of
from hebb_lab.classroom.rooms import CODE_LENGTH, Owner, Rooms
from hebb_lab.frontend import markup, scripts
from hebb_lab.server.door import HostDoor
from hebb_lab.server.vote.handlers import JsonHandler, VoteHandler, clerk, styles


class LecternFile(VoteHandler):
    """The page fetches these when a room is first wanted, so that others need not load them."""

    def get(self, kind: str) -> None:
        if kind == "js":
            self.send_file(_script(), "text/javascript")
        else:
            self.send_file(_html(), "text/html")


class Command(JsonHandler, AuthRequestHandler):
    """Whoever may use the app may open a room. All else needs that room's key."""

    LARGEST = 100_000

    def unlisted_host(self) -> str | None:
        return HostDoor.unlisted_host(self)

    async def post(self, name: str) -> None:
        given = self.given()
        if name == "open":
            self.send_json(vars(await self._open()))
        elif name == "invite":
            self.send_json(vars(await self._reach(_owner(given), _base(given))))
        elif name == "counts":
            counts = await clerk().obey(Rooms.csv, _owner(given))
            self.set_header("Content-Type", "text/csv; charset=utf-8")
            self.finish(counts)
        else:
            owner, window = _owner(given), read_window(given)
            if name != "look":
                method, *arguments = _command(name, given, window)
                await clerk().obey(method, owner, *arguments)
            self.send_json(await clerk().obey(Rooms.projector_news, owner, window.place))

    async def _open(self) -> Owner:
        if not self.current_user:
            message = "Opening a room needs the server's password. Reload the page, and sign in."
            raise Refusal(message, HTTPStatus.UNAUTHORIZED)
        return await clerk().open()

    async def _reach(self, owner: Owner, base: str) -> Reach:
        """Only the browser knows `base`, the name and path by which a proxy leads here."""
        own = self.request.connection.stream.socket.getsockname()  # type: ignore[union-attr]
        port = own[1] if isinstance(own, tuple) else 0  # a Unix socket has none
        await clerk().obey(Rooms.projector_news, owner)  # refuses a wrong key
        is_listed = partial(check_allowlist, allowlist=self.listed)
        return await asyncio.to_thread(reach_of, base + owner.code, port, is_listed)


def _command(name: str, given: dict[str, Any], window: Window) -> tuple[Any, ...]:
    """A method of `Rooms`, and its arguments after the owner."""

    def number() -> int:
        return read_number(given.get("round"), "round", 1, limits.ROUNDS)

    match name:
        case "ask":
            return Rooms.ask, read_question(given.get("question")), window
        case "bring-back":
            return Rooms.bring_back, number(), window
        case "ask-again":
            return Rooms.ask_again, number(), window
        case "reveal":
            return Rooms.reveal, number(), read_link(given.get("link")), window
        case "mark":
            return Rooms.mark, number(), given.get("right"), read_link(given.get("link"))
        case "put-away":
            return Rooms.put_away, number()
        case "end":
            return (Rooms.end,)
    raise Refusal("There is no such command.")


def _owner(given: dict[str, Any]) -> Owner:
    code, key = given.get("code"), given.get("key")
    is_code = isinstance(code, str) and len(code) == CODE_LENGTH and code.isalpha()
    if not (is_code and isinstance(key, str) and len(key) < 100):
        raise Refusal("The request needs a room's code and its key.", HTTPStatus.FORBIDDEN)
    return Owner(str(code), key)


def _base(given: dict[str, Any]) -> str:
    base = given.get("base")
    if isinstance(base, str) and len(base) <= 500 and base.isascii() and base.endswith("/vote/"):
        with suppress(ValueError):
            if urlsplit(base).hostname:
                return base
    raise Refusal("base must be the address of /vote/, in at most 500 characters.")


@cache
def _script() -> str:
    return scripts.joined("vote/lectern") + "\nexport { Lectern };\n"


@cache
def _html() -> str:
    return markup.render("vote/lectern.html", styles=styles("lectern"))
