"""The first lesson, whose steps are done with the handles of the sandbox's plane."""

import re

import pytest

from hebb_core import Change, Settings
from hebb_lab.lessons import built_in_lessons
from hebb_lab.lessons.checks import read_check
from hebb_lab.site.stops import settings_of
from hebb_lab.visit import play
from hebb_lab.visit.editing import in_force
from tests.lab.headless import Headless
from tests.lab.lessons.claims import failures

START = built_in_lessons()[0]
DRAGS = {number: step for number, step in enumerate(START.steps, start=1) if step.handles}
TRIED, MOVED = "Were you right?", "The settings have moved"


def texts_in_order():
    for step in START.steps:
        yield from (step.setup.text, step.question, *(each.text for each in step.choices))
        yield from (step.task, *(each.feedback for each in step.choices), step.result.text)


def test_it_leads_from_the_sandbox_to_the_papers_run():
    assert START.name == "start"
    assert START.steps[0].setup.settings.replace(samples=play.START.samples) == play.START
    assert [step.handles for step in DRAGS.values()] == [("second",), ("second",), ("alpha",)]
    assert START.steps[-1].result.settings == Settings()


def test_it_has_no_equation_and_shows_each_word_before_it_uses_it():
    whole = " ".join(texts_in_order()).lower()
    assert not re.search(r"=|<code>|[γλβ]|varian|component|synap|weight|dimension|vector", whole)
    for word in ("sample", "cloud", "axis", "neuron", "circle", "eigenvalue", "threshold"):
        assert whole[: whole.index(word)].endswith("<strong>"), word


@pytest.mark.slow
@pytest.mark.parametrize("number", DRAGS)
def test_the_rule_holds_wherever_a_handle_stops_well_clear_of_the_other_side(number):
    for settings in settings_of(DRAGS[number]):
        end = in_force(settings, settings.samples)
        if all(max(each / end.alpha, end.alpha / each) >= 1.5 for each in end.eigenvalues):
            rule = read_check(f"active = {sum(each > end.alpha for each in end.eigenvalues)}")
            assert not failures(settings, settings.samples, [rule]), settings


def test_any_drag_to_the_right_side_of_the_circle_does_the_task():
    lab = Headless("lesson=start&step=2&phase=try", plays=False)

    def drag(value, at):
        return lab.do("set", value, setting="eigenvalues", index=1, at=at).state["html"]

    assert TRIED not in lab.state["html"] + drag("1.4", 1700)
    assert TRIED in drag("0.5", 2900)
    assert lab.visit.settings.changes[-1] == Change(2900, "eigenvalues", (7, 0.5))
    assert lab.visit.settings.samples > 3000
    assert MOVED not in lab.state["html"] and "Apply" not in lab.state["html"]
    assert MOVED in lab.do("set", "pca", setting="network", at=3000).state["html"]


def test_leaving_the_plane_gives_the_other_tabs_the_papers_run():
    lab = Headless("lesson=start&step=2&phase=explain", plays=False)
    assert lab.do("view", "sandbox").do("view", "live").visit.settings == Settings()
