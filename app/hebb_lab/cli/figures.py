"""`hebb-lab figures`."""

import argparse
import sys
from pathlib import Path

from hebb_core import Settings
from hebb_core.experiments.figures import MAX_RUNS
from hebb_core.loops import set_default_backend
from hebb_core.model.rule import ignored_by_all
from hebb_lab.cli import terminal
from hebb_lab.cli.output import read_out, staging
from hebb_lab.cli.parser import declare_backend
from hebb_lab.cli.run_flags import declare_run, read_run, read_runs

SUMMARY = "Compute the paper's three figures, and write them as HTML and CSV."


def declare(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--out", required=True, metavar="DIR", help="Its figure-1.html and so on are replaced.")
    add(
        "--runs", default="20", metavar="N", help=f"Seeds in Fig. 2, up to {MAX_RUNS}. Default: 20."
    )
    declare_backend(parser)
    declare_run(parser)


def execute(given: argparse.Namespace) -> None:
    runs = read_runs(given.runs, MAX_RUNS)
    with staging(read_out(given.out)) as scratch:
        run = read_run(given, report_to=sys.stdout, unused=_unused)
        set_default_backend(given.backend)
        from hebb_lab.figures import write_figures

        with terminal.progress() as progress:
            written = write_figures(scratch, run.settings, run.table, runs, progress)
    for path in written:
        print(f"Wrote {Path(given.out, path.name)}")


def _unused(settings: Settings, on_table: bool) -> dict[str, str]:
    reasons = ignored_by_all(settings, on_table)
    return reasons | {
        "gamma": "The figures set γ to 0, 0.5 and 1 themselves.",
        "forecast": "The figures show real samples only.",
    }
