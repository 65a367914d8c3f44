"""The SQLite file in which all of a server's processes keep their rooms."""

import logging
import os
import sqlite3
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from http import HTTPStatus
from pathlib import Path

import platformdirs

from hebb_lab.classroom import limits
from hebb_lab.classroom.limits import Refusal

VARIABLE = "HEBB_LAB_ROOMS"
VERSION = 1
PATIENCE = 3
"""Seconds to wait for another process that is writing."""

_APPLICATION = int.from_bytes(b"Hebb")
_NAME = "rooms.sqlite3"
_TABLES = (
    # `used` is when the lecturer last acted, and `version` counts the acts.
    """CREATE TABLE rooms (
        code TEXT PRIMARY KEY, key_hash TEXT NOT NULL, used REAL NOT NULL,
        version INTEGER NOT NULL DEFAULT 0, ended INTEGER NOT NULL DEFAULT 0)""",
    # `asking` numbers the room's questions, and `attempt` the rounds of one question.
    # `question` and `answer` are JSON. Only a room's last round can be `shown`.
    """CREATE TABLE rounds (
        code TEXT NOT NULL REFERENCES rooms ON DELETE CASCADE, number INTEGER NOT NULL,
        asking INTEGER NOT NULL, attempt INTEGER NOT NULL, asked REAL NOT NULL,
        question TEXT NOT NULL, answer TEXT, link TEXT NOT NULL DEFAULT '',
        shown INTEGER NOT NULL DEFAULT 1, revealed INTEGER NOT NULL DEFAULT 0,
        PRIMARY KEY (code, number))""",
    """CREATE TABLE phones (
        code TEXT NOT NULL REFERENCES rooms ON DELETE CASCADE, phone_hash TEXT NOT NULL,
        PRIMARY KEY (code, phone_hash)) WITHOUT ROWID""",
    # `choices` is a JSON list, which is empty if the vote was taken back.
    """CREATE TABLE ballots (
        code TEXT NOT NULL REFERENCES rooms ON DELETE CASCADE, round INTEGER NOT NULL,
        voter_hash TEXT NOT NULL, serial INTEGER NOT NULL, choices TEXT NOT NULL,
        PRIMARY KEY (code, round, voter_hash)) WITHOUT ROWID""",
)
_CAUSES = {
    sqlite3.SQLITE_BUSY: "is locked by another program",
    sqlite3.SQLITE_FULL: f"has reached {limits.FILE_MEGABYTES} MB, or its disk is full",
    sqlite3.SQLITE_READONLY: "is read-only",
    sqlite3.SQLITE_CORRUPT: "is damaged",
    sqlite3.SQLITE_NOTADB: "is damaged",
}

log = logging.getLogger(__name__)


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

    @property
    def exists(self) -> bool:
        return self._connection is not None or os.access(self.path, os.F_OK)

    @contextmanager
    def transaction(self, writes: bool) -> Iterator[sqlite3.Connection]:
        """When this ends without an error, what was written is on the disk."""
        try:
            with self._connection or self._open() as connection:
                connection.execute("BEGIN IMMEDIATE" if writes else "BEGIN")
                yield connection
        except (sqlite3.Error, OSError) as error:
            cause = _CAUSES.get(getattr(error, "sqlite_errorcode", 0) & 0xFF)
            reason = error.strerror if isinstance(error, OSError) else error
            raise self._refusal(cause or f"cannot be used ({reason})") from error

    def close(self) -> None:
        if self._connection is not None:
            self._connection.close()
            self._connection = None

    def _open(self) -> sqlite3.Connection:
        self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        self._connection = connection = sqlite3.connect(
            self.path, timeout=PATIENCE, isolation_level=None, check_same_thread=False
        )
        connection.row_factory = sqlite3.Row
        is_new = self._is_new(connection)
        _use_write_ahead_log(connection)
        connection.execute("PRAGMA synchronous = FULL")
        connection.execute("PRAGMA foreign_keys = ON")
        (page,) = connection.execute("PRAGMA page_size").fetchone()
        connection.execute(f"PRAGMA max_page_count = {limits.FILE_MEGABYTES * 2**20 // page}")
        if is_new:
            connection.execute("BEGIN IMMEDIATE")
            if self._is_new(connection):  # another process may have been quicker
                for table in _TABLES:
                    connection.execute(table)
                connection.execute(f"PRAGMA application_id = {_APPLICATION}")
                connection.execute(f"PRAGMA user_version = {VERSION}")
            connection.commit()
        return connection

    def _is_new(self, connection: sqlite3.Connection) -> bool:
        """Refuses a file that is not ours to write, before anything in it has been changed."""
        application, version, tables = connection.execute(
            "SELECT *, (SELECT count(*) FROM sqlite_master)"
            " FROM pragma_application_id, pragma_user_version"
        ).fetchone()
        if not (application or tables):
            return True
        if application != _APPLICATION:
            raise self._refusal("belongs to another program")
        if version > VERSION:
            raise self._refusal(f"has format {version}, from a newer Hebb Lab")
        return False

    def _refusal(self, cause: str) -> Refusal:
        """The next request opens the file afresh, so mending it needs no restart."""
        self.close()
        _warn_once(
            f"The file of rooms, {self.path}, {cause}. Move it away, or name another in {VARIABLE}."
        )
        return Refusal(
            f"The server's file of rooms {cause}. The server's terminal says what to do.",
            HTTPStatus.SERVICE_UNAVAILABLE,
        )


def _use_write_ahead_log(connection: sqlite3.Connection) -> None:
    """Then readers need not wait for writers. SQLite does not wait its turn for this statement."""
    deadline = time.monotonic() + PATIENCE
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.01)


@lru_cache(maxsize=20)
def _warn_once(message: str) -> None:
    log.warning(message)
