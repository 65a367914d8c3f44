"""How many visitors a process takes, and how much memory their uploads may hold together."""

import os
import threading
from weakref import WeakSet

import psutil

VISITORS_VARIABLE, UPLOADS_VARIABLE = "HEBB_LAB_MAX_VISITORS", "HEBB_LAB_MAX_UPLOAD_MB"
MEGABYTE = 2**20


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
_lock = threading.Lock()


def claim_upload_memory(size: int) -> Claim:
    """Raises `NoRoom` if all visitors' claims would exceed the limit. Any thread may call it."""
    claim, limit = Claim(max(size, 0)), most_upload_bytes()
    with _lock:
        if claim.size + sum(each.size for each in _claims) > limit:
            raise NoRoom(
                f"The server keeps {limit // MEGABYTE:,} MB for everybody's files, and too little "
                "of that is free. Try again in a few minutes, or with a smaller file."
            )
        _claims.add(claim)
    return claim
