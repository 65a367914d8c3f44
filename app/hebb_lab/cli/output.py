"""Writing files so that a failure or Ctrl-C leaves the old ones whole."""

import errno
import os
import shutil
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from secrets import token_hex

_ENDING_SIGNALS = ("SIGTERM", "SIGHUP", "SIGBREAK")
_NO_SPACE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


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
    # It lies inside the folder, because a move is atomic only within one file system. It is not
    # made by `tempfile`: on Windows only their owner could read the files moved out of that.
    scratch = folder / f".hebb-lab-{token_hex(4)}"
    with _ending_by_exception():
        try:
            try:
                scratch.mkdir(parents=True)
            except OSError as error:
                raise ValueError(f"--out: cannot write in {folder}: {error.strerror}") from None
            yield scratch
            move(scratch, folder)
            missing = []
        except OSError as error:
            if (file := _file_at_fault(error, scratch)) is None:
                raise
            raise ValueError(f"cannot write {folder / file}: {error.strerror}") from None
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
            for made in missing:
                with suppress(OSError):  # it was never made, or is not empty
                    made.rmdir()


def _file_at_fault(error: OSError, scratch: Path) -> Path | None:
    """The file whose writing failed, relative to `scratch`, or None if the error is not of one."""
    if error.filename is not None:
        path = Path(str(error.filename))
    elif error.errno in _NO_SPACE:  # a write to an open file names none, so it is the newest
        files = (each for each in scratch.rglob("*") if each.is_file())
        path = max(files, key=lambda each: each.stat().st_mtime_ns, default=Path())
    else:
        return None
    return path.relative_to(scratch) if path.is_relative_to(scratch) else None


@contextmanager
def _ending_by_exception() -> Iterator[None]:
    """Lets `kill` and a closed terminal end the command as Ctrl-C does, so that it cleans up."""

    def end(number: int, _: object) -> None:
        raise SystemExit(128 + number)

    numbers = [getattr(signal, name) for name in _ENDING_SIGNALS if hasattr(signal, name)]
    # One that is ignored, as under nohup, stays so. Only the main thread may set a handler.
    is_main = threading.current_thread() is threading.main_thread()
    caught = [each for each in numbers if is_main and signal.getsignal(each) == signal.SIG_DFL]
    for number in caught:
        signal.signal(number, end)
    try:
        yield
    finally:
        for number in caught:
            signal.signal(number, signal.SIG_DFL)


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
