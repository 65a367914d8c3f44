"""How many visitors a server takes, and how much memory their uploads may hold together."""

import mmap
import os
import threading
from weakref import WeakSet, finalize

import psutil

VISITORS_VARIABLE, UPLOADS_VARIABLE = "HEBB_LAB_MAX_VISITORS", "HEBB_LAB_MAX_UPLOAD_MB"
MEGABYTE = 2**20


class Tally:
    """A number for each of a server's processes, which all can read. Make it before they fork.

    Each writes only its own, so there is no lock that a process could take to its death.
    """

    process = 0

    def __init__(self) -> None:
        self.counts = memoryview(mmap.mmap(-1, 8 * 1024)).cast("d")

    @property
    def own(self) -> float:
        return self.counts[self.process]

    @own.setter
    def own(self, count: float) -> None:
        self.counts[self.process] = count


VISITORS, UPLOAD_BYTES = Tally(), Tally()


def most_visitors() -> int:
    return _from_environment(VISITORS_VARIABLE, 1000)


def most_upload_bytes() -> int:
    half_of_memory = psutil.virtual_memory().total // 2 // MEGABYTE
    return MEGABYTE * _from_environment(UPLOADS_VARIABLE, min(4096, half_of_memory))


def check() -> None:
    """Reads the variables at the start, so that a mistake in one is not first met by a visitor."""
    most_visitors()
    most_upload_bytes()


def _from_environment(name: str, default: int) -> int:
    text = os.environ.get(name) or str(default)
    if not (text.isdecimal() and int(text) > 0):
        raise ValueError(f"{name} must be a whole number above 0, not {text!r}")
    return int(text)


class NoRoom(ValueError):
    """The memory for uploads is used up. The message is written for the visitor."""


class Claim:
    """Some bytes of the memory for uploads. They are given back when nothing refers to the claim.

    Keep a claim in the same object as the data that it stands for, so that both are freed together.
    """

    def __init__(self, size: int) -> None:
        self.size = size


_claims: WeakSet[Claim] = WeakSet()
_lock = threading.RLock()  # the garbage collector can end a claim in a thread that holds it


def claim_upload_memory(size: int) -> Claim:
    """Raises `NoRoom` if all visitors' claims would exceed the limit. Any thread may call it."""
    claim, limit = Claim(max(size, 0)), most_upload_bytes()
    with _lock:
        # It is counted before it is judged, so that two processes cannot both take the last room.
        _claims.add(claim)
        _count_claims()
        if sum(UPLOAD_BYTES.counts) > limit:
            _claims.remove(claim)
            _count_claims()
            raise NoRoom(
                f"The server keeps {limit // MEGABYTE:,} MB for everybody's files, and too little "
                "of that is free. Try again in a few minutes, or with a smaller file."
            )
    finalize(claim, _count_claims)
    return claim


def _count_claims() -> None:
    with _lock:
        UPLOAD_BYTES.own = sum(each.size for each in _claims)
