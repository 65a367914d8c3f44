"""The wheel holds all that the app needs, and works away from the checkout."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    builders = pytest.importorskip("hatchling.builders.wheel")
    folder = tmp_path_factory.mktemp("wheel")
    (wheel,) = builders.WheelBuilder(str(ROOT)).build(directory=str(folder), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder / "site")
    return folder / "site"


def files_in(folder):
    paths = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder) for path in paths if "__pycache__" not in path.parts}


def test_the_wheel_has_two_packages_with_every_script_and_asset(unpacked):
    top = {path.name for path in unpacked.iterdir() if path.suffix != ".dist-info"}
    assert top == {"hebb_core", "hebb_lab"}
    assert files_in(unpacked / "hebb_lab/assets") == files_in(ROOT / "assets")
    assert (unpacked / "hebb_lab/assets/scripts/start/panel.js").is_file()
    assert files_in(unpacked / "hebb_lab/app") == {Path(p.name) for p in ROOT.glob("app/*.py")}


@pytest.mark.slow
def test_the_wheel_exports_a_run_from_its_own_assets(unpacked, tmp_path):
    program = (
        "from hebb_lab import cli, locations; print(locations.APP, locations.ASSETS, sep='\\n'); "
        "raise SystemExit(cli.main(['export', '--data=digits', '--samples=50', '--out=run.html']))"
    )
    environment = os.environ | {"PYTHONPATH": str(unpacked), "PYTHONDONTWRITEBYTECODE": "1"}
    said = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, env=environment)
    assert all(Path(os.fsdecode(line)).is_relative_to(unpacked) for line in said.splitlines()[:2])
    assert b"Handwritten digits" in (tmp_path / "run.html").read_bytes()
