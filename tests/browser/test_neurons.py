"""Following one neuron through the plots, and meddling with it by mouse, touch and keyboard."""

from itertools import combinations

import pytest

from hebb_core import Change, Settings, simulate
from hebb_lab.views.survival.budget import budget_sentence
from tests.browser.driver import PHONE, spot

SMALL = "n=12&k=6&l=6&eigenvalues=7,5,4&samples=4000"
SETTINGS = Settings(n=12, k=6, l=6, eigenvalues=(7, 5, 4), samples=4000)
BOARD = ("circuit", "norms", "covariance", "race", "norm_history")


def marked(lab):
    """The card and the neuron of every mark."""
    marks = "[...app.querySelectorAll('[data-marks]')]"
    pairs = lab.ask(f"{marks}.map((m) => [m.closest('.slot').dataset.card, +m.dataset.marks])")
    return set(map(tuple, pairs))


def halos(lab):
    """The cards whose neurons look as if they could be clicked."""
    cards = "screen.board.shown.filter((card) => card.named.get('halos')?.visible)"
    return set(lab.ask(f"{cards}.map((card) => card.name)"))


def choose(lab, name):
    """A menu ignores clicks at first, since they are the second half of a double one."""
    lab.until("performance.now() - screen.chooser.menu.openedAt > 400")
    lab.click(name).page.get_by_label("Timeline").press("End")


def test_a_neuron_is_numbered_and_marked_in_every_plot_and_in_the_download(
    visit, new_lab, tmp_path
):
    lab = visit(f"{SMALL}&plots={','.join(BOARD)}&changes=10:lesion=6&at=4000")
    numbers = lab.column("race", "numbers", "text")
    assert sorted(numbers) == list("123456")
    places = zip(*(lab.column("race", "numbers", axis) for axis in "xy"), strict=True)
    for (x, y), (other_x, other_y) in combinations([spot(lab, "race", *at) for at in places], 2):
        assert max(abs(x - other_x), abs(y - other_y)) >= 10

    assert min(lab.column("race", "numbers", "x")) > max(lab.column("race", "curves", "x"))
    assert halos(lab) == {"circuit", "norms"}

    with lab.page.expect_download() as download:
        lab.click("Download").click("The run, playing offline (HTML)")
    download.value.save_as(tmp_path / "run.html")
    offline = new_lab(reduced_motion="reduce")
    offline.page.goto((tmp_path / "run.html").as_uri())
    offline.until("screen.board.shown.length && screen.board.shown.every((card) => card.view)")
    assert offline.text("#takeover") == lab.text("#takeover") != ""

    assert not halos(offline)

    ticket = lab.ask("screen.outbox.ticket")
    for each in (lab, offline):
        each.page.mouse.move(*spot(each, "norms", 3, 1))
        assert marked(each) == {(card, 3) for card in BOARD}
        each.page.mouse.move(5, 5)
        assert not marked(each)
    assert lab.ask("screen.outbox.ticket") == ticket


def test_a_neuron_is_nudged_by_mouse_and_removed_by_keyboard(visit):
    lab = visit(f"{SMALL}&plots=norms,race&at=10")
    lab.page.mouse.dblclick(*spot(lab, "norms", 2, 1))
    assert lab.text("#neuron-name") == "Neuron 2, active"
    assert lab.settle().text(".neuron-menu .budget") == budget_sentence(simulate(SETTINGS), 2, 10)
    choose(lab, "Weaken × 0.1")
    assert lab.query["changes"] == "10:nudge=2x0.1"
    nudged = simulate(SETTINGS, changes=[Change(10, "nudge", (2, 0.1))])
    assert lab.column("norms", "neurons", "norm") == pytest.approx(
        nudged.weight_norms[-1], abs=2e-3
    )
    assert lab.text("#takeover").startswith("Neuron 2 × 0.1 at 10: ")
    lab.slide("Decorrelation γ", 2).until(
        "/ place|taken/.test(app.querySelector('#takeover').textContent)"
    )
    lab.card("race").get_by_role("button", name="Fill the screen").click()
    assert lab.card("race").locator("dialog #takeover").is_visible()
    lab.page.keyboard.press("Escape")
    lab.until("app.querySelector('.status #takeover')")
    lab.page.get_by_label("Timeline").press("Home")
    assert lab.text("#takeover") == ""

    lab.card("norms").get_by_role("button", name="Fill the screen").focus()
    for key in ("Tab", "ArrowLeft", "ArrowLeft"):
        lab.page.keyboard.press(key)
    assert marked(lab) == {("norms", 5), ("race", 5)}
    assert lab.sample == 0
    lab.page.keyboard.press("Enter")
    lab.page.get_by_role("button", name="Remove it").press("Enter")
    assert lab.settle().query["changes"] == "1:lesion=5;10:nudge=2x0.1"
    assert lab.ask("app.getRootNode().activeElement.textContent") == "Neuron 5"


def test_on_a_phone_a_tap_in_the_circuit_opens_a_menu_that_fits(visit):
    lab = visit(f"{SMALL}&plots=circuit&at=10", viewport=PHONE, has_touch=True, is_mobile=True)
    x, y = (lab.column("circuit", "neurons", axis)[3] for axis in "xy")
    lab.page.touchscreen.tap(*spot(lab, "circuit", x, y))
    box = lab.page.locator(".neuron-menu").bounding_box()
    assert 0 <= box["x"] <= PHONE["width"] - box["width"]
    choose(lab, "Strengthen × 4")
    assert lab.query["changes"] == "10:nudge=4x4"


def test_on_a_phone_an_experiments_first_plot_is_in_view(visit):
    lab = visit("experiment=lesion", viewport={"width": 390, "height": 720}, is_mobile=True)
    plot = lab.card("circuit").locator(".plot").bounding_box()
    stage = lab.page.locator(".stage").bounding_box()
    assert plot["y"] + plot["height"] <= stage["y"] + stage["height"]


# The axes' titles and the circuit's labels that reach beyond their plot's canvas.
CUT_OFF = """screen.board.shown.flatMap(({ view, named }) => {
  const pen = document.createElement("canvas").getContext("2d");
  const isCut = (text, size, centre, room) => {
    pen.font = `${size} Helvetica, Arial, sans-serif`;
    return pen.measureText(text).width / 2 > Math.min(centre, room - centre);
  };
  const { frame: { bbox, x_scale }, bbox: { width, height }, model } = view;
  const titles = [[model.left, bbox.vcenter, height], [model.below, bbox.hcenter, width]].flatMap(
    ([axes, ...place]) => axes.filter(
      (axis) => isCut(axis.axis_label, axis.axis_label_text_font_size, ...place)));
  const labels = model.renderers.find((each) => each.data_source.name === "labels");
  const { x, text = [] } = labels?.data_source.data ?? {};
  const size = labels?.glyph.text_font_size.value;
  const names = text.filter((name, i) => isCut(name, size, x_scale.compute(x[i]), width));
  return [...titles.map((axis) => axis.axis_label), ...names];
})"""


def test_no_title_or_label_is_cut_off_on_a_sideways_phone_or_a_small_projector(visit):
    plots = "race,budget,shares,covariance,circuit,norm_history,norms,spectrum"
    lab = visit(f"plots={plots}&samples=2000&changes=300:lesion=2&at=2000")
    assert not lab.click("Presentation mode").ask(CUT_OFF)
    lab.page.set_viewport_size({"width": 1024, "height": 768})
    assert not lab.settle().settle().ask(CUT_OFF)
    lab.click("Presentation mode").page.set_viewport_size({"width": 740, "height": 360})
    assert not lab.settle().settle().ask(CUT_OFF)
