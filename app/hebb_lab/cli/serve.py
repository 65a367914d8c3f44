"""`hebb-lab serve`."""

import argparse
import os
from pathlib import Path

from hebb_core.loops import set_default_backend
from hebb_lab.cli.parser import declare_backend

SUMMARY = "Start the dashboard, for this machine or for a class."


def declare(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Other options go to Panel, such as --port 8000, --show, --num-procs 2 and "
        "--basic-auth PASSWORD. `panel serve --help` lists them."
    )
    parser.add_argument(
        "--classroom",
        action="store_true",
        help="Let anyone on the local network join, show the address with a QR code, and use "
        "all cores unless --num-procs is given.",
    )
    parser.add_argument("--lessons", metavar="DIR", help="Add the lessons in this folder.")
    declare_backend(parser)


def execute(given: argparse.Namespace) -> None:
    from hebb_lab.cli.server import LabServer

    server = LabServer(given.for_panel, given.classroom)
    if given.lessons is not None:
        add_lessons(given.lessons)
    set_default_backend(given.backend)
    server.start()


def add_lessons(name: str) -> None:
    """A mistake in a lesson is reported now, to the lecturer, instead of later to the class."""
    folder = Path(name).resolve()
    if not name or not folder.is_dir():
        raise ValueError(f"--lessons: {name!r} is not a folder")
    from hebb_lab.lessons import FOLDER_VARIABLE, load_lessons

    load_lessons(folder)
    os.environ[FOLDER_VARIABLE] = str(folder)
