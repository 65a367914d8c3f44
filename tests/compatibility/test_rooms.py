"""A file of rooms in format 1, left in mid-question, opens and carries on.

The server of `rooms_1_wal` was stopped without closing the file, so all its votes are in the log.
"""

import json
import lzma
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from hebb_lab.classroom.limits import Refusal
from hebb_lab.classroom.questions import Vote
from hebb_lab.classroom.room_file import RoomFile
from hebb_lab.classroom.room_format import VERSION
from hebb_lab.classroom.rooms import Owner, Rooms
from tests.lab.classroom.permissions import unprivileged_folder

STORED_AT = 1.8e9


class Stored:
    def __init__(self, name, folder):
        source = Path(__file__).parent / name
        for packed in source.glob("*.xz"):
            (folder / packed.stem).write_bytes(lzma.decompress(packed.read_bytes()))
        self.path = folder / "rooms.sqlite3"
        self.owner = Owner(**json.loads((source / "owner.json").read_text()))
        self.counts = (source / "counts.csv").read_bytes().splitlines()

    def is_whole(self):
        with closing(RoomFile(self.path)) as file:
            return Rooms(file, lambda: STORED_AT).csv(self.owner).splitlines() == self.counts


@pytest.fixture(params=["rooms_1", "rooms_1_wal"])
def stored(request, tmp_path):
    return Stored(request.param, tmp_path)


def test_a_stored_room_keeps_its_key_its_counts_and_its_phones(stored):
    assert stored.is_whole()
    owner = stored.owner
    with closing(RoomFile(stored.path)) as file:
        rooms = Rooms(file, lambda: STORED_AT + 60)
        phone = f"{1:032x}"
        assert rooms.cast([Vote(owner.code, phone)])[0].ballot.choices == (0, 2)
        assert rooms.cast([Vote(owner.code, phone, 3, 1, (2,))])[0].ballot.choices == (0, 2)
        rooms.cast([Vote(owner.code, phone, 3, 4, (1,))])
        rooms.reveal(owner, 3, "")
        news = rooms.projector_news(owner, "live")
        assert (news["phones"], news["panel"]["tallies"][0]["counts"]) == (3, (0, 1, 0))
        assert rooms.projector_news(owner, "dropout:1")["lesson"]["right"] == (1,)


def test_several_connections_at_once_make_it_one_file_that_links_no_ballots(stored):
    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(Stored.is_whole, [stored] * 4))
    assert list(stored.path.parent.iterdir()) == [stored.path]
    with closing(sqlite3.connect(stored.path)) as db:
        state = db.execute("SELECT * FROM pragma_user_version, pragma_journal_mode").fetchone()
        assert state == (VERSION, "delete")
        assert db.execute("SELECT DISTINCT round FROM ballots WHERE serial").fetchall() == [(3,)]


@pytest.mark.parametrize("suffix", ["", "-wal"])
def test_a_read_only_one_opens_once_it_is_writable_even_if_its_index_is_not(suffix, tmp_path):
    stored = Stored("rooms_1_wal", tmp_path)
    with unprivileged_folder(tmp_path) as folder:
        stored.path = folder / stored.path.name
        for each in (suffix, "-shm"):
            Path(f"{stored.path}{each}").chmod(0o444)
        with pytest.raises(Refusal, match="is read-only"):
            stored.is_whole()
        Path(f"{stored.path}{suffix}").chmod(0o644)
        assert stored.is_whole()
