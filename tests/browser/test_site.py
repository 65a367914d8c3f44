"""A small static site, built by the real command and used with no server of ours running."""

import os
import shutil

import numpy as np
import pytest

from hebb_core import Settings, simulate
from hebb_lab.cli import main
from hebb_lab.lessons import FOLDER_VARIABLE, all_lessons
from hebb_lab.site import plan
from hebb_lab.site.recorder import Route
from tests.browser.driver import PHONE
from tests.browser.hosting import QuietHandler, hosting
from tests.browser.test_homework import hand_in
from tests.browser.test_lessons import do_the_first_lesson
from tests.lab.lessons.example import write_example

ALPHA, GAMMA, K = "Threshold α", "Decorrelation γ", "Principal neurons k"


def small_course():
    lessons = {lesson.name: lesson for lesson in all_lessons()}
    return [
        [Route(f"alpha=4.4&x=k:9:10&y=l:9:10&time={time}") for time in (0, 9)],
        *plan.live(["adaptive", "pca"], alphas=[1, 4.4], gammas=[1, 0], alone=[{"k": 5}]),
        [Route("data=digits")],
        *plan.lessons([lessons["start"], lessons["few-neurons"]]),
        *(batch for number in range(1, 5) for batch in plan.step(lessons["dropout"], number)),
        *plan.step(lessons["locality"], 2),
    ]


