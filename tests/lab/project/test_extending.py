"""What a student adds to a copy of the source reaches the page and the commands by itself."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]

# Soft thresholding (Pehlevan and Chklovskii, NIPS 2015), which has α but no interneurons.
SOFT_PAPER = """
def soft_objective(X, Y, Z, s):
    power = 2 * s.alpha * X.shape[1] * trace(Y.T @ Y)
    return {**pca_objective(X, Y, Z, s), "output_power": power}

def soft_update(w, x, y, z, s):
    d = s.alpha + s.leak + y**2
    lateral = (1 + s.gamma) * off(outer(y, y))
    D = w.d_y + d
    w_yx = learn(w.w_yx, outer(y, x), d, D)
    return w.replace(d_y=D, w_yx=w_yx, w_yy=learn(w.w_yy, lateral, d, D))
"""
SOFT_RECORD = """
SOFT = NetworkKind(
    name="soft", title="Soft threshold", help="Takes α off.", story="Takes α off each variance.",
    uses=("alpha",), objective=paper.soft_objective, update=paper.soft_update,
    terms={**PCA.terms, "output_power": ADAPTIVE.terms["output_power"]},
    populations=lambda s: (Population(s.alpha + s.leak, 1, 1 + s.gamma, "d", "c"),),
    output_variance=_above_threshold,
)
KINDS = {kind.name: kind for kind in (SOFT, """
SETTING = """
    leak = param.Number(0.0, bounds=(0, 9), softbounds=(0, 2), step=0.5, label="Leak", doc="Drips.")
    # fmt: on"""
USE = """
from hebb_core import simulate
from hebb_lab.cli import main
from hebb_lab.component import PageComponent
from hebb_lab.pages import PAGES
from hebb_lab.views import VIEWS
from tests.lab.headless import Headless

trace = simulate(network="soft", k=4, eigenvalues=(7, 4), alpha=2,
                 memory=2000, covariance="present")
assert trace.rule is None and trace.optimal_eigenvalues[-1].tolist() == [5, 2, 0, 0]
assert abs(trace.output_eigenvalues[-1] - [5, 2, 0, 0]).max() < 0.3, trace.output_eigenvalues[-1]

leaky = simulate(trace.settings, leak=1)
assert leaky.rule is None and abs(leaky.output_eigenvalues[-1, 0] - 4) < 0.3
# The PCA network's update uses it too, but its table was left behind.
assert simulate(network="pca", samples=5).rule is None
assert simulate(network="pca", samples=5, leak=1).rule == "pca_update"

page = Headless("network=soft&samples=200&k=3&leak=1")
skeleton = PageComponent().skeleton
assert 'value="soft"' in skeleton and 'aria-label="Leak"' in skeleton
assert page.state["controls"]["disabled"].keys() == {"beta", "l", "rho", "jitter"}
assert "leak=1.5" in page.do("set", setting="leak", value="1.5").state["query"]
for name in ("cost", "spectrum", "circuit"):
    assert VIEWS[name].draw(page.dashboard.visit.trace, None).sources
for name in PAGES:
    assert not page.do("view", value=name).state["notices"], (name, page.state["notices"])
main(["run", "--network", "soft", "--leak", "1", "--samples", "50"])
"""


@pytest.mark.slow
def test_a_network_takes_two_files_and_a_setting_three(tmp_path):
    for folder in ("hebb_core", "app", "assets"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    for name, old, new in (
        ("paper.py", "\ndef adaptive_objective", SOFT_PAPER + "\ndef adaptive_objective"),
        ("paper.py", "    d = y**2\n", "    d = y**2 + s.leak\n"),
        ("network_kinds.py", "\nKINDS = {kind.name: kind for kind in (", SOFT_RECORD),
        ("settings/declaration.py", "\n    # fmt: on", SETTING),
    ):
        path = tmp_path / "hebb_core" / name
        path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
    paths = os.pathsep.join(map(str, (tmp_path, tmp_path / "app", ROOT)))
    done = subprocess.run(
        [sys.executable, "-c", USE],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": paths, "HEBB_LAB_BACKEND": "numpy", "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
    )
    if done.returncode:
        pytest.fail(done.stderr)
    assert "Soft threshold network on Gaussian input, with samples = 50; leak = 1" in done.stdout
    assert "Backend: numpy." in done.stdout
