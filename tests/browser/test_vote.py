"""A lecture: a projector, and phones that are browsers of their own."""

import csv
import io
import os
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from hebb_core import Settings, State, simulate
from tests.benchmarks.hall import Lecturer
from tests.browser.driver import PHONE
from tests.browser.serving import free_port
from tests.browser.test_access import AXE
from tests.browser.test_scaling import nginx

MARKUP = '=<img src=x onerror="throw 1">'


class Student:
    def __init__(self, new_lab, url):
        self.lab = new_lab(viewport=PHONE, has_touch=True)
        self.page = self.lab.page
        self.page.goto(url)

    def tap(self, *indices):
        for index in indices:
            self.page.locator("#choices button").nth(index).tap()
        return self

    def sees(self, text):
        self.page.get_by_text(text).wait_for()
        return self

    @contextmanager
    def losing(self, what):
        """Meanwhile the network loses each "vote" on its way, or each "answer" on its way back."""
        is_lost = True

        def carry(route):
            if not is_lost:
                return route.continue_()
            if what == "answer":
                route.fetch()
            return route.abort()

        self.page.route("**/ballot", carry)
        yield
        is_lost = False

    def forgive_failed_requests(self):
        self.lab.problems[:] = [each for each in self.lab.problems if "Failed to load" not in each]


def address(lab):
    lab.page.locator("#room .room-qr svg").wait_for(state="attached")
    return "http://" + lab.page.locator("#room .room-address").text_content()


def shows(lab, text):
    lab.page.locator("#room").get_by_text(text, exact=True).wait_for()


def bars(lab):
    """For each choice, its count in each round."""
    choices = lab.page.locator(".room-choices > button").all()
    return [
        [int(text.split()[0]) for text in choice.locator(".bar > span").all_text_contents()]
        for choice in choices
    ]


def type_question(lab, text, choices=""):
    lab.page.locator("#ask-typed").click()
    lab.page.get_by_label("Question", exact=True).fill(text)
    lab.page.get_by_label("Choices, one on each line").fill(choices)
    lab.click("Ask").page.locator("#room h2").get_by_text(text).wait_for()


def out_of_view(lab):
    """The panel's parts that are covered or cut off."""
    return lab.ask(
        """[...app.querySelectorAll("#room :is(h2, .room-qr, .room-address, .room-choices > *)")]
        .filter((part) => part.offsetParent).filter((part) => {
          const { left, top, bottom } = part.getBoundingClientRect();
          const at = (y) => app.getRootNode().elementFromPoint(left + 4, y);
          return !part.contains(at(top + 2)) || !part.contains(at(bottom - 2));
        }).map((part) => part.className + part.textContent)"""
    )


def end_lecture(lab):
    """Returns the rows of the CSV."""
    lab.page.locator("#room-sign").click()
    lab.click("End the lecture…")
    with lab.page.expect_download() as download:
        lab.click("End it")
    text = Path(download.value.path()).read_text(encoding="utf-8-sig")
    return list(csv.DictReader(io.StringIO(text)))


def serious_faults(page):
    if script := os.environ.get("HEBB_LAB_AXE"):
        page.evaluate(Path(script).read_text(encoding="utf-8"))
        return page.evaluate(AXE)
    return []


def test_a_lessons_question_is_voted_on_twice_and_settled_by_its_experiment(visit, new_lab):
    lab = visit("lesson=dropout&step=1")
    assert lab.page.locator("#room").count() == 0  # a student alone has not even loaded it
    lab.click("Ask the room")
    url = address(lab)
    assert "hebb-lab serve --classroom" in lab.text("#room")
    ada, ben = Student(new_lab, url), Student(new_lab, url.lower())
    ada.tap(2).sees("has arrived: C").tap(0).sees("has arrived: A")
    ada.page.reload()
    ada.sees("has arrived: A")
    shows(lab, "1 vote")

    ben.sees("You have not voted yet")
    ben.lab.context.set_offline(True)
    ben.tap(0).sees("not confirmed yet")
    ben.lab.context.set_offline(False)
    ben.sees("has arrived: A").forgive_failed_requests()
    lab.click("Presentation mode").page.reload()
    shows(lab.settle(), "2 votes")
    assert bars(lab) == [[], [], []]

    lab.page.get_by_role("button", name="Reveal").dblclick()
    ada.sees("Voting has closed. Your vote was counted: A.")
    assert bars(lab) == bars(ada.lab) == [[2], [0], [0]]
    lab.click("Ask again")
    ada.sees("Round 2").tap(1).sees("has arrived: B")
    shows(lab, "1 vote")
    lab.click("Reveal")
    shows(lab, "2 votes in round 1, 1 in round 2")
    assert bars(lab) == [[2, 0], [0, 1], [0, 0]]
    ben.sees("You did not vote")

    lab.page.locator("[data-act=lesson-choose]").first.click()
    assert lab.settle().page.locator("#room .right").count() == 0
    assert ben.page.locator(".right").count() == 0
    lab.click("Show me").click("Explain")
    for page in (lab.page, ben.page):
        assert "All ten" in page.locator(".room-choices .right").inner_text()
    ada.sees("You were right")
    assert serious_faults(lab.page) + serious_faults(ben.page) == []
    link = ben.page.get_by_role("link", name="Open the lecturer's run").evaluate("a => a.href")
    assert link.startswith(f"{lab.page.url.partition('?')[0]}?") and "lesson=dropout" in link

    # The same link in another browser has no part in the room.
    ben.lab.open(link)
    assert ben.page.locator("#room").count() == 0


