"""The parts of a site: its scenes, plots and recordings, and the files that hold them.

Parts and files are named for their content, so equal parts are stored once. A page opened from disk
cannot fetch its neighbours, but it can load them as scripts. So each file is a script that hands
a few parts to scripts/site/parts.js.
"""

import json
import re
from codecs import BOM_UTF16_LE
from collections.abc import Iterator, Mapping, Sequence
from hashlib import sha256
from typing import Any

from hebb_lab.site.packing import shrunk, widened
from hebb_lab.site.recorder import Recording
from hebb_lab.views.machinery.scene import pack

MOST_FILES = 900
"""Cloudflare Pages takes 1,000 in an upload. The rest is left for the pages of a course."""
FILE_BYTES = 64_000
"""Parts share a file up to this size. It grows if the site would have too many files."""
OTHER_SHARE = 1 / 3
"""The files of parts that are no scenes are this much smaller, since a first picture needs some."""

_MODEL_ID = re.compile(r'"p\d+"')
_PIECE = re.compile(r"(?=\n| data-)")


class Parts:
    """Holds the parts' texts by name. Each method that adds a part returns its name."""

    def __init__(self) -> None:
        self.scenes: dict[str, str] = {}
        self.others: dict[str, str] = {}

    def include(self, more: "Parts") -> None:
        self.scenes |= more.scenes
        self.others |= more.others

    def in_files(self) -> list[dict[str, str]]:
        """The parts of each file. Neighbours in the plan, which are used together, share one."""
        size = float(FILE_BYTES)
        while True:
            files = [*_grouped(self.scenes, size), *_grouped(self.others, size * OTHER_SHARE)]
            if len(files) <= MOST_FILES:
                return files
            size *= 1.05

    def scene(self, packed: str) -> str:
        return _add(self.scenes, packed, packed)

    def facts(self, **facts: Any) -> str:
        packed = pack({}, **facts)
        return _add(self.others, packed, packed)

    def card(self, card: dict[str, str]) -> str:
        """Its name leaves out the ids of Bokeh's models, which differ from process to process."""
        return _add(self.others, pack({}, card=card), _MODEL_ID.sub("", "\n".join(card.values())))

    def recordings(self, recordings: Sequence[Recording]) -> str:
        """Their HTML is much alike, so it is cut into pieces, and each piece is stored once."""
        pieces: dict[str, int] = {}
        cards: dict[tuple[str, ...], str] = {}
        by_query = {}
        for each in recordings:
            parts = dict(each.parts)
            html = _PIECE.split(parts.pop("html"))
            for card in each.cards:
                if (key := tuple(card.values())) not in cards:
                    cards[key] = self.card(card)
            by_query[parts["query"]] = {
                "parts": parts,
                "html": [pieces.setdefault(piece, len(pieces)) for piece in html],
                "cards": [cards[tuple(card.values())] for card in each.cards],
                "scene": each.scene and self.scene(each.scene),
                "static_scene": each.static_scene and self.scene(each.static_scene),
                "cue": each.cue,
                "moves": each.moves,
            }
        return self.facts(pieces=list(pieces), recordings=by_query)


def script_of(parts: Mapping[str, str]) -> bytes:
    """A browser obeys the byte-order mark, whichever encoding the host declares."""
    texts = json.dumps(parts, ensure_ascii=False, separators=(",", ":"))
    return BOM_UTF16_LE + f"hebbLabParts({texts})".encode("utf-16-le")


def _add(parts: dict[str, str], packed: str, known_as: str) -> str:
    if (name := sha256(known_as.encode()).hexdigest()[:12]) not in parts:
        parts[name] = widened(shrunk(packed))
    return name


def _grouped(parts: Mapping[str, str], most_bytes: float) -> Iterator[dict[str, str]]:
    group: dict[str, str] = {}
    size = 0
    for name, text in parts.items():
        if group and size + 2 * len(text) > most_bytes:
            yield group
            group, size = {}, 0
        group[name] = text
        size += 2 * len(text)
    if group:
        yield group
