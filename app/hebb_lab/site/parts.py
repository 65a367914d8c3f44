"""The files of a site's parts/ folder. Each is named for its content, so equal ones are shared.

A page opened from disk cannot fetch its neighbours, but it can load them as scripts. So each part
is a script that hands one text, packed as a scene is, to scripts/site/parts.js.
"""

import re
import zlib
from base64 import b64decode, b64encode
from collections.abc import Sequence
from hashlib import sha256
from typing import Any

from hebb_lab.site.recorder import Recording
from hebb_lab.views.scene import pack

_MODEL_ID = re.compile(r'"p\d+"')
_PIECE = re.compile(r"(?=\n| data-)")


class Parts:
    """`files` holds the scripts by name. Each method adds one, and returns its name."""

    def __init__(self) -> None:
        self.files: dict[str, str] = {}

    def script(self, text: str) -> str:
        self.files[name := _name(text)] = text
        return name

    def packed(self, text: str, known_as: str | None = None) -> str:
        """The server packs for speed, and a site for size."""
        if (name := _name(known_as or text)) not in self.files:
            smaller = b64encode(zlib.compress(zlib.decompress(b64decode(text)), 8)).decode()
            self.files[name] = f'hebbLabPart("{smaller}")\n'
        return name

    def facts(self, **facts: Any) -> str:
        return self.packed(pack({}, **facts))

    def card(self, card: dict[str, str]) -> str:
        """Each process numbers Bokeh's models in its own way, which must not make another plot."""
        return self.packed(pack({}, card=card), _MODEL_ID.sub("", "\n".join(card.values())))

    def recordings(self, recordings: Sequence[Recording]) -> str:
        """Their HTML is much alike, so it is kept as pieces, and each of those once."""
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
                "scene": each.scene and self.packed(each.scene),
                "static_scene": each.static_scene and self.packed(each.static_scene),
                "cue": each.cue,
                "moves": each.moves,
            }
        return self.facts(pieces=list(pieces), recordings=by_query)


def _name(content: str) -> str:
    return f"{sha256(content.encode()).hexdigest()[:16]}.js"
