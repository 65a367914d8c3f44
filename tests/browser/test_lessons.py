from io import BytesIO

import numpy as np
import pytest
from PIL import Image

from hebb_lab.lessons import built_in_lessons
from tests.browser.driver import PHONE

GAMMA = "Decorrelation γ"
PHONE_WITH_BARS = {"width": 390, "height": 664}  # what Safari leaves of the screen


def pixels_a_unit(lab):
    """Along each axis of the cloud."""
    return lab.ask(
        "['x_scale', 'y_scale'].map((name) => screen.board.cards.get('cloud').view.frame[name])"
        ".map((scale) => Math.abs(scale.compute(1) - scale.compute(0)))"
    )


def out_of_view(lab, selector):
    """The texts of those matches that are cut off or covered. There must be a match."""
    assert lab.page.locator(selector).locator("visible=true").count()
    return (
        lab.page.locator(selector)
        .locator("visible=true")
        .evaluate_all(
            """(parts) => parts.filter((part) => {
          const { left, right, top, bottom } = part.getBoundingClientRect();
          const seenAt = (y) => part.getRootNode().elementFromPoint((left + right) / 2, y);
          return ![top + 2, bottom - 2].every((y) => part.contains(seenAt(y)));
        }).map((part) => part.innerText || part.ariaLabel)"""
        )
    )


def shows_arrow(lab, part):
    """Whether anything is painted in the margin at its lower right corner."""
    box = part.bounding_box()
    corner = {"x": box["x"] + box["width"] - 12, "y": box["y"] + box["height"] - 12}
    picture = Image.open(BytesIO(lab.page.screenshot(clip=corner | {"width": 8, "height": 8})))
    return len(picture.getcolors()) > 1


def go(lab, where):
    action = {"name": "lesson-go", "value": where}
    lab.ask("app.dispatchEvent(new CustomEvent('hebb-act', { detail: argument }))", action)
    return lab.settle()


def test_on_a_phone_even_the_longest_questions_and_tasks_are_in_view_with_their_plot(visit):
    lab = visit("view=lessons", viewport=PHONE_WITH_BARS, is_mobile=True, has_touch=True)
    steps = {
        f"{lesson.name}/{number}": step
        for lesson in built_in_lessons()
        for number, step in enumerate(lesson.steps, start=1)
    }
    questions = {
        key: len(s.question) + sum(len(c.text) for c in s.choices) for key, s in steps.items()
    }
    for key in sorted(steps, key=questions.get)[-3:]:
        plot = f"[data-card={steps[key].plots[0].name}]"
        assert not out_of_view(go(lab, key), f"{plot}, .choices > *, #lesson-next"), key
    # The longest task for each kind of control.
    by_length = sorted(steps, key=lambda key: len(steps[key].task))
    tasks = {steps[key].handles or steps[key].asked: key for key in by_length}
    for asked, key in tasks.items():
        plot = f"[data-card={steps[key].plots[0].name}]"
        assert not out_of_view(go(lab, f"{key}/try"), f"{plot}, .task .prose, #play"), key
        controls = "#lesson-controls :is(input, select, button), #lesson-change"
        if steps[key].handles:  # it is round and turned, so only its middle can be tried
            lab.page.locator(".handle:visible").click(trial=True)
        elif asked:
            assert not out_of_view(lab, controls), key
        assert not lab.overflows_sideways(), key


def test_on_a_phone_the_steps_controls_work_and_settings_cover_nothing(visit):
    query = "lesson=dropout&step=2&phase=try"
    lab = visit(query, viewport=PHONE_WITH_BARS, is_mobile=True, has_touch=True)
    lab.page.get_by_role("slider", name=f"{GAMMA}, in this step").tap()
    assert lab.settle().query["gamma"] == "0.75"  # the middle of what the task needs, 0 to 1.5
    box = lab.page.get_by_role("textbox", name=f"{GAMMA}, as a number, in this step")
    box.fill("lots")
    box.press("Enter")
    assert "gamma" in lab.settle().text("#lesson-controls .refusal")
    lab.click("Show me")
    assert box.input_value() == "1"

    lab.page.locator("[data-plot=covariance]").tap()
    assert not out_of_view(lab, "[data-card=covariance]")
    assert lab.card("covariance").locator(".plot").bounding_box()["height"] > 130
    lab.click("Settings")
    assert not out_of_view(lab, "[data-card=covariance], .task .prose")
    assert not lab.page.locator(".controls .setting:disabled").locator("visible=true").count()

    go(lab.click("Settings"), "whitening/1/try")
    lab.page.locator("#lesson-controls").get_by_label("Whitening").tap()
    assert lab.settle().query["network"] == "whitening"


