from itertools import product
from random import Random
from urllib.parse import parse_qsl

import pytest

from hebb_core import Settings, simulate
from hebb_lab.lessons import FOLDER_VARIABLE, built_in_lessons, load_lessons
from hebb_lab.lessons.attempt import Phase, Place
from hebb_lab.lessons.sliders import task_ranges
from hebb_lab.pages.lessons import LessonsPage
from hebb_lab.visit.links import read_link
from hebb_lab.visit.run import Run
from hebb_lab.visit.state import Cue, Visit
from tests.lab.headless import Headless
from tests.lab.lessons.example import write_example
from tests.lab.lessons.polls import poll
from tests.lab.lessons.student import Student

DROPOUT = "lesson=dropout&step=2"
MOVED = "The settings have moved"


def test_a_bare_link_sets_the_step_up():
    student = Student(DROPOUT)
    assert (student.visit.view, student.visit.run) == ("lessons", Run(Settings(gamma=0)))
    assert student.visit.cue == Cue(10_000, play=False)
    layout = student.page.layout()
    assert layout.spotlight == "norms"
    assert layout.companions == (Run(Settings(gamma=0)), Run(Settings(gamma=1)))
    assert Student(f"{DROPOUT}&at=50").visit.cue == Cue(50, play=False)


def test_reloading_keeps_the_step_and_the_students_settings():
    student = Student(DROPOUT)
    student.visit.set("k", 7, 0)
    again = Student(student.query)
    assert (again.visit.run, again.query) == (student.visit.run, student.query)
    assert "assumes k = 10" in again.text
    assert MOVED not in again.do("restore").text
    assert again.visit.settings == Settings(gamma=0)


@pytest.mark.parametrize(
    ("query", "named", "kept"),
    [
        ("lesson=<b>", "'<b>'", {}),
        ("lesson=oja&phase=x", "predict, try, explain", {"lesson": "oja", "step": "1"}),
        ("step=2", "names no lesson", {}),
        ("lesson=oja&step=9", "1 to 3, not '9'", {"lesson": "oja", "step": "1"}),
    ],
)
def test_a_bad_lesson_or_step_is_named_and_left_out(query, named, kept):
    student = Student(query)
    (notice,) = student.visit.notices
    assert named in notice
    assert student.visit.extras == kept


def test_nothing_left_from_another_tab_spoils_a_step():
    student = Student("view=lessons&data=digits&midrun=1&pin.gamma=2&k=3").do("go", "dropout/2")
    visit = student.visit
    assert (visit.run, visit.pinned, visit.midrun) == (Run(Settings(gamma=0)), None, False)


def test_a_table_or_the_midrun_switch_is_pointed_out():
    text = Student(f"{DROPOUT}&gamma=0&alpha=1&data=digits&midrun=1").text
    assert "assumes Gaussian input; “Change it in mid-run” off." in text


def test_only_the_slider_that_was_asked_for_moves_without_a_warning():
    student = Student(DROPOUT).do("choose", "0")
    student.visit.set("gamma", 0.4, 0)
    student.visit.set("beta", 3, 0)  # this network ignores it
    assert MOVED not in student.text
    student.visit.set("alpha", 2, 0)
    assert "assumes α = 1." in student.text
    student.do("explain").visit.set("gamma", 0.4, 0)
    assert "assumes γ = 1." in student.text


def test_show_me_plays_a_run_that_is_waiting_unless_motion_is_unwanted():
    student = Student("lesson=oja").do("choose", "0")
    assert student.do("show", "play").visit.cue == Cue(0, play=True)
    assert student.do("show", "end").visit.cue == Cue(10_000, play=False)


def test_a_result_can_be_an_earlier_moment_than_the_runs_end():
    student = Student("lesson=dropout&step=6&phase=try")
    assert student.do("show", "play").visit.cue == Cue(700, play=False)
    assert student.do("explain").visit.cue == Cue(700, play=False)


def test_no_step_gives_its_answer_away_and_each_ends_on_the_run_that_it_explains():
    student = Student("view=lessons")
    for lesson in built_in_lessons():
        for number, step in enumerate(lesson.steps, start=1):
            secrets = [step.result.text, *(choice.feedback for choice in step.choices)]
            student.do("go", f"{lesson.name}/{number}").do("explain")
            before = student.page.layout().html + student.do("choose", "1").page.layout().html
            assert not any(secret in before for secret in secrets)
            after = student.do("choose", "0").do("explain").page.layout().html
            assert all(secret in after for secret in secrets)
            assert (student.visit.run, student.visit.playhead) == (step.result.run, step.result.at)
    assert "lesson=" not in student.do("list").query


@pytest.mark.slow
def test_leaving_any_step_in_any_phase_leaves_a_whole_run():
    lab = Headless("view=lessons", plays=False)
    for lesson in built_in_lessons():
        for number, phase in product(range(len(lesson.steps)), Phase):
            lab.do("view", "lessons").do("lesson-go", f"{lesson.name}/{number + 1}/{phase}")
            assert lab.do("view", "live").visit.settings.samples >= 3000


def test_redo_starts_a_step_afresh():
    student = Student("lesson=oja").do("choose", "0").do("explain")
    assert student.do("again").text == Student("lesson=oja").text


@pytest.mark.parametrize("seed", range(5))
def test_after_any_actions_the_link_alone_gives_the_same_page(seed):
    random, student = Random(seed), Student(DROPOUT)
    keys = [f"{each.name}/{len(each.steps)}" for each in built_in_lessons()]
    for _ in range(30):
        action = random.choice(["go", "choose", "show", "explain", "again", "restore", "list", ""])
        where = random.choice(keys) + random.choice(["", "/try", "/explain"])
        student.do(action, where) if action else student.visit.set("k", random.randint(1, 9), 0)
        other = Student(student.query)
        assert (other.text, other.query) == (student.text, student.query)
        assert (other.visit.run, other.visit.notices) == (student.visit.run, [])


