"""Makes a scene, or other facts packed as a scene is, as small as a site needs.

The server packs for speed. A site has a thousand scenes, and must fit its host's limits.
"""

import json
import math
import zlib
from base64 import b64decode, b64encode
from collections.abc import Iterator
from typing import Any

import numpy as np

DROPPED_BITS = 11
"""Of a float's 23. What is left is right to one part in 8,000, which is far less than a pixel."""
BLOCK_BYTES = 1000
"""A run of like bytes that is longer than this pays for a Huffman table of its own."""
FIRST_BYTE, BYTE_VALUES = 0x21, 182
"""Each byte of a character is one of these, so none is a line break or half of a surrogate pair."""


def shrunk(packed: str) -> str:
    """The same format, with its moving floats rounded, and deflated with more care."""
    whole = zlib.decompress(b64decode(packed))
    start = 4 + int.from_bytes(whole[:4], "little")
    arrays = np.frombuffer(whole, np.uint8, offset=start).copy()
    columns = {each["offset"]: each for each in _columns(json.loads(whole[4:start])["cards"])}
    cuts: list[int] = []
    for offset, column in columns.items():
        count, width = math.prod(column["shape"]), column.get("bytes", 4)
        if "step" not in column and column["kind"] != "fixed":
            _round(arrays[offset : offset + 4 * count].reshape(4, count))
        cuts += range(offset, offset + width * count, count)
    deflater = zlib.compressobj(8, strategy=zlib.Z_FILTERED)
    smaller, pending = bytearray(deflater.compress(whole[:start])), start
    for plane in np.split(arrays, sorted(cuts)):
        if pending > BLOCK_BYTES:
            smaller += deflater.flush(zlib.Z_BLOCK)
            pending = 0
        smaller += deflater.compress(plane.tobytes())
        pending += len(plane)
    return b64encode(smaller + deflater.flush()).decode()


def widened(base64: str) -> str:
    """Base64 as text for a UTF-16 file, where it takes a fifth less room.

    Each character holds 15 bits. A hexadecimal digit comes first, which says how many bytes of
    padding follow the content. scripts/site/parts.js undoes this.
    """
    content = b64decode(base64)
    padding = -len(content) % 15
    bits = np.unpackbits(np.frombuffer(content + bytes(padding), np.uint8)).reshape(-1, 15)
    high, low = np.divmod(bits @ (1 << np.arange(14, -1, -1)), BYTE_VALUES)
    pairs = (np.column_stack([low, high]) + FIRST_BYTE).astype(np.uint8)
    return f"{padding:x}{pairs.tobytes().decode('utf-16-le')}"


def _columns(described: Any) -> Iterator[dict[str, Any]]:
    if isinstance(described, dict):
        if "offset" in described and "shape" in described:
            yield described
        else:
            for part in described.values():
                yield from _columns(part)


def _round(planes: np.ndarray) -> None:
    """In place. `planes` has the lowest byte of each float in its first row, and so on.

    The last bits are noise, which does not deflate. Whole numbers count things, and stay exact.
    """
    values = np.ascontiguousarray(planes.T).view("<f4")
    bits = values.view("<u4")
    rounded = (bits + (1 << DROPPED_BITS - 1)) >> DROPPED_BITS << DROPPED_BITS
    is_exact = ~np.isfinite(values) | (values == np.rint(values))
    planes[:] = np.where(is_exact, bits, rounded).astype("<u4").view(np.uint8).T
