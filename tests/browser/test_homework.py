"""A student's progress lasts, and can be handed in."""

import csv
import json

import numpy as np

from hebb_lab.cli import main
from hebb_lab.lessons import built_in_lessons
from hebb_lab.lessons.attempt import Place
from tests.browser.driver import PHONE

DROPOUT, RACE = (lesson for lesson in built_in_lessons() if lesson.name in ("dropout", "race"))
GAMMA = "Decorrelation γ, in this step"
NAME = '=Zoë <b>"O\'Neil"</b>'
WORDS = "<img src=x> γ = 1,\nResult: right"
BLOCKED = """Object.defineProperty(window, "localStorage", {
  get() { throw new DOMException("denied", "SecurityError"); },
});"""


def entry(number, lesson=DROPOUT):
    return f"hebb-lab.v1.step.{Place(lesson, number).edition}"


def marks(lab):
    return lab.page.locator(".lesson .steps button").all_inner_texts()


def hand_in(lab, name, folder):
    """The rows that the teacher gets from this student's download."""
    lab.page.get_by_label("Your name").fill(name)
    with lab.page.expect_download() as started:
        lab.click("Download my answers")
    path = folder / started.value.suggested_filename
    started.value.save_as(path)
    copy = lab.page.locator("#hand-in-copy textarea").input_value()
    assert path.read_text(encoding="utf-8-sig") == copy
    assert main(["answers", str(path), "--out", str(folder / "class.csv")]) == 0
    with (folder / "class.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_a_student_does_a_lesson_on_a_phone_reloads_and_hands_in(visit, tmp_path):
    lab = visit("lesson=dropout", viewport=PHONE, reduced_motion="reduce")
    course_page_link = lab.page.url.split("?")[0] + "?lesson=dropout"
    lab.click("All ten").click("Show me").click("Explain").click("Next")
    lab.click("All ten will get weaker").click("Redo").click("Six will stop responding")
    lab.slide(GAMMA, 0.9).click("Explain")
    lab.page.get_by_label("Why, in your own words?").fill(WORDS)

    lab.open(course_page_link).until("screen.state.query.includes('step=2&phase=explain')")
    assert "✓ Right: Six will stop responding" in lab.settle().text("#lesson")
    assert lab.page.get_by_label("Why, in your own words?").input_value() == WORDS
    lab.click("Next").click("Skip").click("Five").click("Add an eigenvalue, in this step")
    assert marks(lab.click("Explain")) == ["(✓)", "✓", "–", "✓", "5", "6"]
    lab.click("Next").click("Skip").click("The other neurons take their share").click("Explain")

    lab.click("Hand in your answers…").click("Download my answers")
    assert "Type your name first" in lab.text("#hand-in")
    assert "2 of 6 steps done, 2 shown, 2 skipped" in lab.text("[data-lesson=dropout]")
    rows = hand_in(lab, NAME, tmp_path)
    assert [(row["prediction"], row["result"], row["status"]) for row in rows] == [
        ("All ten", "right", "shown"),
        ("All ten will get weaker", "wrong", "done"),
        ("", "", "skipped"),
        ("Five", "right", "done"),
        ("", "", "skipped"),
        ("The other neurons take their share", "right", "shown"),
    ]
    assert (rows[1]["name"], rows[1]["explanation"]) == (f"'{NAME}", WORDS.replace("\n", " "))
    assert rows[1]["file"].endswith("hebb-lab-answers-Zoë-b-O-Neil-b.txt")
    assert lab.click("Continue: Dropout, step 6").query["phase"] == "explain"


def test_with_storage_blocked_a_student_is_warned_and_can_still_hand_in(new_lab, server, tmp_path):
    lab = new_lab()
    lab.page.add_init_script(BLOCKED)
    lab.open(f"{server.url}?lesson=dropout").click("Four")
    lab.page.get_by_role("slider", name="Timeline").press("End")
    assert "will not keep your answers" in lab.click("Explain").text("#lesson")
    assert "You said: Four" in lab.click("Next").click("Previous").text("#lesson")
    lab.click("All lessons").page.get_by_text("Hand in your answers").click()
    assert [row["status"] for row in hand_in(lab, "Ada", tmp_path)] == ["done"]


def test_stored_progress_opens_beside_spoilt_entries_and_two_tabs_share_it(
    new_lab, server, tmp_path
):
    version_1 = {
        "first": 0, "choice": 2, "phase": "explain", "effort": "own", "status": "done",
        "explanation": "Zero is uncorrelated.", "seen": 1_700_000_000_000,
    }  # fmt: skip
    bet = {"seed": 1, "picks": [1, 3, 4, 5], "placed": True, "hits": 2}  # from before the tally
    stored = {
        entry(1, RACE): json.dumps({"firstBet": bet, "phase": "try", "status": "done"}),
        entry(1): "{not JSON",
        entry(2): json.dumps(version_1),
        entry(3): '{"first": -1, "choice": [], "phase": "x", "status": 7, "explanation": {}}',
        entry(4): "null",
        "hebb-lab.v1.step.0123456789ab": json.dumps(version_1),  # another course's
    }
    entries = [{"name": name, "value": value} for name, value in stored.items()]
    origin = {"origin": server.url.removesuffix("/app"), "localStorage": entries}
    lab = new_lab(storage_state={"origins": [origin]}).open(f"{server.url}?view=lessons")
    first_tab = lab.page
    assert "1 of 6 steps done" in lab.text("[data-lesson=dropout]")
    first_tab.get_by_text("Hand in your answers").click()
    handed = hand_in(lab, "Ada", tmp_path)[-1]["prediction"]
    assert handed == "Neurons 1, 3, 4, 5 at seed 1: 2 of 4 survived"

    lab.page = lab.context.new_page()
    lab.open(f"{server.url}?lesson=dropout&step=4&phase=explain")  # somebody else's link
    assert "The answer: Five" in lab.text("#lesson")
    assert "You said" not in lab.text("#lesson")
    assert marks(lab) == ["1", "✓", "3", "4", "5", "6"]
    lab.click("Previous").click("Four").click("Previous")
    assert lab.page.get_by_label("Why, in your own words?").input_value() == "Zero is uncorrelated."
    first_tab.get_by_text("1 of 6 steps done, 1 begun").wait_for()

    first_tab.get_by_text("Start afresh").click()
    first_tab.get_by_role("button", name="Erase my answers").click()
    lab.until("!app.querySelector('textarea').value")
    assert marks(lab) == ["1", "2", "3", "4", "5", "6"]
    assert lab.ask("Object.keys(localStorage)") == ["hebb-lab.v1.step.0123456789ab"]


def test_playing_counts_as_done_and_no_press_is_lost_to_a_reload_or_a_silent_server(visit):
    def stored():
        return json.loads(lab.ask("localStorage.getItem(argument)", entry(1)))

    lab = visit("lesson=dropout")
    assert lab.query["step"] == "1"
    question = lab.page.url
    lab.ask("void (screen.outbox.channel = { send_msg() {} })")
    for choice in ("Four", "All ten"):
        lab.page.get_by_role("button", name=choice, exact=True).click()
    assert lab.text(".choices .chosen") == "All ten"
    assert stored()["first"] is None

    lab.page.reload()
    lab.until("screen.state.query?.includes('phase=try')")
    assert "You said: All ten" in lab.settle().text("#lesson")
    assert (stored()["first"], stored()["effort"]) == (1, "")
    lab.page.get_by_role("slider", name="Timeline").press("End")
    assert lab.query["phase"] == "try"
    lab.page.reload()
    assert lab.settle().sample == 0
    assert marks(lab.click("Explain"))[0] == "✓"

    lab.open(question).page.reload()  # as a lecturer might, who has rehearsed the step
    assert "phase" not in lab.settle().query


def bet_on(lab, picks):
    for number in picks:
        lab.page.get_by_role("button", name=f"Bet on neuron {number}", exact=True).tap()
    lab.click("Bet and play")


def hits(lab, picks):
    states = lab.column("norms", "neurons", "state")
    return sum(states[number - 1] == "active" for number in picks)


def clue_scores(lab):
    cells = lab.page.locator("#bet-score tr:nth-child(n + 3) td:nth-child(3)")
    return [int(text) for text in cells.all_inner_texts()]


def test_a_student_bets_on_a_phone_reloads_plays_another_round_and_hands_in(visit, tmp_path):
    lab = visit("lesson=race", viewport=PHONE, has_touch=True, reduced_motion="reduce")
    page, timeline = lab.page, lab.page.get_by_role("slider", name="Timeline")
    for number in (1, 3, 4):
        page.get_by_role("button", name=f"Bet on neuron {number}", exact=True).tap()
    page.locator("#bet-place").dispatch_event("click")
    assert "phase" not in lab.settle().query
    page.reload()
    assert lab.settle().text("#bet-count") == "3 of 4 picked."
    for number in (5, 6):
        page.get_by_role("button", name=f"Bet on neuron {number}", exact=True).press("Space")
    assert "Take one back" in lab.text("#bet-count")

    assert "survived" not in lab.click("Bet and play").text("#lesson").lower()
    bet_on(lab.click("Redo"), (2, 7, 8, 9))
    timeline.press("End")
    first, second = hits(lab, (1, 3, 4, 5)), hits(lab, (2, 7, 8, 9))
    assert lab.text("#bet-verdict") == f"{second} of your 4 survived."
    assert f"(1, 3, 4, 5) is the one that counts, and it scored {first}" in lab.text("#bet-counted")
    assert "Chance, on average any 4 1.6" in " ".join(lab.text("#bet-score").split())
    clues = [clue_scores(lab)]

    assert lab.click("Another round").query["seed"] == "2"
    assert lab.text("#bet-count") == "0 of 4 picked."
    assert "samples" not in lab.click("All lessons").query
    assert lab.click("Continue: Who survives?, step 1").query["seed"] == "2"
    bet_on(lab, (1, 2, 3, 4))
    timeline.press("End")
    later = hits(lab, (1, 2, 3, 4))
    lab.click("All lessons").click("Continue: Who survives?, step 1")
    assert lab.text("#bet-verdict") == f"{later} of your 4 survived."
    means = [(first + later) / 2, 1.6, *np.mean([*clues, clue_scores(lab)], axis=0)]
    tally = page.locator("#bet-score .tally").all_inner_texts()
    assert tally == ["Mean of 2 rounds", *(f"{mean:.1f}" for mean in means)]
    assert not lab.overflows_sideways()

    lab.click("All lessons").page.get_by_text("Hand in your answers").click()
    (row,) = hand_in(lab, "Ada", tmp_path)
    assert row["prediction"] == (
        f"Neurons 1, 3, 4, 5 at seed 1: {first} of 4 survived. "
        f"In all rounds, {first + later} of 8 survived ({first}, {later})"
    )
    assert (row["result"], row["status"]) == ("", "done")