@pytest.fixture(scope="module")
def site(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("host") / "my course" / "hebb"
    added = write_example(tmp_path_factory.mktemp("lessons"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(plan, "whole_course", small_course)
        patch.setitem(os.environ, FOLDER_VARIABLE, "")  # so that it is put back
        assert main(["site", "--out", str(folder), "--lessons", str(added)]) == 0
    return folder


@pytest.fixture
def visit(new_lab, site):
    """Opens the site from disk."""
    page = (site / "index.html").as_uri()
    return lambda query="", **options: new_lab(**options).open(f"{page}?{query}")


def reopen(lab, query):
    """Quicker than a new visitor."""
    return lab.open(f"{lab.page.url.split('?')[0]}?{query}")


def assert_shows(lab, **values):
    """Both the controls and the plots, at the run's end."""
    settings = Settings(**values)
    for label, value in ((ALPHA, settings.alpha), (GAMMA, settings.gamma), (K, settings.k)):
        assert float(lab.box(label).input_value()) == value
        assert float(lab.page.get_by_role("slider", name=label, exact=True).input_value()) == value
    norms = simulate(settings).weight_norms[-1]
    np.testing.assert_allclose(lab.column("norms", "neurons", "norm"), norms, atol=1e-3)


def test_on_a_phone_a_student_does_the_dropout_lesson_reloads_and_hands_in(visit, tmp_path):
    lab = visit(viewport=PHONE, has_touch=True, reduced_motion="reduce").click("Lessons")
    lab.page.locator("[data-lesson=dropout]").tap()
    lab.settle().click("All ten").click("Show me")
    assert "✓ Right" in lab.click("Explain").text("#lesson")
    lab.click("Next").click("All ten will get weaker")
    before = lab.column("norms", "neurons", "norm")
    after = lab.slide(f"{GAMMA}, in this step", 1).column("norms", "neurons", "norm")
    assert (sum(norm < 0.5 for norm in before), sum(norm < 0.5 for norm in after)) == (0, 6)
    assert "The answer: Six will stop responding" in lab.click("Explain").text("#lesson")
    lab.page.get_by_label("Why, in your own words?").fill("Four signals, four jobs.")
    assert lab.query["phase"] == "explain"
    lab.page.reload()
    assert "You said: All ten will get weaker" in lab.settle().text("#lesson")
    assert not lab.overflows_sideways()
    lab.click("Next").click("Four").slide(f"{K}, in this step", 20).click("Explain")
    lab.click("Next").click("Five").click("Add an eigenvalue, in this step").click("Explain")
    assert lab.query["eigenvalues"] == "7,6,5,4,3"
    lab.click("All lessons").page.get_by_text("Hand in your answers").click()
    rows = hand_in(lab, "A student", tmp_path)
    assert [row["result"] for row in rows] == ["right", "wrong", "right", "right"]
    assert rows[1]["explanation"] == "Four signals, four jobs."


def test_the_first_lesson_stands_in_for_the_sandbox_and_its_handles_snap(visit):
    lab = visit("at=0")
    assert not lab.page.get_by_role("button", name="Sandbox", exact=True).count()
    do_the_first_lesson(lab)
    assert "in place of the sandbox" in reopen(lab, "view=sandbox").text("#notices")
    assert lab.click("Live").query == {"v": "1", "network": "adaptive"}
    assert not lab.page.locator("#notices").is_visible()
    # Of Live's handles, this site has stops only for α.
    assert "α" in lab.page.locator(".handle:visible").get_attribute("title")


def test_sliders_snap_and_those_that_cannot_move_say_why(visit):
    lab = visit("at=10000").slide(ALPHA, 6)
    assert_shows(lab, alpha=4.4)
    assert lab.box(K).is_disabled()
    assert lab.text("#k-help") == "Not computed for α = 4.4."
    lab.page.get_by_role("slider", name=GAMMA).press("ArrowLeft")
    assert_shows(lab.settle(), alpha=4.4, gamma=0)
    lab.page.get_by_role("radio", name="PCA", exact=True).check()
    assert_shows(lab.settle(), network="pca", alpha=4.4, gamma=0)
    assert_shows(lab.click("Paper's settings").type(K, "6"), network="pca", k=5)
    assert "The nearest is 5" in lab.text("[data-setting=k] .refusal")
    assert_shows(lab.type(K, "many"), network="pca", k=5)
    assert "not among them" in lab.click("Run longer").text("#notices")


def test_a_link_that_was_not_computed_opens_the_nearest_run_and_says_so(visit):
    lab = visit("alpha=4.50&gamma=0.0&seed=<b>7&utm_source=mail&at=10000")
    assert_shows(lab, alpha=4.4, gamma=0)
    assert "asks for α = 4.5 and seed = <b>7." in lab.text("#notices")
    assert lab.query == {"v": "1", "network": "adaptive", "alpha": "4.4", "gamma": "0"}


def test_the_map_moves_in_time_and_a_run_fast_forwards(visit):
    lab = visit("view=map")
    now = lab.column("map", "cells", "count")
    lab.page.locator("[data-act=time]").fill("8")
    assert lab.settle().query["time"] == "9"
    assert lab.column("map", "cells", "count") != now
    x, y = lab.ask(
        "((view) => [view.frame.x_scale.compute(0.75), view.frame.y_scale.compute(0.75)])"
        "(screen.board.cards.get('map').view)"
    )
    lab.card("map").locator(".plot").click(position={"x": x, "y": y})
    lab.until("app.dataset.view === 'live'")
    assert (lab.settle().query["alpha"], float(lab.query["forecast"])) == ("4.4", 1e30)
    lab.page.go_back()
    lab.until("app.dataset.view === 'map'")

    reopen(lab, "alpha=4.4&at=10000")
    assert "Still learning" in lab.headline
    lab.click("Fast-forward until it has settled").page.get_by_role(
        "slider", name="Timeline"
    ).press("End")
    assert "3 of 10 neurons active" in lab.headline


def test_a_lesson_leads_into_one_sample_and_back(visit):
    lab = visit("lesson=locality&step=2&phase=explain").click("Look inside one sample")
    first, working = int(lab.query["sample"]), lab.text(".sum table")
    assert lab.page.locator("#sample-circuit canvas").is_visible()
    lab.page.get_by_label("Synapse from", exact=True).select_option("x2")
    assert lab.settle().text(".sum table") != working
    query = lab.click("Next sample").query
    assert (int(query["sample"]), query["synapse"]) == (first + 1, "x2-y1")
    assert lab.click("Back to the lesson").query["phase"] == "explain"


def test_live_from_inside_a_lesson_keeps_its_gaussian_input(visit):
    lab = visit("lesson=few-neurons&step=1&phase=try").click("Live")
    assert "data" not in lab.query and "You had" in lab.text("#notices")
    assert "data" not in reopen(lab, "eigenvalues=9,5,2&n=8&noise=0.1").query
    assert reopen(lab, "data=digits&k=7").query["data"] == "digits"


def test_a_host_that_declares_its_scripts_to_be_utf_8_serves_the_site(new_lab, site, monkeypatch):
    types = {".js": "application/javascript; charset=utf-8"}  # as GitHub Pages does
    monkeypatch.setattr(QuietHandler, "extensions_map", types)
    with hosting(site) as url:
        assert_shows(new_lab().open(f"{url}?alpha=4.4&at=10000"), alpha=4.4)


def test_a_file_that_fails_to_load_leaves_the_run_and_its_controls_as_they_were(
    new_lab, site, tmp_path
):
    copy = shutil.copytree(site, tmp_path / "copy")
    lab = new_lab().open(f"{(copy / 'index.html').as_uri()}?at=10000")
    (copy / "parts").rename(copy / "away")
    assert "did not load" in lab.slide(ALPHA, 4.4).text("#notices")
    assert_shows(lab)
    (copy / "away").rename(copy / "parts")
    assert_shows(lab.slide(ALPHA, 4.4), alpha=4.4)
    lab.problems[:] = [each for each in lab.problems if "ERR_FILE_NOT_FOUND" not in each]


def test_a_teacher_s_lesson_works_under_a_path_in_a_frame_that_has_no_storage(new_lab, site):
    root = site.parents[1]
    (root / "course.html").write_text(
        '<link rel="icon" href="data:,"><iframe width="1000" height="700" sandbox="allow-scripts"'
        ' src="my%20course/hebb/?lesson=few-neurons"></iframe>'
    )
    with hosting(root) as url:
        lab = new_lab()
        lab.page.goto(f"{url}course.html")
        lab.page = lab.page.frames[1]
        lab.settle().click("The weakest").slide(f"{K}, in this step", 2).click("Explain")
        assert "The two neurons keep the 9 and the 5." in lab.text("#lesson")
        assert len(lab.column("spectrum", "ranks", "learned")) >= 2
        assert lab.box(K).input_value() == "2"
