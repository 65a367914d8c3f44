"""How a class joins: the server's address, and its QR code for the terminal and the page."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import segno

_VARIABLE = "HEBB_LAB_JOIN"
_BLOCKS = " ▄▀█"
# A terminal's theme changes the first 16 of its 256 colours, so these two come from the others.
_BLACK, _WHITE, _RESET = "5;16", "5;231", "\033[0m"


@dataclass(frozen=True)
class Invitation:
    """`url` is on the network that the class most likely uses, and `other_urls` are on the rest."""

    url: str
    other_urls: tuple[str, ...]

    @cached_property
    def svg(self) -> str:
        """The QR code as an inline SVG that fills its box: black on white in either theme."""
        code = segno.make_qr(self.url, error="m")
        svg = code.svg_inline(omitsize=True, light="#fff", svgclass="qr", title="QR code")
        return str(svg)

    def as_text(self, encoding: str) -> str:
        """The QR code for a terminal, black on white whatever its theme.

        It is drawn in block characters, or where the encoding has none in coloured spaces.
        """
        rows = [list(row) for row in segno.make_qr(self.url, error="m").matrix_iter(border=2)]
        if _BLOCKS.encode(encoding, "ignore").decode(encoding) == _BLOCKS:
            rows.append([0] * len(rows))  # a character holds two rows, and their number is odd
            lines = [
                f"\033[38;{_BLACK}m\033[48;{_WHITE}m"
                + "".join(_BLOCKS[2 * top + bottom] for top, bottom in zip(*pair, strict=True))
                for pair in zip(rows[::2], rows[1::2], strict=True)
            ]
        else:
            squares = [f"\033[48;{colour}m  " for colour in (_WHITE, _BLACK)]
            lines = ["".join(squares[is_dark] for is_dark in row) for row in rows]
        return "".join(f"{line}{_RESET}\n" for line in lines)


def invite(urls: Sequence[str]) -> None:
    """Keeps the addresses in the environment, so that processes started later have them too."""
    os.environ[_VARIABLE] = " ".join(urls)


def invitation() -> Invitation | None:
    """None unless the server was started with --classroom."""
    return _invitation_to(os.environ.get(_VARIABLE, ""))


@lru_cache(maxsize=1)
def _invitation_to(text: str) -> Invitation | None:
    urls = text.split()
    return Invitation(urls[0], tuple(urls[1:])) if urls else None