def test_typed_text_stays_text_and_a_phone_follows_the_lecture_to_its_end(visit, new_lab, server):
    lab = visit("at=10000").click("Presentation mode").click("Ask the room").click("Show the code")
    ada = Student(new_lab, address(lab)).sees("You are in")
    lab.page.get_by_text("1 phone joined").wait_for()
    lab.click("Done").click("Ask the room")
    lab.page.get_by_label("Question", exact=True).fill(MARKUP)
    lab.page.get_by_label("Choices, one on each line").fill("only one")
    lab.click("Ask")
    lab.page.locator("#room-composer").get_by_text("from 2 to 32 choices").wait_for()
    lab.problems.clear()  # the console reports the refused request
    lab.page.get_by_label("Choices, one on each line").fill(f"{MARKUP}\n\n{'long' * 60}")
    lab.click("Ask")
    ada.tap(0).sees("has arrived: A")
    assert ada.lab.text("h1#text") == lab.text("#room h2") == MARKUP
    assert ada.page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
    assert not lab.overflows_sideways()

    # Her change is on its way when the vote closes.
    with ada.losing("vote"):
        ada.tap(1).sees("not confirmed yet")
        lab.click("Reveal").page.locator("#room .bar").first.click()
    ada.sees("Your change came too late. Your vote was counted: A.")
    ada.page.locator(".right").wait_for()

    # A bet, whose vote is stored though its answer is lost on the way back.
    owner = lab.ask(f"JSON.parse(localStorage['hebb-lab.v1.room.{server.url[:-3]}vote/'])")
    Lecturer(server.port, owner=owner).ask("Which two?", [f"Neuron {n}" for n in "123"], picks=2)
    with ada.sees("Choose 2").losing("answer"):
        ada.tap(0, 2).sees("not confirmed yet")
        shows(lab, "1 vote")
    ada.sees("has arrived: Neuron 1, Neuron 3").tap(1).sees("You have chosen 2")
    ada.forgive_failed_requests()
    shows(lab, "1 vote")

    rows = end_lecture(lab)
    assert [row["votes"] + row["right"] for row in rows] == ["11", "00", "1", "0", "1"]
    assert rows[0]["question"] == rows[0]["choice"] == f"'{MARKUP}"
    ada.sees("The lecture has ended")
    assert lab.page.locator("#room").is_hidden() and lab.page.locator("#room-sign").is_hidden()
    ada.page.add_init_script("localStorage.clear()")  # which makes it another phone
    ada.page.reload()
    ada.sees("The lecture has ended").sees("The room's code")
    assert Lecturer(server.port, owner=owner).do("look").json["phones"] == 1


