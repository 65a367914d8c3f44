"""Joins frames that the browser has drawn into a GIF, which every program for slides plays."""

from collections.abc import Callable

import numpy as np
from PIL import GifImagePlugin, Image

from hebb_core.arrays import Array
from hebb_lab.visit.reel import Reel

FRAME_MS = 100
FIRST_MS, LAST_MS = 800, 3000
"""The film rests on its start, and on its result before it begins again."""
PALETTE = 255
"""A GIF has 256 colours, and the last marks the pixels that have not changed."""
KEEP = 1
"""GIF's code for a frame that stays under the next one."""
EXACT = 24
"""So many of the commonest colours, such as the paper's and the ink's, are kept as they are."""

_CODES, _LEVELS = np.arange(2**16)[:, None], np.array([31, 63, 31])
COLOURS = ((_CODES >> np.array([11, 5, 0])) & _LEVELS) * 255 // _LEVELS
"""(65536, 3): the red, green and blue that each value of a pixel stands for."""


def working_bytes(reel: Reel) -> int:
    """The memory that `as_gif` needs: its tables, a few copies of one frame, and the film."""
    return 8 * COLOURS.nbytes + 20 * reel.size[0] * reel.size[1] + 4 * reel.received


def as_gif(reel: Reel, progress: Callable[[float], None]) -> bytes:
    counts = np.zeros(len(COLOURS))
    for index, picture in enumerate(reel.pictures()):
        progress(0.3 * index / reel.length)
        counts += np.bincount(picture.ravel(), minlength=len(COLOURS))
    # One palette for the whole film, and no dithering, so that nothing flickers.
    palette = _palette(counts)
    nearest = np.zeros(len(COLOURS), np.uint8)
    for codes in np.array_split(np.flatnonzero(counts), 64):
        nearest[codes] = np.square(COLOURS[codes, None] - palette).sum(axis=2).argmin(axis=1)
    durations = [FRAME_MS] * reel.length
    durations[0], durations[-1] = FIRST_MS, LAST_MS
    blank = Image.new("P", reel.size)
    blank.putpalette(palette.astype(np.uint8).tobytes().ljust(3 * 256, b"\0"))
    parts, _ = GifImagePlugin.getheader(blank, info={"loop": 0})
    # Pillow's own `save` would hold all the frames until it had seen the last.
    before = np.full(reel.size[::-1], PALETTE, np.uint8)
    for index, picture in enumerate(reel.pictures()):
        progress(0.3 + 0.7 * index / reel.length)
        frame = nearest[picture]
        changes = Image.fromarray(np.where(frame == before, np.uint8(PALETTE), frame))
        left, top, *_ = box = Image.fromarray(frame != before).getbbox() or (0, 0, 1, 1)
        options = {"duration": durations[index], "transparency": PALETTE, "disposal": KEEP}
        parts += GifImagePlugin.getdata(changes.crop(box), (left, top), **options)
        before = frame
    return b"".join([*parts, b";"])


def _palette(counts: Array) -> Array:
    """(colours, 3), for a film that has `counts` pixels of each of `COLOURS`."""
    used = np.argsort(-counts)[: np.count_nonzero(counts)]
    if len(used) <= PALETTE:
        return COLOURS[used]
    # The root gives rare colours, such as those of a small mark, a say beside the common ones.
    others = used[EXACT:]
    strip = np.repeat(COLOURS[others], np.ceil(counts[others] ** 0.25).astype(int), axis=0)
    chosen = Image.fromarray(strip[None].astype(np.uint8)).quantize(PALETTE - EXACT).getpalette()
    rounded = np.reshape(chosen or [], (-1, 3))[: PALETTE - EXACT]
    return np.unique(np.concatenate([COLOURS[used[:EXACT]], rounded]), axis=0)
