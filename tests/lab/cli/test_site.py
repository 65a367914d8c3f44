import pytest

from hebb_lab.site import build, plan
from hebb_lab.site.recorder import Route
from tests.lab.lessons.example import write_example

OLD, NEW, SHARED = (f"{digit * 16}.js" for digit in "012")


def write_parts(folder, *names):
    (folder / "parts").mkdir(parents=True)
    for name in names:
        (folder / "parts" / name).write_text(name)
    (folder / "index.html").write_text(f'<meta name="hebb-lab-site" content="1">{names}')


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.fixture
def old_site(tmp_path, monkeypatch):
    """The command will record nothing, and write two parts in its place."""
    monkeypatch.setattr(plan, "whole_course", list)
    monkeypatch.setattr(build, "write_site", lambda folder, *_: write_parts(folder, NEW, SHARED))
    write_parts(tmp_path / "site", OLD, SHARED)
    return tmp_path / "site"


def test_a_new_site_replaces_an_old_one_and_leaves_none_of_its_parts(command, old_site):
    (old_site / ".DS_Store").write_text("")
    write_parts(old_site / ".hebb-lab-killed", OLD)
    assert command("site", "--out", "site").status == 0
    assert set(contents(old_site)) == {".DS_Store", "index.html", f"parts/{NEW}", f"parts/{SHARED}"}
    assert NEW in (old_site / "index.html").read_text()


@pytest.mark.parametrize("name", ["notes.txt", "index.html", "parts/mine.js", ".git/config"])
def test_a_folder_that_holds_something_else_is_refused_and_left_alone(command, old_site, name):
    (old_site / name).parent.mkdir(exist_ok=True)
    (old_site / name).write_text("mine")
    before = contents(old_site)
    refusal = command("site", "--out", "site").refusal.replace("\\", "/")
    assert f"holds {name.removesuffix('/config')}, which is no part of a site" in refusal
    assert contents(old_site) == before


def test_an_interrupted_build_leaves_the_old_site_whole(command, old_site, monkeypatch):
    def interrupted(folder, *_):
        write_parts(folder, NEW)
        raise KeyboardInterrupt

    monkeypatch.setattr(build, "write_site", interrupted)
    before = contents(old_site)
    assert command("site", "--out", "site").status == 130
    assert contents(old_site) == before


def test_a_mistake_in_a_lesson_is_named_before_anything_is_written(command, tmp_path):
    write_example(tmp_path, "k = 2", "k = 200")
    assert "few-neurons.toml" in command("site", "--out", "site", "--lessons", ".").refusal
    assert not (tmp_path / "site").exists()


def test_a_page_that_complains_stops_the_build():
    with pytest.raises(ValueError, match=r"cannot be recorded: .*gamma"):
        list(build.record(Route("view=lessons&gamma=-1")))


def test_a_log_gets_the_progress_in_tenths(command, old_site, monkeypatch):
    def slowly(folder, _, progress):
        for hundredths in range(35):
            progress(hundredths / 100)
        write_parts(folder, NEW)

    monkeypatch.setattr(build, "write_site", slowly)
    assert command("site", "--out", "site").err.split() == ["10%", "20%", "30%"]
