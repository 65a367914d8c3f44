"""Writing files so that a failure or Ctrl-C leaves the old ones whole."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory


def _move_files(scratch: Path, folder: Path) -> None:
    ready = sorted(scratch.iterdir())
    for path in ready:
        require_replaceable(folder / path.name)
    for path in ready:
        path.replace(folder / path.name)


@contextmanager
def staging(folder: Path, move: Callable[[Path, Path], None] = _move_files) -> Iterator[Path]:
    """A scratch folder whose files `move` into `folder` if all goes well.

    Entering it makes `folder` and proves that it can be written, before any long work.
    """
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"--out: {folder} is a file, not a folder")
    missing = [each for each in (folder, *folder.parents) if not each.exists()]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        # Inside the folder, because a move is atomic only within one file system.
        scratch = TemporaryDirectory(prefix=".hebb-lab-", dir=folder)
    except OSError as error:
        raise ValueError(f"--out: cannot write in {folder}: {error.strerror}") from None
    try:
        with scratch as name:
            yield Path(name)
            move(Path(name), folder)
    except BaseException:
        for made in missing:
            if not any(made.iterdir()):
                made.rmdir()
        raise


def require_replaceable(path: Path) -> None:
    if not path.exists():
        return
    if not path.is_file():
        raise ValueError(f"--out: {path} is {'a folder' if path.is_dir() else 'not a plain file'}")
    if not os.access(path, os.W_OK):
        raise ValueError(f"--out: {path} is read-only")


def read_out(text: str) -> Path:
    """The value of --out, with any links followed."""
    if not text:
        raise ValueError("--out needs a name")
    return Path(os.path.realpath(text))
