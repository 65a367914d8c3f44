"""Where the file of rooms lies, and what happens when it cannot be used."""

import sqlite3
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import platformdirs
import pytest

from hebb_lab.classroom import room_file
from hebb_lab.classroom.limits import Refusal
from hebb_lab.classroom.questions import Question, Vote
from hebb_lab.classroom.room_file import RoomFile, location
from hebb_lab.classroom.rooms import Rooms


@pytest.fixture
def file(tmp_path):
    with closing(RoomFile(tmp_path / "rooms.sqlite3")) as file:
        yield file


def execute(path, statement):
    with closing(sqlite3.connect(path)) as connection:
        connection.execute(statement)


def test_the_file_lies_in_the_users_folder_or_else_in_a_temporary_one(tmp_path, monkeypatch):
    monkeypatch.delenv(room_file.VARIABLE)
    monkeypatch.setattr(platformdirs, "user_state_path", lambda name, **_: tmp_path / "home" / name)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    assert location() == tmp_path / "home" / "hebb-lab" / "rooms.sqlite3"
    (tmp_path / "home").touch()  # no folder can be made inside a file
    assert location().parents[1] == tmp_path / "temporary"
    monkeypatch.setenv(room_file.VARIABLE, str(tmp_path / "mine.db"))
    assert location() == tmp_path / "mine.db"


def test_phones_alone_make_no_file(file):
    with pytest.raises(Refusal, match="no room"):
        Rooms(file).phone_news("BCDFG")
    assert Rooms(file).cast([Vote("BCDFG", "0" * 32)])[0].status == 404
    assert not file.path.exists()


def test_several_connections_can_make_the_file_at_once(file):
    def open_room(_):
        with closing(RoomFile(file.path)) as own:
            return Rooms(own).open().code

    with ThreadPoolExecutor(4) as pool:
        codes = list(pool.map(open_room, range(4)))
    assert [Rooms(file).phone_news(code)["version"] for code in codes] == [0] * 4


def from_the_future(path):
    with closing(RoomFile(path)) as file:
        Rooms(file).open()
    execute(path, "PRAGMA user_version = 2")


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: path.write_text("My notes. " * 50), "is damaged"),
        (lambda path: execute(path, "CREATE TABLE marks (name)"), "belongs to another program"),
        (from_the_future, "has format 2, from a newer Hebb Lab"),
    ],
)
def test_a_file_that_is_not_ours_is_left_alone_and_moving_it_is_enough(file, caplog, spoil, cause):
    spoil(file.path)
    before = file.path.read_bytes()
    with pytest.raises(Refusal, match=cause) as refused:
        Rooms(file).open()
    assert file.path.read_bytes() == before
    assert str(file.path) in caplog.text and str(file.path) not in str(refused.value)
    file.path.unlink()
    assert Rooms(file).open().code


def test_a_vote_that_cannot_be_written_gets_no_receipt(file, monkeypatch):
    monkeypatch.setattr(room_file, "PATIENCE", 0.01)
    rooms = Rooms(file)
    owner = rooms.open()
    rooms.ask(owner, Question("", "Which?", ("a", "b")))
    votes = [Vote(owner.code, f"{n:032x}", 1, 1, (0,)) for n in range(500)]
    with closing(sqlite3.connect(file.path)) as other, pytest.raises(Refusal, match="is locked"):
        other.execute("BEGIN IMMEDIATE")
        rooms.cast(votes)
    for pragma, cause in (("query_only = 1", "read-only"), ("max_page_count = 1", "disk is full")):
        with file.transaction(writes=False) as db:
            db.execute(f"PRAGMA {pragma}")
        with pytest.raises(Refusal, match=cause):
            rooms.cast(votes)
    assert rooms.projector_news(owner)["round"]["votes"] == 0
    assert rooms.cast(votes)[-1].ballot.choices == (0,)


def test_a_folder_that_cannot_be_made_is_a_refusal(file):
    file.path.touch()
    with pytest.raises(Refusal, match="cannot be used"):
        Rooms(RoomFile(file.path / "inside" / "rooms.sqlite3")).open()
