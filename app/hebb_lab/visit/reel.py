"""The frames of a film on their way from the browser (see scripts/saving/film.js).

A frame is deflated, and has two bytes for each pixel: 5 bits of red, 6 of green and 5 of blue. The
bits that are set are those that differ from the frame before, so most of a frame is zeros.
"""

import re
import zlib
from base64 import b64decode
from collections.abc import Iterator

import numpy as np

from hebb_core.arrays import Array
from hebb_core.settings import brief
from hebb_lab.sharing.limits import MEGABYTE, Claim, claim_upload_memory

MOST_FRAMES = 120
MOST_PIXELS = 1_500_000
"""In one frame."""
MOST_BYTES = 48 * MEGABYTE
"""For all the frames together, as they travel."""
DAMAGED = "A frame of the film was damaged on its way. Try again."

_ANNOUNCEMENT = re.compile(r"(\d{1,6}):(\d{1,6}):(\d{1,6}):([\w.+-]{1,200}\.gif)", re.ASCII)


class Reel:
    """Collects one film's frames in memory. Each ValueError's message is for the visitor.

    The browser's `announcement` is ``frames:width:height:name``.
    """

    def __init__(self, announcement: str) -> None:
        if not (parts := _ANNOUNCEMENT.fullmatch(announcement)):
            raise ValueError(f"{brief(announcement)} does not describe a film.")
        self.length, width, height = map(int, parts.groups()[:3])
        self.size, self.name = (width, height), parts[4]
        if not 1 <= self.length <= MOST_FRAMES:
            raise ValueError(f"A film has from 1 to {MOST_FRAMES} frames, not {self.length:,}.")
        if not 1 <= width * height <= MOST_PIXELS:
            raise ValueError(
                f"A film's frames have at most {MOST_PIXELS:,} pixels, not {width:,} by {height:,}."
            )
        self.frames: list[bytes] = []
        self.received = 0
        self._claims: list[Claim] = []

    def add(self, text: str) -> None:
        """Take the next frame, in base64. A film claims memory only for what has arrived."""
        try:
            self.frames.append(b64decode(text, validate=True))
        except ValueError:
            raise ValueError(DAMAGED) from None
        self.received += len(self.frames[-1])
        if self.received > MOST_BYTES:
            raise ValueError(
                f"The film's frames take more than {MOST_BYTES // MEGABYTE} MB. Film fewer plots."
            )
        while self.received > len(self._claims) * MEGABYTE:
            self._claims.append(claim_upload_memory(MEGABYTE))

    @property
    def is_complete(self) -> bool:
        return len(self.frames) == self.length

    def pictures(self) -> Iterator[Array]:
        """Each frame's pixels, as a (height, width) array of 16-bit colours."""
        width, height = self.size
        picture = np.zeros((height, width), "<u2")
        for frame in self.frames:
            try:
                changes = zlib.decompressobj().decompress(frame, picture.nbytes + 1)
            except zlib.error:
                raise ValueError(DAMAGED) from None
            if len(changes) != picture.nbytes:
                raise ValueError(DAMAGED)
            picture = picture ^ np.frombuffer(changes, "<u2").reshape(height, width)
            yield picture
