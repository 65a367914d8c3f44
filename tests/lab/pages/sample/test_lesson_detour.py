"""From a lesson into One sample, and back."""

from html import unescape
from urllib.parse import parse_qsl

import pytest

from hebb_core import Settings
from hebb_core.network_kinds import KINDS
from hebb_lab.lessons import built_in_lessons
from hebb_lab.pages.sample.lesson_detour import enter
from tests.lab.headless import Headless

LEADS = [
    pytest.param(lesson.name, number, step, id=f"{lesson.name}-{number}")
    for lesson in built_in_lessons()
    for number, step in enumerate(lesson.steps, start=1)
    if step.inside
]


@pytest.mark.parametrize(("name", "number", "step"), LEADS)
def test_a_step_opens_its_sample_and_a_copied_link_leads_back(name, number, step):
    lab = Headless("view=sample&synapse=x9-y9")
    lab.do("view", value="live")
    enter(lab.dashboard.visit, name, number)
    lab.do("hello")
    link = dict(parse_qsl(lab.state["query"]))
    assert (link["sample"], link["synapse"]) == (str(step.inside.sample), step.inside.synapse)

    copy = Headless(lab.state["query"])
    assert step.inside.text in copy.state["html"]
    assert "have moved" not in copy.state["html"]
    assert "have moved" in copy.do("set", setting="seed", value="1").state["html"]
    visit = copy.do("back-to-lesson").dashboard.visit
    assert (visit.view, visit.run, visit.notices) == ("lessons", step.result.run, [])
    assert step.title in unescape(copy.state["html"])
    assert "Back to the lesson" not in copy.do("view", value="sample").state["html"]


def test_a_link_from_a_step_that_leads_nowhere_says_so():
    lab = Headless("view=sample&from=oja/1")
    assert "no step called 'oja/1'" in lab.state["notices"][0]
    assert "Back to the lesson" not in lab.state["html"]
    assert lab.dashboard.visit.settings == Settings()


@pytest.mark.parametrize("network", KINDS)
def test_every_term_of_the_objective_has_its_words(network):
    html = unescape(Headless(f"view=sample&network={network}&rho=1").state["html"])
    for term in KINDS[network].terms.values():
        assert f"<small>{term.title}</small>" in html
        assert f"</b> {term.meaning}" in html
