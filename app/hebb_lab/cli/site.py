"""`hebb-lab site`."""

import argparse
import sys
from collections.abc import Callable
from concurrent.futures import BrokenExecutor
from pathlib import Path

from hebb_lab.cli import terminal
from hebb_lab.cli.output import read_out, staging
from hebb_lab.cli.serve import add_lessons
from hebb_lab.site.folder import PAGE, move_site, stranger_in

SUMMARY = "Write the course as a static site, which needs no server and no Python."


def declare(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--out", required=True, metavar="DIR", help="A new or empty folder, or an older site.")
    add("--lessons", metavar="DIR", help="Add the lessons in this folder.")


def execute(given: argparse.Namespace) -> None:
    folder = read_out(given.out)
    if folder.is_dir() and (stranger := stranger_in(folder)):
        raise ValueError(
            f"--out: {folder} holds {stranger.relative_to(folder)}, which is no part of a site; "
            "name a new or empty folder"
        )
    if given.lessons is not None:
        add_lessons(given.lessons)
    with staging(folder, move_site) as scratch, terminal.progress() as progress:
        print("Recording the lessons and their runs. This takes a few minutes.", flush=True)
        from hebb_lab.site import build, plan

        try:
            build.write_site(scratch, plan.whole_course(), progress or _in_tenths())
        except BrokenExecutor:
            raise ValueError(
                "a process of the build was ended, perhaps for lack of memory"
            ) from None
    sizes = [path.stat().st_size for path in folder.rglob("*") if path.is_file()]
    print(f"Wrote {Path(given.out, PAGE)}: {sum(sizes) / 1e6:.0f} MB in {len(sizes):,} files.")


def _in_tenths() -> Callable[[float], None]:
    """Prints a line at each tenth of the work, for a log, in which no line can be overwritten."""
    told = 0

    def report(fraction: float) -> None:
        nonlocal told
        if int(10 * fraction) > told:
            told = int(10 * fraction)
            print(f"{told}0%", file=sys.stderr, flush=True)

    return report
