"""Measure Hebb Lab against its targets. The exit status is 1 if one that must hold is missed."""

import argparse
import os
import subprocess
import sys
from importlib.util import find_spec

from tests.benchmarks.reporting import machine
from tests.benchmarks.versions import VARIABLE

# A section is a module in this folder that runs as a script and exits with 1 if it misses a target.
SECTIONS = (
    "core",
    "one_row",
    "map",
    "forecast",
    "sweep",
    "stability",
    "page",
    "sandbox",
    "figures",
    "server",
    "load",
    "busy_class",
    "capacity",
    "vote",
    "slides",
    "site",
)


def main():
    present = [name for name in SECTIONS if find_spec(f"{__package__}.{name}")]
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks", description=__doc__)
    parser.add_argument(
        "sections", nargs="*", metavar="section", help=f"{', '.join(present)} (default: all)"
    )
    parser.add_argument(
        "--against", metavar="COMMIT", help="Also measure that commit's page, and compare the two."
    )
    given = parser.parse_args()
    chosen = given.sections or present
    os.environ[VARIABLE] = given.against or ""
    for name in chosen:
        if name not in present:
            parser.error(f"there is no section {name!r}; they are {', '.join(present)}")
    print(machine())
    failed = []
    for name in chosen:
        print(f"\n== {name} ==", flush=True)
        # A process of its own, so that no section gains from the caches of another.
        if subprocess.run([sys.executable, "-m", f"{__package__}.{name}"]).returncode:
            failed.append(name)
    if failed:
        print(f"\nFailed: {', '.join(failed)}")
    return int(bool(failed))


if __name__ == "__main__":
    raise SystemExit(main())
