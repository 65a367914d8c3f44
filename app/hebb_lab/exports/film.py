"""Joins frames that the browser has drawn into a GIF, which every program for slides plays."""

from collections.abc import Callable, Iterator, Sequence
from io import BytesIO

import numpy as np
from PIL import Image

from hebb_lab.visit.reel import DAMAGED

FRAME_MS = 80
FIRST_MS, LAST_MS = 800, 3000
"""The film rests on its start and on its result before it begins again."""
PALETTE_FRAMES = 5


def as_gif(
    frames: Sequence[bytes], size: tuple[int, int], progress: Callable[[float], None]
) -> bytes:
    """Encode PNG files, each of which must be `size` pixels wide and high."""
    palette = _palette(frames, size, progress)

    def reduced() -> Iterator[Image.Image]:
        for index, frame in enumerate(frames):
            progress(0.9 * index / len(frames))
            # Dithering would make flat areas shimmer, and the file several times as large.
            yield _opened(frame, size).quantize(palette=palette, dither=Image.Dither.NONE)

    durations = [FRAME_MS] * len(frames)
    durations[0], durations[-1] = FIRST_MS, LAST_MS
    pictures, file = reduced(), BytesIO()
    next(pictures).save(
        file, "GIF", save_all=True, append_images=pictures, duration=durations, loop=0
    )
    return file.getvalue()


def _opened(frame: bytes, size: tuple[int, int]) -> Image.Image:
    try:
        picture = Image.open(BytesIO(frame), formats=["PNG"])
        if picture.size == size:  # checked before any pixel is unpacked
            return picture.convert("RGB")
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError):
        pass
    raise ValueError(DAMAGED)


def _palette(
    frames: Sequence[bytes], size: tuple[int, int], progress: Callable[[float], None]
) -> Image.Image:
    """One set of colours for the whole film, so that nothing flickers from frame to frame."""
    seen = []
    for index in np.linspace(0, len(frames) - 1, PALETTE_FRAMES).astype(int):
        progress(0)
        pixels = np.asarray(_opened(frames[index], size)).reshape(-1, 3)
        paper = pixels[0]
        # Pillow looks colours up coarsely, so one close to the paper's would tint the background.
        seen.append(pixels[np.abs(pixels.astype(np.int16) - paper).max(axis=1) > 7])
    inks = np.concatenate([*seen, [paper]])
    inks = np.ascontiguousarray(inks[:: 1 + len(inks) // 200_000])
    # One of the 256 places is for the paper, and one marks the pixels that have not changed.
    colours = Image.fromarray(inks[None]).quantize(254).getpalette() or []
    palette = Image.new("P", (1, 1))
    palette.putpalette([*paper.tolist(), *colours[: 3 * 254]])
    return palette
