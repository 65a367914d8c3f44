"""The SQLite file in which all of a server's processes keep their rooms.

It has a rollback journal, so that between writes the one file holds everything. A write-ahead log
would keep votes in a second file, does not work on a network drive, and before SQLite 3.51.3 can
be corrupted by two processes.
"""

import logging
import os
import random
import sqlite3
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import lru_cache
from http import HTTPStatus
from pathlib import Path

import platformdirs

from hebb_lab.classroom import limits, room_format
from hebb_lab.classroom.limits import Refusal

VARIABLE = "HEBB_LAB_ROOMS"
PATIENCE = 3
"""Seconds to wait for another process that is writing."""

_NAME = "rooms.sqlite3"
# Deleting the journal is what commits, and only EXTRA waits for that to reach the disk. Without
# `fullfsync`, macOS leaves a write in the drive's cache.
_SETTINGS = """PRAGMA synchronous = EXTRA; PRAGMA fullfsync = ON;
    PRAGMA secure_delete = ON; PRAGMA foreign_keys = ON;"""

_START_ANOTHER = f"To go on without it, restart the server with a new file named in {VARIABLE}."
_READ_ONLY = ("is read-only", "Make it writable, with its folder and any -wal file beside it.")
_DAMAGED = ("is damaged", _START_ANOTHER)
_TROUBLES = {
    sqlite3.SQLITE_BUSY: ("is locked by another program", "Close that program, and keep the file."),
    sqlite3.SQLITE_FULL: ("cannot grow: its disk is full", "Free some space, and keep the file."),
    sqlite3.SQLITE_READONLY: _READ_ONLY,
    sqlite3.SQLITE_CORRUPT: _DAMAGED,
    sqlite3.SQLITE_NOTADB: _DAMAGED,
}
"""For each of SQLite's errors, its cause in words and what to do about it."""

_warn_once = lru_cache(maxsize=20)(logging.getLogger(__name__).warning)


def location() -> Path:
    """It does not depend on the port, so that several servers behind one proxy share it."""
    if named := os.environ.get(VARIABLE):
        return Path(named).expanduser().resolve()
    folder = platformdirs.user_state_path("hebb-lab", appauthor=False)
    nearest = next(each for each in (folder, *folder.parents) if os.access(each, os.F_OK))
    if nearest.is_dir() and os.access(nearest, os.W_OK):
        return folder / _NAME
    # A container often has no home that can be written.
    user = os.getuid() if hasattr(os, "getuid") else 0
    return Path(tempfile.gettempdir(), f"hebb-lab-{user}", _NAME)


class RoomFile:
    """It is opened when first needed, and so after any fork. One thread at a time may use it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._connection: sqlite3.Connection | None = None
        self._opened: os.stat_result | None = None

    @property
    def exists(self) -> bool:
        is_there = os.access(self.path, os.F_OK)
        if self._opened and not is_there:
            _warn_once(f"The file of rooms, {self.path}, has gone. Put it back to keep its rooms.")
        return is_there

    @contextmanager
    def transaction(self, writes: bool) -> Iterator[sqlite3.Connection]:
        """When this ends without an error, what was written is on the disk, in the file at `path`.

        After an error the file is opened afresh, so mending it needs no restart.
        """
        try:
            if self._has_moved():
                self.close()
            with self._connection or self._open() as connection:
                connection.execute("BEGIN IMMEDIATE" if writes else "BEGIN")
                yield connection
            if self._has_moved():
                raise self._refusal("was moved while in use", "Put it back.")
        except (sqlite3.Error, OSError) as error:
            raise self._refusal(*self._trouble(error)) from error

    def close(self) -> None:
        if self._connection is not None:
            self._connection.close()
            self._connection = None

    def _has_moved(self) -> bool:
        """A connection follows its file to a new name, and even into the bin."""
        opened = self._opened
        return not (opened and self.exists and os.path.samestat(opened, self.path.stat()))

    def _open(self) -> sqlite3.Connection:
        self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not os.access(self.path if self.exists else self.path.parent, os.W_OK):
            raise self._refusal(*_READ_ONLY)
        deadline = time.monotonic() + PATIENCE
        while True:
            try:
                self._upgrade()
                break
            except sqlite3.OperationalError as error:
                if _code(error) != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                    raise
                time.sleep(random.uniform(0, 0.02))
        self._opened = self.path.stat()
        self._connection = connection = sqlite3.connect(
            self.path, timeout=PATIENCE, isolation_level=None, check_same_thread=False
        )
        connection.row_factory = sqlite3.Row
        connection.executescript(_SETTINGS)
        (page,) = connection.execute("PRAGMA page_size").fetchone()
        connection.execute(f"PRAGMA max_page_count = {limits.FILE_MEGABYTES * 2**20 // page}")
        return connection

    def _upgrade(self) -> None:
        """Brings a new or an older file to this format, and leaves alone one that is not ours.

        The connection keeps each lock that it gets, so two processes cannot both do this, and
        neither may wait for the other. In that mode SQLite also reads format 1's write-ahead log
        without its index, the -shm file, which may be read-only or on a network drive.
        """
        with closing(sqlite3.connect(self.path, timeout=0, isolation_level=None)) as db:
            db.executescript(f"PRAGMA locking_mode = EXCLUSIVE; {_SETTINGS}")
            application, version, tables = db.execute(
                "SELECT *, (SELECT count(*) FROM sqlite_master)"
                " FROM pragma_application_id, pragma_user_version"
            ).fetchone()
            if (application or tables) and application != room_format.APPLICATION:
                raise self._refusal("belongs to another program", _START_ANOTHER)
            if version > room_format.VERSION:
                cause = f"has format {version}, from a newer Hebb Lab"
                raise self._refusal(cause, f"That release opens it. {_START_ANOTHER}")
            db.execute("PRAGMA journal_mode = DELETE")
            if version < room_format.VERSION:
                db.executescript(room_format.upgrade_from(version))
                Path(f"{self.path}-shm").unlink(missing_ok=True)

    def _trouble(self, error: sqlite3.Error | OSError) -> tuple[str, str]:
        # SQLite has one error for a full disk and for a file at its limit. No write takes 2 MB.
        is_full = _code(error) == sqlite3.SQLITE_FULL and self.exists
        if is_full and self.path.stat().st_size > (limits.FILE_MEGABYTES - 2) * 2**20:
            advice = f"Download the counts that you need. {_START_ANOTHER}"
            return f"has reached {limits.FILE_MEGABYTES} MB", advice
        reason = error.strerror if isinstance(error, OSError) else error
        advice = f"See that its folder can be reached and written, and has space. {_START_ANOTHER}"
        return _TROUBLES.get(_code(error), (f"cannot be used ({reason})", advice))

    def _refusal(self, cause: str, advice: str) -> Refusal:
        self.close()
        _warn_once(f"The file of rooms, {self.path}, {cause}. {advice}")
        return Refusal(
            f"The server's file of rooms {cause}. The server's terminal says what to do.",
            HTTPStatus.SERVICE_UNAVAILABLE,
        )


def _code(error: Exception) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF
