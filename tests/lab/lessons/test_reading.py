import re
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hebb_core import Settings
from hebb_lab.lessons import FOLDER_VARIABLE, all_lessons, built_in_lessons, load_lessons
from hebb_lab.lessons.measures import MEASURES
from hebb_lab.tables import built_in
from hebb_lab.views import VIEWS
from tests.lab.lessons.claims import failures
from tests.lab.lessons.example import EXAMPLE, MANUAL, write_example


def test_the_manuals_example_loads_and_is_true(tmp_path):
    (lesson,) = load_lessons(write_example(tmp_path))
    (step,) = lesson.steps
    assert lesson.name == "few-neurons"
    assert step.result.settings == Settings(network="pca", eigenvalues=(9, 5, 2), k=2, gamma=0)
    assert (step.setup.at, step.asked) == (10_000, ("k",))
    for situation in (step.setup, step.result):
        assert not failures(situation.settings, situation.at, situation.checks)


def test_the_manual_matches_the_program(tmp_path):
    for name in MEASURES:
        assert f"`{name}`" in MANUAL
    for lesson in built_in_lessons():
        assert f"| `{lesson.name}` | {lesson.title} |" in MANUAL
    plots = MANUAL.split("### Plots")[1].split("###")[0]
    assert set(re.findall(r"`(\w+)`", plots)) <= VIEWS.keys()
    with pytest.raises(ValueError, match="gama") as refusal:
        load_lessons(write_example(tmp_path, "gamma = 0", "gama = 0"))
    assert str(refusal.value).partition(".toml")[2] in MANUAL


@pytest.mark.parametrize(
    ("old", "new", "line", "reason"),
    [
        ("version = 1", "version = 2", 1, "version = 1"),
        ("version = 1", "", 1, "version = 1"),
        ('"Too few neurons"', "Too few neurons", 2, "Invalid value"),
        ('"Too few neurons"', "3", 2, "text in quotes"),
        ('"pca"', '"ica"', 6, "one of pca"),
        ("[9, 5, 2]", "[9, 50]", 7, "0 to 20"),
        ("[9, 5, 2]", "[9, 5, 2]\nn = 2", 5, "do not fit"),
        ("[9, 5, 2]", "[9]\nchanges = [1]", 8, "in quotes"),
        ('"circuit"', '"circus"', 11, "'circus' is not a plot"),
        ('"circuit"', '"spectrum"', 11, "twice"),
        ("k = 3", "k = 300", 12, "1 to 32"),
        ("k = 3", "k = true", 12, "whole number"),
        ('at = "end"', "at = 20000", 13, "0 to 10,000"),
        ('text = """', 'txt = """', 14, "did you mean text"),
        ("eigenvalues = 9, 5, 2 ±", "eigenvalue = 9 ±", 17, "not a measure"),
        ('question = "Which component will be lost?"', "", 9, "question.*missing"),
        ("right = true", "", 20, "no choice has right"),
        ("right = true", 'right = "yes"', 27, "true or false"),
        ('feedback = "It is the cheapest to lose."', "", 24, "choice 2 feedback.*missing"),
        ('"Drag **k** from 3 to 2."', '" "', 30, "empty"),
        ("active = 2", "active is 2", 35, "write a check as"),
        ("active = 2", "at 99999: active = 2", 35, "ends at sample 10,000"),
        ("version = 1", 'version = 1\ndata = "faces"', 2, "one of gaussian, digits"),
        ("[step.try]", '[step.inside]\ntext = "a"\nsample = 0\n[step.try]', 31, "1 to 10,000"),
        ("[step.try]", '[step.inside]\ntext = "a"\nsynapse = "x1"\n[step.try]', 31, "x5-y2"),
    ],
)
def test_a_mistake_names_the_file_the_line_and_the_cause(tmp_path, old, new, line, reason):
    with pytest.raises(ValueError, match=reason) as refusal:
        load_lessons(write_example(tmp_path, old, new))
    assert re.search(rf"few-neurons\.toml.*line {line}\b", str(refusal.value))


@pytest.mark.slow
def test_any_damaged_file_is_read_or_refused_by_name(tmp_path):
    lines = EXAMPLE.splitlines()
    values = ["[]", "[[1]]", "{}", "{ k = [] }", "nan", "-1", "1e999", '""', "2020-01-01", "[{}]"]

    @settings(derandomize=True, deadline=None, max_examples=200)
    @given(st.integers(0, len(lines) - 1), st.sampled_from([None, *values]))
    def check(index, value):
        line = "" if value is None else f"{lines[index].split('=')[0].strip('[]')} = {value}"
        damaged = [*lines[:index], line, *lines[index + 1 :]]
        (tmp_path / "damaged.toml").write_text("\n".join(damaged), encoding="utf-8")
        try:
            assert load_lessons(tmp_path)[0].steps
        except ValueError as error:
            assert "damaged.toml" in str(error)

    check()


def test_a_file_from_notepad_reads_the_same_and_another_encoding_is_named(tmp_path):
    path = tmp_path / "few-neurons.toml"
    plain = load_lessons(write_example(tmp_path))
    path.write_bytes(EXAMPLE.replace("\n", "\r\n").encode("utf-8-sig"))
    assert load_lessons(tmp_path) == plain
    path.write_bytes(EXAMPLE.encode("cp1252"))
    with pytest.raises(ValueError, match="line 17: save the file as UTF-8"):
        load_lessons(tmp_path)


def test_a_step_on_data_starts_from_the_threshold_that_the_data_proposes(tmp_path):
    (lesson,) = load_lessons(write_example(tmp_path, 'at = "end"', 'data = "digits"'))
    digits = built_in("digits")
    for situation in (lesson.steps[0].setup, lesson.steps[0].result):
        assert situation.run.table is digits
        assert situation.settings.alpha == digits.alpha != Settings.alpha


def test_a_lecturers_lesson_keeps_a_name_that_a_later_built_in_one_took(tmp_path, monkeypatch):
    monkeypatch.setenv(FOLDER_VARIABLE, str(write_example(tmp_path, name="locality.toml")))
    assert "locality" in [lesson.name for lesson in built_in_lessons()]
    assert [each.title for each in all_lessons() if each.name == "locality"] == ["Too few neurons"]


def test_lessons_come_in_the_order_of_their_numbers(tmp_path):
    for name in ("10-last.toml", "9-first.toml", "._9-first.toml", "notes.txt"):
        write_example(tmp_path, name=name)
    assert [lesson.name for lesson in load_lessons(tmp_path)] == ["first", "last"]


@pytest.mark.parametrize(
    ("name", "padding", "reason"),
    [
        ("notes.txt", 0, "no lessons here"),
        ("01-oja.toml", 0, "another lesson is called oja"),
        ("a&b.toml", 0, "name the file with"),
        ("long.toml", 50_000, "at most 50,000 bytes"),
    ],
)
def test_an_unusable_folder_is_refused(tmp_path, name, padding, reason):
    with pytest.raises(ValueError, match=reason):
        load_lessons(write_example(tmp_path, "", "#" * padding + "\n", name))
    with pytest.raises(ValueError, match="cannot read lessons here"):
        load_lessons(tmp_path / "absent")


def test_html_links_and_images_stay_text(tmp_path):
    typed = "**one** <img src=x> ![a](b.png) [c](d) <http://e>"
    (lesson,) = load_lessons(write_example(tmp_path, "**one**", typed))
    assert re.findall(r"<(\w+)", lesson.steps[0].setup.text) == ["p", "strong"]
    assert "<img src=x> ![a](b.png) [c](d)" in lesson.steps[0].setup.text.unescape()


@pytest.mark.slow
def test_lessons_load_without_panel():
    code = "import sys, hebb_lab.lessons as l; l.all_lessons(); sys.exit('panel' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
