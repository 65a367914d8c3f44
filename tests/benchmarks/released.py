"""The first release, taken from git, so that a benchmark can measure it in the same run.

A host's speed drifts, so only a ratio between the two says whether something has become faster.
"""

import io
import os
import subprocess
import sys
import tempfile
import zipfile
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from tests.benchmarks.reporting import Row
from tests.browser.serving import ROOT, serving

RELEASE = "9f48a82"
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

    def serving(self, *options, env=None):
        """This tree's `panel serve app`, on loopback."""
        return serving(*options, cwd=self.root, env=self.env | (env or {}))

    def python(self, code):
        """What the code prints when it is run in this tree."""
        command = [sys.executable, "-c", code]
        return subprocess.check_output(command, cwd=self.root, env=os.environ | self.env, text=True)


@contextmanager
def versions():
    """Yields this checkout and the release, each with its learning loop already compiled."""
    archive = subprocess.run(
        ["git", "archive", "--format=zip", RELEASE], cwd=ROOT, capture_output=True
    )
    if archive.returncode:
        raise SystemExit(f"This benchmark needs a git clone whose history holds {RELEASE}.")
    with tempfile.TemporaryDirectory() as folder:
        zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(folder)
        both = Version(ROOT), Version(Path(folder))
        for version in both:
            version.python(_COMPILE)
        yield both


def beside_release(what, now, released, unit, *, must=None, aim=None, must_ratio=None):
    """Three rows: the figure, the release's, and their ratio."""
    yield Row(what, now, unit, must, aim)
    yield Row(f"  at {RELEASE}", released, unit)
    yield Row(f"  as a share of {RELEASE}'s", now / released, "", must_ratio)
