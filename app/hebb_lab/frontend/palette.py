"""One colour for each meaning, after Okabe and Ito's set for colour-blind readers.

Each reads on a light and on a dark page. The browser replaces THEORY with the colour of the page's
text, and PAPER with that of its background.
"""

INPUT = "#1fa37f"
PRINCIPAL = "#1b7fc9"
INTERNEURON = "#e08a00"
THEORY = "#1d2430"
PAPER = "#fffffe"
DROPPED = "#8b93a1"
SILENT = "#62b0e6"
PINNED = "#cc79a7"
NEGATIVE = "#d5501e"
COOL = "#7b61c9"
"""The negative end of a scale whose positive end is the interneurons' orange."""
SERIES = (NEGATIVE, INPUT, PRINCIPAL)


def fading(colour: str, steps: int = 64, strongest: float = 1.0) -> list[str]:
    """From clear to `colour`, so that zero takes the colour of the page, light or dark."""
    return [f"{colour}{round(255 * strongest * step / (steps - 1)):02x}" for step in range(steps)]


def diverging(positive: str, negative: str = NEGATIVE, strongest: float = 1.0) -> list[str]:
    """A scale for signed values that is clear at its centre."""
    return fading(negative, strongest=strongest)[:0:-1] + fading(positive, strongest=strongest)


DIVERGING = diverging(PRINCIPAL)
