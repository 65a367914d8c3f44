"""This checkout, and the commit that `--against` names, so that one run can measure both.

A host's speed drifts, so only a ratio between the two says whether something has become faster.
"""

import io
import os
import subprocess
import sys
import tempfile
import zipfile
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from tests.benchmarks.reporting import Row
from tests.browser.serving import PANEL_SERVE, ROOT, serving

VARIABLE = "HEBB_LAB_BENCHMARK_AGAINST"
COMMIT = os.environ.get(VARIABLE)
MOST_RATIO = 1.1
"""No figure may be more than a tenth worse than that commit's."""
_COMPILE = """
from importlib.util import find_spec
from hebb_core import simulate
simulate(samples=100, backend="numba" if find_spec("numba") else "numpy")
"""


@dataclass(frozen=True)
class Version:
    """A tree of the project's files."""

    root: Path

    @property
    def env(self):
        """Puts this tree's packages before the installed ones."""
        return {"PYTHONPATH": os.pathsep.join(map(str, [self.root, self.root / "app"]))}

    def serving(self, *options, env=None, command=PANEL_SERVE):
        """This tree's server, on loopback."""
        return serving(*options, command=command, cwd=self.root, env=self.env | (env or {}))

    def python(self, code):
        """What the code prints when it is run in this tree."""
        command = [sys.executable, "-c", code]
        return subprocess.check_output(command, cwd=self.root, env=os.environ | self.env, text=True)


@contextmanager
def versions():
    """Yields this checkout and any commit to compare with, each with its loop already compiled."""
    with tempfile.TemporaryDirectory() as folder:
        found = [Version(ROOT)]
        if COMMIT:
            command = ["git", "archive", "--format=zip", COMMIT]
            archive = subprocess.run(command, cwd=ROOT, capture_output=True)
            if archive.returncode:
                raise SystemExit(f"--against needs a git clone whose history holds {COMMIT}.")
            zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(folder)
            found.append(Version(Path(folder)))
        for version in found:
            version.python(_COMPILE)
        yield found


@contextmanager
def servers():
    """Yields a running server for each of the `versions`."""
    with versions() as found, ExitStack() as stack:
        yield [stack.enter_context(version.serving()) for version in found]


def compared(what, figures, unit, *, must=None, aim=None):
    """The row of this checkout's figure, and if there is a commit's too, that and their ratio."""
    now, *others = figures
    yield Row(what, now, unit, must, aim)
    for then in others:
        yield Row(f"  at {COMMIT}", then, unit)
        yield Row(f"  as a share of {COMMIT}'s", now / then, "", MOST_RATIO)
