"""How a class joins: the server's address, and its QR code for the terminal and the page."""

import io
import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import segno

_VARIABLE = "HEBB_LAB_JOIN"
_BLOCKS = "█▀▄"


@dataclass(frozen=True)
class Invitation:
    """`url` is on the likeliest network, and `other_urls` are on this machine's others."""

    url: str
    other_urls: tuple[str, ...]

    @cached_property
    def svg(self) -> str:
        """The QR code as an inline SVG that fills its box: black on white in either theme."""
        code = segno.make_qr(self.url, error="m")
        svg = code.svg_inline(omitsize=True, light="#fff", svgclass="qr", title="QR code")
        return str(svg)

    def as_text(self, encoding: str) -> str:
        """The QR code in block characters, or where the encoding has none in coloured spaces."""
        has_blocks = _BLOCKS.encode(encoding, "ignore").decode(encoding) == _BLOCKS
        text = io.StringIO()
        segno.make_qr(self.url, error="m").terminal(text, border=2, compact=has_blocks)
        return text.getvalue()


def invite(urls: Sequence[str]) -> None:
    """Set the addresses, for this process and those that it starts."""
    os.environ[_VARIABLE] = " ".join(urls)


def invitation() -> Invitation | None:
    """None unless the server was started with --classroom."""
    return _invitation_to(os.environ.get(_VARIABLE, ""))


@lru_cache(maxsize=1)
def _invitation_to(text: str) -> Invitation | None:
    urls = text.split()
    return Invitation(urls[0], tuple(urls[1:])) if urls else None
