"""Settings as text: one spelling for flags, links and typed values."""

import re
from typing import Any

import param

from hebb_core.settings import NAMES, Settings, Spectrum, brief, checked, checked_number
from hebb_core.settings.changes import LESION, NUDGE, Change
from hebb_core.settings.declaration import StepLimit

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.IGNORECASE | re.ASCII)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([, _]\d{3})+")
_LONGEST = 20_000


def parse(name: str, text: str) -> Any:
    """The checked value that `text` spells for a setting.

    Examples
    --------
    >>> parse("gamma", "0,5"), parse("samples", "20,000"), parse("eigenvalues", "7, 6.5")
    (0.5, 20000, (7.0, 6.5))
    """
    if len(text) > _LONGEST:
        raise ValueError(f"the value of {name} is longer than {_LONGEST:,} characters")
    return checked(name, read_unchecked(name, text.strip()) if name in NAMES else text)


def parse_number(name: str, text: str, bounds: tuple[float, float], whole: bool = False) -> Any:
    """A number that is not a setting, in the same spelling."""
    return checked_number(name, _read_number(name, text.strip()[:100], whole), bounds, whole)


def spell(value: Any) -> str:
    """The shortest text that `parse` reads back as exactly this value."""
    if value is None:
        return "none"
    if isinstance(value, Change):
        text = "x".join(map(spell, value.value)) if value.name == NUDGE else spell(value.value)
        return f"{value.at}:{value.name}={text}"
    if isinstance(value, tuple):
        separator = ";" if any(isinstance(each, Change) for each in value) else ","
        return separator.join(spell(each) for each in value)
    return str(value).removesuffix(".0").replace("e+", "e")  # a link would read + as a space


def read_unchecked(name: str, text: str) -> Any:
    """What `text` spells for a setting, which may be beyond its limits or no number at all."""
    declared = Settings.param[name]
    if name == "changes":
        return [_read_change(part) for part in text.split(";") if part.strip()]
    if isinstance(declared, param.Selector):
        return text.lower()
    if isinstance(declared, StepLimit):
        return _read_number(name, text.lower() or declared.default, whole=False)
    if isinstance(declared, Spectrum):
        return _read_spectrum(text)
    if declared.allow_None and text.lower() in ("", "none"):
        return None
    return _read_number(name, text, whole=isinstance(declared, param.Integer))


def _read_number(name: str, text: str, whole: bool) -> Any:
    """The number, or else the text itself, which `checked` then refuses by name."""
    grouped = _THOUSANDS.fullmatch(text)
    if grouped and whole:
        return float(re.sub(r"\D", "", text))
    if (grouped and "," in text) or (whole and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text)):
        raise ValueError(
            f"{name} = {brief(text)} could be a decimal or thousands: "
            "write it without a thousands separator, and with a point for decimals"
        )
    plain = text.replace(",", ".").replace("−", "-")
    return float(plain) if _NUMBER.fullmatch(plain) else text


def _read_spectrum(text: str) -> list[Any]:
    if re.search(r"\d,\d", text) and re.search(r"\d[;\s]+\d", text):
        raise ValueError(
            f"eigenvalues = {brief(text)} mixes separators: "
            "put commas between the numbers and points inside them, as in 7.5,6,5"
        )
    parts = [part for part in re.split(r"[,;\s]+", text) if part]
    return [_read_number("eigenvalues", part, whole=False) for part in parts]


def _read_change(text: str) -> Change:
    found = re.fullmatch(r"\s*(\d{1,12})\s*:\s*(\w+)\s*=(.*)", text, re.ASCII)
    if not found:
        raise ValueError(f"changes: write each as in 5000:gamma=1, not {brief(text)}")
    at, name, value = found[1], found[2], found[3].strip()
    if name == LESION:
        return Change(int(at), name, _read_number(name, value, whole=True))
    if name == NUDGE:
        return Change(int(at), name, _read_nudge(value))
    return Change(int(at), name, read_unchecked(name, value) if name in NAMES else value)


def _read_nudge(text: str) -> Any:
    """The neuron and the factor in "3x2", or else the text itself, which `checked` then refuses."""
    parts = [part.strip() for part in re.split("[xX×*]", text)]
    if len(parts) != 2:
        return text
    return _read_number(NUDGE, parts[0], whole=True), _read_number(NUDGE, parts[1], whole=False)