def test_a_student_predicts_tries_strays_reloads_and_moves_on(visit):
    lab = visit("view=lessons&data=digits&midrun=1&pin.gamma=2")
    lab.page.get_by_role("button", name="γ turns the subspace into PCA").click()
    lab.settle()
    assert lab.sample == 10_000
    assert {"data", "midrun", "pin.gamma"}.isdisjoint(lab.query)
    assert "spotlight" in lab.card("cloud").get_attribute("class")
    assert not lab.page.locator("#headline").is_visible()
    across, up = pixels_a_unit(lab)
    assert across == pytest.approx(up, rel=0.01)

    lab.click("Spread to more than a right angle").slide(GAMMA, 2)
    assert "Were you right?" in lab.text("#lesson")
    tips = np.abs([lab.column("cloud", "arrows", axis) for axis in "xy"])
    assert (tips.min(axis=0) < 0.15 * tips.max(axis=0)).all()
    assert "The answer: Turn onto the two axes" in lab.click("Explain").text("#lesson")

    lab.slide("Principal neurons k", 3)
    assert "assumes k = 2" in lab.text("#lesson-departures")
    before = lab.query
    lab.page.reload()
    assert lab.settle().query == before
    assert lab.click("Set the step up again").query["k"] == "2"
    assert "The answer: Turn onto the two axes" in lab.text("#lesson")
    assert lab.click("Next").query["step"] == "2"
    assert lab.click("Previous").click("Previous").query["lesson"] == "subspace"


def drag(lab, handle, share):
    """Slowly, to this share of its distance from the plane's centre."""
    box, plot = (each.bounding_box() for each in (handle, lab.card("plane").locator(".plot")))
    centre = lab.ask(
        "['x_scale', 'y_scale'].map((name) =>"
        " screen.board.cards.get('plane').view.frame[name].compute(0))"
    )
    middle = np.add(centre, [plot["x"], plot["y"]])
    start = np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])
    lab.page.mouse.move(*start)
    lab.page.mouse.down()
    lab.page.mouse.move(*(middle + share * (start - middle)), steps=5)
    lab.page.mouse.up()
    return lab.settle()


def do_the_first_lesson(lab):
    """From Live, by its handles. It is the same on a static site."""
    handles = lab.page.locator(".handle:visible")
    timeline = lab.page.get_by_role("slider", name="Timeline")
    lab.click("New here? Start with two inputs").click("Two")
    timeline.press("End")
    assert "2 of 5 neurons are active" in lab.headline
    for answer, share, left in (("Drop out", 0.35, 1), ("Two: one", 3, 2), ("One stays", 2, 1)):
        lab.click("Explain").click("Next")
        assert not handles.count()
        lab.page.get_by_role("button", name=answer).click()
        lab.settle()
        drag(lab, handles, share).until("screen.player.playing")
        assert "Were you right?" in lab.text("#lesson")
        timeline.press("End")
        assert f"so {left} of 5 neurons" in lab.headline
        assert not lab.page.locator("#notices:visible, #lesson-departures").count()
    lab.click("Explain").click("Next").click("Four")
    timeline.press("End")
    assert "4 of 10 neurons active" in lab.click("Explain").headline
    assert lab.page.locator(".lesson .steps button").all_inner_texts() == ["✓"] * 5


def test_a_newcomer_does_the_first_lesson_by_its_handles(visit):
    do_the_first_lesson(visit("at=0"))


def test_a_copied_link_opens_at_the_same_sample(visit):
    lab = visit("lesson=pca&step=1").click("Step back")
    seen = lab.sample, lab.headline, lab.text("#lesson")
    lab.open(lab.click("Copy link").page.locator("#link-text").input_value())
    assert (lab.sample, lab.headline, lab.text("#lesson")) == seen
    assert 0 < lab.sample < 10_000


def test_a_step_works_by_keyboard_on_a_phone_without_motion(visit):
    lab = visit("lesson=oja", viewport=PHONE, reduced_motion="reduce")
    keyboard = lab.page.keyboard
    assert lab.sample == 0
    lab.page.get_by_role("button", name="Along the cloud's long axis").press("Enter")
    lab.settle()
    for _ in range(2):
        keyboard.press("Tab")
    keyboard.press("Enter")  # Show me
    lab.settle().until("screen.player.now === 10000")
    plot, text = lab.card("cloud").bounding_box(), lab.page.locator("#lesson-live").bounding_box()
    assert 0 < plot["y"] < text["y"] < text["y"] + text["height"] < PHONE["height"]
    across, up = pixels_a_unit(lab)
    assert across == pytest.approx(up, rel=0.01)
    assert not lab.overflows_sideways()
    lab.page.get_by_role("button", name="Explain").press("Enter")
    assert "✓ Right" in lab.settle().text("#lesson")
    lab.page.locator(".tap-shield").wait_for(state="detached")  # or it would be a double press
    keyboard.press("Enter")  # the same button, now Next
    assert lab.settle().query["step"] == "2"


def test_on_the_smallest_screens_the_text_has_room_and_says_when_it_scrolls(visit):
    lab = visit("lesson=dropout&step=2&phase=explain", viewport=PHONE, is_mobile=True)
    body = lab.page.locator(".lesson-body")
    for width, height in ((375, 553), (740, 330)):
        lab.page.set_viewport_size({"width": width, "height": height})
        assert shows_arrow(go(lab, "dropout/2/explain"), body)
        assert body.bounding_box()["height"] > 190
        body.evaluate("(part) => (part.scrollTop = part.scrollHeight)")
        assert not shows_arrow(lab, body)

        go(lab, "subspace/1/try")
        assert not out_of_view(lab, "[data-card=cloud], #lesson-controls input, #lesson-next")
        slider = lab.page.locator("#lesson-controls [type=range]")
        assert (slider.get_attribute("min"), slider.get_attribute("max")) == ("1", "3")
        assert not lab.overflows_sideways()
