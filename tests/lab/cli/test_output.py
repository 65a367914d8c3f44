"""`export` and `figures`, and what they do to files."""

import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from hebb_lab.cli.output import staging
from tests.lab.waiting import eventually

FOR_EVER = ("--samples", 100_000_000)


def files():
    return sorted(path.as_posix() for path in Path().rglob("*"))


def test_export_writes_one_file_that_names_its_run(command):
    outcome = command("export", "--out", "new/run.html", "--data", "digits", "--samples", 200)
    assert outcome.out.endswith("Wrote new/run.html\n")
    assert files() == ["new", "new/run.html"]
    html = Path("new/run.html").read_text(encoding="utf-8")
    assert "Adaptive PCA network on &#39;digits&#39;" in html
    assert "Alpaydin" in html


@pytest.mark.slow
def test_figures_are_written_at_the_given_settings(command):
    flags = ("--runs", 2, "--samples", 50, "--k", 5, "--gamma", 2, "--beta", 3)
    outcome = command("figures", "--out", "out", "--backend", "numpy", *flags)
    assert files()[1:] == [f"out/figure-{n}.{kind}" for n in (1, 2, 3) for kind in ("csv", "html")]
    assert [line.split()[1] for line in outcome.err.splitlines()] == ["--gamma"]
    assert pd.read_csv("out/figure-2.csv").runs_averaged.max() == 2
    assert pd.read_csv("out/figure-3.csv").neuron.max() == 5


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("export", "--out", "."), "is a folder"),
        (("export", "--out", "new/"), "names a folder"),
        (("export", "--out", ""), "needs a name"),
        (("export", "--out", "good.csv/run.html"), "is a file"),
        (("export", "--out", "good.csv/a/run.html"), "cannot write"),
        (("export", "--out", "good.csv", "--data", "good.csv"), "is the data"),
        (("export", "--out", "a/b/run.html", "--k", 41), "up to 40 neurons"),
        (("figures", "--out", "good.csv"), "is a file"),
        (("figures", "--out", "a/b", "--k", 0), "k must be"),
        (("figures", "--out", "a", "--runs", 10**6), "runs must be"),
    ],
)
def test_a_refusal_comes_before_the_work_and_leaves_nothing(command, arguments, cause):
    Path("good.csv").write_text("good")
    assert cause in command(*arguments, *FOR_EVER).refusal
    assert files() == ["good.csv"]
    assert Path("good.csv").read_text() == "good"


@pytest.mark.parametrize(
    ("failure", "status"), [(KeyboardInterrupt(), 130), (OSError(28, "No space left"), 2)]
)
def test_a_write_that_fails_halfway_keeps_the_old_file(command, monkeypatch, failure, status):
    def write_half(path, content):
        path.write_text("half")
        raise failure

    Path("run.html").write_text("good")
    monkeypatch.setattr(Path, "write_bytes", write_half)
    outcome = command("export", "--out", "run.html", "--samples", 20)
    assert outcome.status == status
    assert files() == ["run.html"]
    assert Path("run.html").read_text() == "good"
    if isinstance(failure, OSError):
        assert outcome.refusal.endswith(f"write {Path('run.html').resolve()}: No space left")


def test_a_file_that_another_program_holds_open_is_named(command, monkeypatch):
    def refuse(path, target):
        raise PermissionError(13, "Access is denied", str(path), None, str(target))

    monkeypatch.setattr(Path, "replace", refuse)
    refusal = command("export", "--out", "run.html", "--samples", 20).refusal
    assert refusal.endswith(f"write {Path('run.html').resolve()}: Access is denied")


def test_no_folder_is_made_private_since_on_windows_its_files_would_stay_so(tmp_path, monkeypatch):
    modes, mkdir = [], os.mkdir
    monkeypatch.setattr(os, "mkdir", lambda path, mode: (modes.append(mode), mkdir(path, mode)))
    with staging(tmp_path / "new"):
        pass
    assert set(modes) == {0o777} and (tmp_path / "new").is_dir()


@pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals")
def test_a_command_that_is_terminated_leaves_no_hidden_folder(tmp_path):
    line = [sys.executable, "-m", "hebb_lab.cli", "export", "--backend", "numpy"]
    line += ["--out", tmp_path / "new" / "run.html", *map(str, FOR_EVER)]
    with subprocess.Popen(line, stderr=subprocess.PIPE) as process:
        try:
            eventually(lambda: list(tmp_path.glob("new/.hebb-lab-*")))
        finally:
            process.terminate()
        assert (process.communicate(timeout=60)[1], process.returncode) == (b"", 143)
    assert not list(tmp_path.iterdir())