def test_each_question_keeps_its_answer_and_its_panel_when_the_lecturer_strays(visit, new_lab):
    lab = visit("lesson=whitening&step=2").click("Ask the room")
    ada = Student(new_lab, "about:blank")
    ada.page.add_init_script("Object.defineProperty(window, 'localStorage', { value: null })")
    url = address(lab)
    ada.page.goto(url)
    ada.tap(0).sees("has arrived: A")
    ada.page.goto("about:blank")
    ada.page.goto(url)  # she scans the code again
    ada.sees("has arrived: A")

    def is_told():
        return ada.page.request.get(f"{url}/news").json()["round"]["right"] is not None

    # A duplicate of the projector's window looks ahead.
    with lab.page.expect_popup() as popup:
        lab.page.evaluate("void open(`${location}&phase=explain`)")
    laptop = popup.value
    laptop.locator("#room").get_by_text("1 vote").wait_for()
    lab.click("Presentation mode").click("Reveal")
    laptop.get_by_role("button", name="Tell the phones the answer").wait_for()
    assert not is_told()
    laptop.close()

    lab.click("Close the question").page.locator("#ask-room > button").click()
    lab.page.locator("#room .bar").first.wait_for()
    assert bars(lab)[0] == [1]

    type_question(lab, "Is that clear?")
    ada.sees("Is that clear?").tap(1).sees("has arrived: B")
    lab.click("Reveal").page.locator("#room .bar").first.wait_for()
    lab.page.reload()
    shows(lab.settle(), "Is that clear?")
    lab.page.locator("[data-act=lesson-choose]").first.click()
    lab.settle().click("Explain")
    ada.page.locator(".right").wait_for()
    ada.sees("Your vote was counted: A.")

    lab.click("Redo").click("Ask again")
    ada.sees("Round 2").tap(2).sees("has arrived: C")
    lab.click("Reveal")
    shows(lab, "1 vote in round 1, 1 in round 2")
    assert not is_told()
    lab.click("Ask again")
    ada.sees("Round 3")
    lab.click("Skip")
    ada.sees("Voting has closed")

    long = "Which of these happens to the neurons when the input gains a component? " * 4
    choices = "\n".join(f"Choice {n} is a fairly long sentence about it" for n in range(6))
    lab.click("Live")
    type_question(lab, long[:250], choices)
    assert out_of_view(lab) == []
    ada.sees("Choice 5").tap(5).sees("has arrived: F")
    lab.page.get_by_role("button", name="Dropout map").click()
    lab.page.get_by_role("button", name="Open room: 1 vote").click()
    assert lab.page.locator("#room").is_hidden()
    top = lab.page.locator("#page").bounding_box()["y"]
    lab.page.get_by_role("button", name="Show it here").click()
    shows(lab, "1 vote")
    assert out_of_view(lab) == [] and lab.page.locator("#page").bounding_box()["y"] == top
    lab.page.get_by_role("button", name="Reveal").click()
    lab.page.locator("#room .bar").first.wait_for()
    assert out_of_view(lab) == []

    rows = end_lecture(lab.click("Live"))
    rounds = {(row["number"], row["round"]): (row["voters"], row["right"] != "") for row in rows}
    assert rounds == {
        ("1", "1"): ("1", True),
        ("1", "2"): ("1", True),
        ("1", "3"): ("0", True),
        ("2", "1"): ("1", False),
        ("3", "1"): ("1", False),
    }


def test_a_bet_behind_the_documented_nginx_is_marked_when_its_race_has_been_run(
    new_lab, server, tmp_path
):
    port = free_port()
    with nginx(tmp_path, port, (server.port, server.port)) as url:
        lab = new_lab().open(f"{url}?lesson=race&step=1").click("Ask the room")
        code = address(lab).removeprefix(f"http://localhost:{port}/vote/")
        ada = Student(new_lab, f"http://localhost:{port}/vote")
        ada.page.get_by_label("The room's code").fill(code.lower())
        ada.page.keyboard.press("Enter")
        ada.tap(0, 1, 2, 3).sees("has arrived: Neuron 1, Neuron 2, Neuron 3, Neuron 4.")
        lab.click("Reveal")
        ada.sees("Voting has closed")
        assert bars(ada.lab) == [[1]] * 4 + [[0]] * 6
        for number in range(1, 5):
            lab.page.locator(f"#bet-neurons [data-neuron='{number}']").click()
        lab.page.get_by_label("Speed").select_option("0.1")
        assert lab.click("Bet and play").page.locator("#room .right").count() == 0
        lab.slide("Timeline", lab.ask("screen.player.last"))
        survivors = np.flatnonzero(simulate(Settings(seed=1)).states[-1] == State.ACTIVE)
        ada.sees(f"You got {sum(survivors < 4)} of 4 right")
        marked = lab.page.locator("#room .right > span[dir]").all_text_contents()
        assert marked == [f"Neuron {index + 1}" for index in survivors]
        assert lab.click("Another round").page.locator("#room").is_hidden()
        lab.page.close()
        ada.page.close()
