"""Argument parsing that fails in one line."""

import argparse
from difflib import get_close_matches
from typing import Any, NoReturn

from hebb_core.loops import BACKENDS
from hebb_core.settings import brief


class Parser(argparse.ArgumentParser):
    """Takes no abbreviated flags, because a later flag could make one ambiguous."""

    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see {self.prog} --help)")

    def refuse(self, unknown: str, *other_flags: str) -> NoReturn:
        """Fails on an unknown argument, and suggests the flag that is most like it."""
        flags = [flag for action in self._actions for flag in action.option_strings]
        name = unknown.partition("=")[0]
        close = get_close_matches(f"--{name.lstrip('-')}", [*flags, *other_flags], n=1, cutoff=0.75)
        guess = f"; did you mean {close[0]}?" if close else ""
        self.error(f"{brief(name)} is not an option{guess}")


def declare_backend(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--backend",
        choices=BACKENDS,
        help="Force a loop. Numba comes with the extra [fast]; paper runs hebb_core/paper.py.",
    )
