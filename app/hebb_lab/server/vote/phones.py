"""What a phone asks for. None of it needs the server's password."""

from functools import cache

from hebb_lab.classroom.limits import Refusal
from hebb_lab.classroom.questions import read_vote
from hebb_lab.frontend import markup, scripts
from hebb_lab.locations import APP
from hebb_lab.server.door import HostDoor
from hebb_lab.server.vote.handlers import JsonHandler, VoteHandler, clerk, styles


class PhonePage(VoteHandler):
    """The same for every room. Without a room that exists, it asks for a code."""

    async def get(self, code: str | None) -> None:
        try:
            if code:
                await clerk().news(code.upper())
        except Refusal as refusal:
            self.set_status(refusal.status)
        is_app_open = HostDoor.unlisted_host(self) is None
        self.send_file(_page(is_app_open), "text/html")


class RoomNews(VoteHandler):
    async def get(self, code: str) -> None:
        self.send_json(await clerk().news(code.upper()))


class Ballots(JsonHandler):
    async def post(self, code: str) -> None:
        receipt = await clerk().cast(read_vote(code.upper(), self.given()))
        self.send_json({"room": receipt.room, "ballot": vars(receipt.ballot)})


@cache
def _page(is_app_open: bool) -> str:
    return markup.render(
        "vote/phone.html",
        styles=styles("phone"),
        script=scripts.joined("vote/phone"),
        app=APP.name,
        is_app_open=is_app_open,
    )