@pytest.mark.parametrize("query", ["lesson=pca&step=1", "lesson=oja&phase=explain"])
@pytest.mark.parametrize("at", [0, 500, 10_000])
def test_a_copied_link_opens_at_its_sample(query, at):
    copied = f"{Student(query).query}&at={at}"
    visit = Visit(*read_link(dict(parse_qsl(copied)), {"lessons": LessonsPage.keys}))
    visit.playhead = 0  # as the browser's first message says, before the page is made
    LessonsPage(visit)
    assert visit.cue == Cue(at, play=False)


def test_a_step_leads_into_one_sample_and_back_to_its_explanation(tmp_path, monkeypatch):
    inside = '[step.inside]\ntext = "Look closely."\nsample = 20\n\n[step.result]'
    monkeypatch.setenv(FOLDER_VARIABLE, str(write_example(tmp_path, "[step.result]", inside)))
    lab = Headless("lesson=few-neurons&phase=explain")
    before = lab.state["query"], lab.state["html"]
    assert 'data-act="lesson-inside"' in lab.state["html"]
    assert "Look closely." in lab.do("lesson-inside").state["html"]
    lab.do("back-to-lesson")
    assert (lab.state["query"], lab.state["html"]) == before


def edition(folder, old="", new=""):
    folder.mkdir()
    (lesson,) = load_lessons(write_example(folder, old, new))
    return Place(lesson, 1).edition


@pytest.mark.parametrize(
    ("old", "new", "kept"),
    [
        ('question = "', 'question = "Now: ', False),
        ("k = 3", "k = 4", False),
        ('[[step.choice]]\ntext = "', '[[step.choice]]\ntext = "Not ', False),
        ("[[step.choice]]", "[[step.choice]]\nright = true", False),
        ('feedback = "', 'feedback = "Well. ', True),
        ("Too few neurons", "Another title", True),
    ],
)
def test_answers_outlast_only_edits_that_leave_the_question_the_same(tmp_path, old, new, kept):
    assert (edition(tmp_path / "old") == edition(tmp_path / "new", old, new)) == kept


def test_an_edited_step_keeps_the_edition_that_it_names(tmp_path):
    kept = edition(tmp_path / "old")
    assert (
        edition(tmp_path / "new", 'question = "', f'edition = "{kept}"\nquestion = "So: ') == kept
    )
    with pytest.raises(ValueError, match=r"line 18 .*12 characters.*not '2'"):
        edition(tmp_path / "bad", 'question = "', 'edition = "2"\nquestion = "')


def test_a_lecturers_lesson_is_listed_as_text_and_its_false_claim_is_flagged(tmp_path, monkeypatch):
    write_example(tmp_path, "active = 2", "active = 3")
    write_example(tmp_path, "Too few neurons", "<i>Mine</i>", "mine.toml")
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path))
    assert "&lt;i&gt;Mine" in Student("view=lessons").page.layout().html
    student = Student("lesson=few-neurons").do("choose", "0").do("explain")
    student.visit.trace = simulate(student.visit.settings)
    assert "expects active = 3, but it is 2." in student.text


def test_a_spoilt_folder_leaves_the_built_in_lessons(tmp_path, monkeypatch):
    monkeypatch.setenv(FOLDER_VARIABLE, str(write_example(tmp_path, "k = 3", "k = 0")))
    student = Student("lesson=oja")
    assert "few-neurons.toml, line 12" in student.visit.notices[0]
    assert "Hebb's rule" in student.text


@pytest.mark.parametrize("action", ["choose", "show", "explain", "again", "restore"])
def test_a_press_that_arrives_after_its_step_was_left_does_nothing(action):
    for phase in ("predict", "try", "explain"):
        student = Student(f"{DROPOUT}&phase={phase}&k=7")
        before = student.query
        assert student.do(action, "0@dropout/1").query == before
        once = student.do(action, "0@dropout/2").query
        assert student.do(action, "0@dropout/2").query == once


def test_a_task_with_a_timed_change_has_a_button_and_allows_the_midrun_switch(
    tmp_path, monkeypatch
):
    write_example(tmp_path, "{ k = 2 }", '{ changes = "5000:gamma=1" }')
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path))
    student = Student("lesson=few-neurons&phase=try")
    assert "Apply: γ = 1 at 5,000" in student.text
    by_button = student.do("change", "make").visit.settings
    assert "Were you right?" in student.text
    assert "Were you right?" not in student.do("change", "undo").text

    student.visit.midrun = True
    assert MOVED not in student.text
    student.visit.set("gamma", 1, 5000)
    assert student.visit.settings == by_button
    assert MOVED not in student.text


def test_every_task_takes_at_least_a_third_of_its_slider():
    for lesson in built_in_lessons():
        for step in lesson.steps:
            for key, ends in task_ranges(step).items():
                name, _, index = key.partition("#")
                values = [getattr(each.settings, name) for each in (step.setup, step.result)]
                if ends is not None:
                    low, high = (
                        sorted(each[int(index)] for each in values) if index else sorted(values)
                    )
                    assert ends[0] <= low < high <= ends[1]
                    assert 3.001 * (high - low) >= ends[1] - ends[0]


def test_the_room_learns_the_answer_only_with_the_explanation():
    lab = Headless(DROPOUT)
    asked = poll(lab)
    assert (asked["choices"][2], asked["right"]) == ("Six will stop responding", None)
    assert poll(lab.do("lesson-choose", "0").do("lesson-show", "end")) == asked
    assert poll(lab.do("lesson-explain")) == asked | {"right": [2]}
