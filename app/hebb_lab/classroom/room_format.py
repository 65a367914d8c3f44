"""The tables in the file of rooms, as the statements that take each format to the next."""

APPLICATION = int.from_bytes(b"Hebb")

_STEPS = (
    # In `rooms`, `used` is when the lecturer last acted, and `version` counts the acts.
    # In `rounds`, `question` and `answer` are JSON, and rounds.py explains the other columns.
    # In `ballots`, `choices` is a JSON list, which is empty if the vote was taken back.
    f"""PRAGMA application_id = {APPLICATION};
    CREATE TABLE rooms (
        code TEXT PRIMARY KEY, key_hash TEXT NOT NULL, used REAL NOT NULL,
        version INTEGER NOT NULL DEFAULT 0, ended INTEGER NOT NULL DEFAULT 0);
    CREATE TABLE rounds (
        code TEXT NOT NULL REFERENCES rooms ON DELETE CASCADE, number INTEGER NOT NULL,
        asking INTEGER NOT NULL, attempt INTEGER NOT NULL, asked REAL NOT NULL,
        question TEXT NOT NULL, answer TEXT, link TEXT NOT NULL DEFAULT '',
        shown INTEGER NOT NULL DEFAULT 1, revealed INTEGER NOT NULL DEFAULT 0,
        PRIMARY KEY (code, number));
    CREATE TABLE phones (
        code TEXT NOT NULL REFERENCES rooms ON DELETE CASCADE, phone_hash TEXT NOT NULL,
        PRIMARY KEY (code, phone_hash)) WITHOUT ROWID;
    CREATE TABLE ballots (
        code TEXT NOT NULL REFERENCES rooms ON DELETE CASCADE, round INTEGER NOT NULL,
        voter_hash TEXT NOT NULL, serial INTEGER NOT NULL, choices TEXT NOT NULL,
        PRIMARY KEY (code, round, voter_hash)) WITHOUT ROWID;""",
    # A room's current round is the one with the highest `turn`.
    """ALTER TABLE rounds ADD turn INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE rounds ADD told INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE rounds ADD place TEXT NOT NULL DEFAULT '';
    ALTER TABLE rounds ADD speaker TEXT NOT NULL DEFAULT '';
    UPDATE rounds SET turn = number, told = revealed AND answer IS NOT NULL,
        place = json_extract(question, '$.id');
    UPDATE ballots SET serial = 0 WHERE (code, round)
        NOT IN (SELECT code, number FROM rounds WHERE shown AND NOT revealed);""",
)
VERSION = len(_STEPS)


def upgrade_from(version: int) -> str:
    """A new file has version 0. VACUUM leaves no trace of what the steps have erased."""
    return f"BEGIN; {''.join(_STEPS[version:])} PRAGMA user_version = {VERSION}; COMMIT; VACUUM;"
