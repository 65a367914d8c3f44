"""Joins the files of assets/scripts into one module, so that the page needs no build step.

A script says what it needs with ``import { a, b } from "./other.js";``, and that file is then put
before it. All share one scope, so no two may declare the same name at the top level.
"""

import re
from collections import Counter
from pathlib import Path

from hebb_lab.locations import ASSETS

_FOLDER = ASSETS / "scripts"
_IMPORT = re.compile(
    r'^import (?:\{(?:\s*\w+\s*,)*\s*\w*\s*\} from )?"(\.[\w./-]+\.js)";\n', re.MULTILINE
)
_EXPORT = re.compile(r"^export (?!function render\b)", re.MULTILINE)  # Panel calls `render`
_UNREAD = re.compile(r"^\s*(?:(?://.*|/\*(?:[^*]|\*(?!/))*\*/)\n\s*)*", re.MULTILINE)
_DECLARED = re.compile(r"^(?:async )?(?:function|class|const|let) (\w+)", re.MULTILINE)


def joined(*names: str) -> str:
    """The named scripts and all that they import, each once."""
    parts: dict[Path, str] = {}

    def add(path: Path, importers: tuple[Path, ...] = ()) -> None:
        if path in importers:
            raise ValueError(f"{path.name} and {importers[-1].name} need each other")
        if path in parts:
            return
        text = path.read_text(encoding="utf-8")
        for needed in _IMPORT.findall(text):
            add((path.parent / needed).resolve(), (*importers, path))
        parts[path] = _EXPORT.sub("", _IMPORT.sub("", text))
        if re.search(r"^import ", parts[path], re.MULTILINE):
            raise ValueError(f'{path.name}: write imports as import {{ a, b }} from "./other.js";')

    for name in names:
        add(_FOLDER / f"{name}.js")
    module = "\n".join(parts.values())
    if twice := [name for name, count in Counter(_DECLARED.findall(module)).items() if count > 1]:
        raise ValueError(f"more than one script declares {', '.join(twice)}")
    return compact(module)


def compact(source: str) -> str:
    """A script or a style sheet without indentation and without comments on lines of their own.

    That is a third of what a visitor would download. A script's strings must not span lines.
    """
    return _UNREAD.sub("", source)
