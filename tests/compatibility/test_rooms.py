"""A file of rooms in format 1, left in mid-question, opens and carries on."""

import json
import lzma
from contextlib import closing
from pathlib import Path

from hebb_lab.classroom.questions import Vote
from hebb_lab.classroom.room_file import RoomFile
from hebb_lab.classroom.rooms import Owner, Rooms

STORED = Path(__file__).parent / "rooms_1"
STORED_AT = 1.8e9


def test_a_stored_room_keeps_its_key_its_counts_and_its_phones(tmp_path):
    path = tmp_path / "rooms.sqlite3"
    path.write_bytes(lzma.decompress((STORED / "rooms.sqlite3.xz").read_bytes()))
    owner = Owner(**json.loads((STORED / "owner.json").read_text()))
    with closing(RoomFile(path)) as file:
        rooms = Rooms(file, lambda: STORED_AT + 60)
        assert rooms.csv(owner).splitlines() == (STORED / "counts.csv").read_bytes().splitlines()
        phone = f"{1:032x}"
        assert rooms.cast([Vote(owner.code, phone)])[0].ballot.choices == (0, 2)
        rooms.cast([Vote(owner.code, phone, 3, 4, (1,))])
        rooms.reveal(owner, 3, "")
        news = rooms.projector_news(owner)
        assert (news["phones"], news["round"]["tallies"][0]["counts"]) == (3, (0, 1, 0))
