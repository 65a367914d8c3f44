"""The frames of a film on their way from the browser (see scripts/saving/film.js)."""

import re
from base64 import b64decode

from hebb_core.settings import brief
from hebb_lab.sharing.limits import MEGABYTE, claim_upload_memory

MOST_FRAMES = 120
MOST_PIXELS = 1_500_000
"""In one frame."""
MOST_BYTES = 48 * MEGABYTE
"""For all the frames together, as PNG files."""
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
        # The encoder holds a byte for each pixel of each frame.
        self._claim = claim_upload_memory(MOST_BYTES + self.length * width * height)
        self.frames: list[bytes] = []

    def add(self, text: str) -> None:
        """Take the next frame, a PNG file in base64."""
        try:
            self.frames.append(b64decode(text, validate=True))
        except ValueError:
            raise ValueError(DAMAGED) from None
        if sum(map(len, self.frames)) > MOST_BYTES:
            raise ValueError(
                f"The film's frames take more than {MOST_BYTES // MEGABYTE} MB. Film fewer plots."
            )

    @property
    def is_complete(self) -> bool:
        return len(self.frames) == self.length
