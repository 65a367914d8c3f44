"""The `hebb-lab` command. Each subcommand is a module with `declare` and `execute`."""

import os
import sys
from collections.abc import Sequence

from hebb_lab.cli import terminal

BAD_INPUT = 2
# What a shell reports for a process that these signals have ended.
INTERRUPTED, PIPE_CLOSED = 130, 141


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command line and return its exit status."""
    terminal.accept_any_text()
    try:
        # Imported here, so that Ctrl-C is also quiet while NumPy loads.
        from hebb_lab.cli.commands import dispatch

        try:
            dispatch(sys.argv[1:] if arguments is None else arguments)
        finally:
            sys.stdout.flush()
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        _abandon_output()
        return PIPE_CLOSED
    except ValueError as error:
        terminal.remark(str(error))
        return BAD_INPUT
    except OSError as error:
        terminal.remark(f"{error.strerror}: {error.filename}" if error.filename else str(error))
        _abandon_output()
        return BAD_INPUT
    return 0


def _abandon_output() -> None:
    """Discards output that cannot be written, or Python would fail on it again as it exits."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
