"""Where the file of rooms lies, and what happens when it cannot be used."""

import shutil
import sqlite3
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import platformdirs
import pytest

from hebb_lab.classroom import ballots, limits, room_file
from hebb_lab.classroom.limits import Refusal
from hebb_lab.classroom.questions import Question, Vote
from hebb_lab.classroom.room_file import RoomFile, location
from hebb_lab.classroom.rooms import Rooms
from tests.lab.classroom.permissions import unprivileged_folder


@pytest.fixture
def file(tmp_path):
    with closing(RoomFile(tmp_path / "rooms.sqlite3")) as file:
        yield file


@pytest.fixture(autouse=True)
def _each_warning_is_new():
    room_file._warn_once.cache_clear()


def asked(file):
    """A room with a question, and 500 votes for it that have not been cast."""
    rooms = Rooms(file)
    owner = rooms.open()
    rooms.ask(owner, Question("", "Which?", ("a", "b")))
    return rooms, owner, [Vote(owner.code, f"{n:032x}", 1, 1, (0,)) for n in range(500)]


def votes_in(path, owner):
    with closing(RoomFile(path)) as file:
        return Rooms(file).projector_news(owner)["round"]["votes"]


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
    execute(path, "PRAGMA user_version = 99")


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: path.write_text("My notes. " * 50), "is damaged"),
        (lambda path: execute(path, "CREATE TABLE marks (name)"), "belongs to another program"),
        (from_the_future, "has format 99, from a newer Hebb Lab"),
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


def test_a_vote_that_cannot_be_written_gets_no_receipt(file, monkeypatch, caplog):
    monkeypatch.setattr(room_file, "PATIENCE", 0.01)
    rooms, owner, votes = asked(file)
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
    advice = [record.message.rpartition(". ")[2] for record in caplog.records]
    assert advice == [
        "Close that program, and keep the file.",
        "Make it writable, with its folder and any -wal file beside it.",
        "Free some space, and keep the file.",
    ]


def test_a_file_at_its_limit_is_not_taken_for_a_full_disk_and_still_gives_its_counts(
    file, monkeypatch, caplog
):
    monkeypatch.setattr(limits, "FILE_MEGABYTES", 3)
    rooms, owner, _ = asked(file)
    with pytest.raises(Refusal, match="has reached 3 MB"):
        for number in range(limits.ROUNDS):
            rooms.ask(owner, Question("", f"{number}?", ("γ" * 300,) * 32))
    assert "Download the counts" in caplog.text and b"Which?" in rooms.csv(owner)


def test_the_one_file_holds_each_vote_that_has_a_receipt(file, tmp_path):
    rooms, owner, votes = asked(file)
    rooms.cast(votes)
    assert list(tmp_path.iterdir()) == [file.path]
    assert votes_in(shutil.copy(file.path, tmp_path / "copy"), owner) == 500
    with file.transaction(writes=False) as db:
        names = ("journal_mode", "synchronous", "fullfsync")
        assert [db.execute(f"PRAGMA {name}").fetchone()[0] for name in names] == ["delete", 3, 1]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows moves no open file")
def test_a_file_that_is_moved_under_two_connections_stays_whole_and_gives_no_receipt(file, caplog):
    rooms, owner, votes = asked(file)
    moved = file.path.with_name("moved")
    with closing(RoomFile(file.path)) as second:
        other = Rooms(second)
        other.cast(votes[:2])
        file.path.rename(moved)
        assert rooms.cast(votes)[0].status == 404
        assert "Put it back" in caplog.text
        fresh = rooms.open()
        assert other.cast(votes)[0].status == 404
        assert other.phone_news(fresh.code)["version"] == 0
        assert votes_in(moved, owner) == 2
        moved.replace(file.path)
        assert other.cast(votes[2:3])[0].ballot.choices == (0,)
        assert rooms.projector_news(owner)["round"]["votes"] == 3


@pytest.mark.skipif(sys.platform == "win32", reason="Windows moves no open file")
def test_a_file_that_is_deleted_in_mid_write_gives_no_receipt(file, monkeypatch):
    rooms, _, votes = asked(file)
    enter = ballots.enter
    monkeypatch.setattr(ballots, "enter", lambda *a, **k: (enter(*a, **k), file.path.unlink())[0])
    with pytest.raises(Refusal, match="was moved"):
        rooms.cast(votes)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no read-only folders")
@pytest.mark.parametrize("locked", ["rooms.sqlite3", "."])
def test_a_read_only_file_or_folder_works_as_soon_as_it_is_writable(file, tmp_path, locked):
    _, owner, votes = asked(file)
    with unprivileged_folder(tmp_path) as folder, closing(RoomFile(folder / file.path.name)) as own:
        (folder / locked).chmod(0o500)
        with pytest.raises(Refusal, match="is read-only"):
            Rooms(own).cast(votes)
        (folder / locked).chmod(0o700)
        Rooms(own).cast(votes)
        assert votes_in(own.path, owner) == 500


def test_a_folder_that_cannot_be_made_is_a_refusal(file):
    file.path.touch()
    with pytest.raises(Refusal, match="cannot be used"):
        Rooms(RoomFile(file.path / "inside" / "rooms.sqlite3")).open()
