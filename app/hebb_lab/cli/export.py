"""`hebb-lab export`."""

import argparse
import sys
from functools import partial
from pathlib import Path

from hebb_core import simulate
from hebb_core.settings.timeline import epochs
from hebb_core.simulation import quickest_backend
from hebb_lab.cli import terminal
from hebb_lab.cli.output import read_out, require_replaceable, staging
from hebb_lab.cli.parser import declare_backend
from hebb_lab.cli.run_flags import declare_run, read_run
from hebb_lab.visit.editing import MAX_NEURONS_EVER, left_alone

SUMMARY = "Write a run as one HTML file that plays with no server and no network."


def declare(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", required=True, metavar="FILE.html", help="It is replaced.")
    declare_backend(parser)
    declare_run(parser)


def execute(given: argparse.Namespace) -> None:
    out = read_out(given.out)
    require_replaceable(out)
    if given.out.endswith(("/", "\\")):
        raise ValueError(f"--out: {given.out} names a folder; add a name such as run.html")
    if given.data and Path(given.data).resolve() == out:
        raise ValueError(f"--out: {given.out} is the data, which would be lost")
    with staging(out.parent) as scratch:
        run = read_run(given, report_to=sys.stdout)
        start = epochs(run.settings)[0]
        if (most := max(len(start.principal), len(start.interneurons))) > MAX_NEURONS_EVER:
            raise ValueError(
                f"the plots show up to {MAX_NEURONS_EVER} neurons in a population, not {most}: "
                "lower k or l, or use hebb-lab run"
            )
        backend = given.backend or quickest_backend([run.settings], run.table)
        from hebb_lab.exports.page import as_html

        with terminal.progress() as progress:
            learn = partial(simulate, data=run.table, backend=backend, progress=progress)
            trace, untouched = learn(run.settings), left_alone(run.settings)
            alone = None if untouched is None else learn(untouched)
        (scratch / out.name).write_bytes(as_html(trace, alone=alone))
    for warning in trace.warnings:
        print(f"Note: {warning}")
    print(f"Wrote {given.out}")
