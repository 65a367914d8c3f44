"""What a site's folder holds, and how a new site takes the place of an old one."""

import re
import shutil
from pathlib import Path

VERSION = 2
PAGE, FOLDER = "index.html", "parts"
_MARK = b'<meta name="hebb-lab-site"'
_PART = re.compile(r"[0-9a-f]{16}\.js")
_LITTER = re.compile(r"\.DS_Store|Thumbs\.db|desktop\.ini|\.hebb-lab-\w+")
"""What a file manager, or a build that was killed, may have left in the folder."""


def stranger_in(folder: Path) -> Path | None:
    """The first thing in the folder that is no part of a site."""
    for path in _contents(folder):
        if path.name == FOLDER and path.is_dir() and not path.is_symlink():
            for part in _contents(path):
                if not (_PART.fullmatch(part.name) and part.is_file()):
                    return part
        elif not (path.name == PAGE and path.is_file() and _is_marked(path)):
            return path
    return None


def move_site(new: Path, folder: Path) -> None:
    """At every moment the folder's page has all its parts, so a host can go on serving it."""
    (folder / FOLDER).mkdir(exist_ok=True)
    names = {path.name for path in (new / FOLDER).iterdir()}
    for name in names:
        (new / FOLDER / name).replace(folder / FOLDER / name)
    (new / PAGE).replace(folder / PAGE)
    for path in _contents(folder / FOLDER):
        if _PART.fullmatch(path.name) and path.name not in names:
            path.unlink()
    for abandoned in set(folder.glob(".hebb-lab-*")) - {new}:
        shutil.rmtree(abandoned, ignore_errors=True)


def _contents(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if not _LITTER.fullmatch(path.name))


def _is_marked(path: Path) -> bool:
    with path.open("rb") as file:
        return _MARK in file.read(1000)
