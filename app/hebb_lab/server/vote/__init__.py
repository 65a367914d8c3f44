"""The routes under /vote. The rooms themselves are in `hebb_lab.classroom`.

Phones ask for news every second or few, and hold no connection in between. That costs more
requests than a websocket each would, but a phone that sleeps or changes networks has nothing to
lose, a proxy needs no setting, and a hall fits in the 512 sockets that Windows allows.
"""

from hebb_lab.server.vote.lectern import Command, LecternFile
from hebb_lab.server.vote.phones import Ballots, PhonePage, RoomNews

_CODE = "([A-Za-z0-9]{1,20})"

ROUTES = [
    (f"/vote/{_CODE}/news", RoomNews),
    (f"/vote/{_CODE}/ballot", Ballots),
    (r"/vote/lectern\.(js|html)", LecternFile),
    ("/vote/lectern/([a-z-]+)", Command),
    (f"/vote(?:/{_CODE})?/?", PhonePage),
]
