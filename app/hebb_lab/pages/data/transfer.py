"""A file on its way from the browser (see controls/upload.js). It is never written to disk."""

from base64 import b64decode
from dataclasses import dataclass, field

from hebb_lab.sharing.limits import Claim, claim_upload_memory
from hebb_lab.tables import TableError
from hebb_lab.tables.limits import check_bytes

LONGEST_NAME = 80


@dataclass
class Transfer:
    """`token` tells this file's chunks from those of an earlier one that are still under way."""

    token: str
    size: int
    name: str
    received: int = 0
    claim: Claim | None = field(default=None, repr=False)
    _chunks: list[bytes] = field(default_factory=list, repr=False)

    @classmethod
    def announced(cls, text: str) -> "Transfer":
        """From ``token:size:name``."""
        token, size, name = text.split(":", 2)
        name = "".join(letter if letter.isprintable() else " " for letter in name[:1000]).strip()
        if len(name) > LONGEST_NAME:
            name = f"{name[: LONGEST_NAME - 11]}…{name[-10:]}"
        return cls(token[:20], int(size), name or "file")

    def make_room(self) -> None:
        """Raises `TableError` or `NoRoom`, before any of the file has been sent."""
        check_bytes(self.size)
        if self.size <= 0:
            raise TableError("The file is empty.")
        self.claim = claim_upload_memory(self.size)

    def add(self, text: str) -> None:
        """Take ``token:base64``. The browser sends no bytes when it cannot read the file."""
        token, _, encoded = text.partition(":")
        if token != self.token:
            return
        try:
            chunk = b64decode(encoded, validate=True)
        except ValueError:
            raise TableError("It was damaged on the way. Choose it again.") from None
        if not chunk:
            raise TableError("The browser could not open it. It may be a folder, or have changed.")
        if self.received + len(chunk) > self.size:
            raise TableError("It grew while it was being sent. Choose it again.")
        self._chunks.append(chunk)
        self.received += len(chunk)

    @property
    def is_complete(self) -> bool:
        return self.received == self.size

    def content(self) -> bytes:
        return b"".join(self._chunks)
