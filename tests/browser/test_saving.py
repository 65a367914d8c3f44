"""Plots saved for slides, and the memory that plots hold once they have gone."""

import io
import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image, ImageSequence

from hebb_lab.frontend import scripts
from hebb_lab.visit import play
from tests.browser.driver import PHONE
from tests.browser.saving import all_saved, choice, held, saved
from tests.browser.test_connection import OUTAGE
from tests.browser.test_exports import download, open_offline

WATCH_CANVASES = """() => {
  const create = document.createElement.bind(document);
  window.canvases = [];
  document.createElement = (...given) => {
    const made = create(...given);
    if (made instanceof HTMLCanvasElement) canvases.push(made);
    return made;
  };
}"""


def words(svg):
    texts = ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")
    return " ".join(" ".join(text.text or "" for text in texts).split())


def assert_fit_for_a_slide(svg):
    """It is 16:9, every text shows and is large enough, and no value is one that SVG forbids."""
    root = ElementTree.fromstring(svg)
    *_, width, height = map(float, root.get("viewBox").split())
    assert (root.get("width"), root.get("height"), 9 * width) == ("1920", "1080", 16 * height)
    for text in root.iter("{http://www.w3.org/2000/svg}text"):
        paint = "stroke" if text.get("fill") == "none" else "fill"
        assert text.text.strip() and text.get(paint) != "none"
        assert float(text.get(f"{paint}-opacity", 1)) > 0
        assert float(text.get("font-size").removesuffix("px")) * 960 / width >= 13, text.text
    values = {value for each in root.iter() for value in each.attrib.values()}
    assert not values & {"", "null", "undefined", "NaN"} and b"text-decoration" not in svg


def pixels(picture, size=None):
    picture = Image.open(io.BytesIO(picture)) if isinstance(picture, bytes) else picture
    return np.array(picture.convert("RGB").resize(size or picture.size, Image.BOX), dtype=int)


def blue(picture):
    """How many pixels are as blue as a principal neuron's bar."""
    red, _, blues = pixels(picture).T
    return (blues - red > 100).sum()


def test_a_phone_saves_a_large_picture_that_names_its_run_and_says_when_it_is_a_forecast(visit):
    query = "alpha=4.5&samples=500&forecast=1e30&pin.alpha=4.5&pin.gamma=0&pin.samples=500&at=500"
    lab = visit(f"{query}&plots=norms", viewport=PHONE)
    name, png = saved(lab, "norms", "png")
    assert name.startswith("hebb-lab-norms-adaptive-alpha4.5-samples500-sample-500-")
    assert pixels(png).shape == (1080, 1920, 3) and blue(png) > 20_000
    real = words(saved(lab, "norms", "svg")[1])
    assert "Adaptive PCA network on Gaussian input, with α = 4.5" in real
    assert "Sample 500" in real and "Forecast" not in real
    assert "Pinned" not in real and "γ = 0" not in real

    lab.ask("screen.player.stopAt(screen.player.last)")
    name, svg = saved(lab, None, "svg")
    assert "-board-" in name and "-forecast-1e30-" in name
    assert "Forecast for 10³⁰ samples" in words(svg) and "Pinned: weight norms now" in words(svg)
    assert "This run: γ = 1. Pinned: γ = 0." in words(svg)
    twin = words(saved(lab, "pinned_norms", "svg")[1])
    assert "with α = 4.5; γ = 0;" in twin and "with α = 4.5; γ = 0;" not in real
    assert "Sample 500" in twin and "Forecast" not in twin and "γ = 1" not in twin

    lab.click("Fill the screen: Weight norms now")
    after = "heading => getComputedStyle(heading, '::after').content"
    assert "forecast" in lab.card("norms").locator(".heading").evaluate(after)
    assert "forecast" not in lab.card("pinned_norms").locator(".heading").evaluate(after)


def test_a_large_board_is_dealt_out_to_slides_that_each_name_their_own_runs(visit):
    plots = "covariance,norm_history,subspace_error,eigenvalue_error,variance_history,circuit"
    lab = visit(f"samples=50&at=50&pin.samples=50&pin.gamma=2&plots={plots}")
    names, slides = zip(*all_saved(lab, None, "svg"), strict=True)
    assert [name.split("-")[3] for name in names] == ["1of3", "2of3", "3of3"]
    for slide in slides:
        assert_fit_for_a_slide(slide)
    twins, curves, alone = map(words, slides)
    both = "This run: γ = 1. Pinned: γ = 2. The runs start differently"
    assert both in twins and both in curves and "Pinned" not in alone
    for title in lab.page.locator(".board .heading").all_text_contents():
        assert title in twins + curves + alone

    # Bokeh keeps a tooltip outside its plot, and it must go when the plot leaves the board.
    lab.card("covariance").locator(".plot").hover()
    lab.page.locator(".bk-Tooltip").wait_for()
    lab.ask("screen.outbox.send({ name: 'view', value: 'lessons' })")
    assert lab.settle().page.locator(".bk-Tooltip").count() == 0


@pytest.mark.skipif(not shutil.which("rsvg-convert"), reason="rsvg-convert is not installed")
def test_a_second_renderer_draws_the_svg_as_the_browser_drew_the_png(visit):
    lab = visit("data=digits&samples=300&at=300&plots=fields,covariance,circuit,norm_history")
    for tab in ("Live", "One sample"):
        if tab == "One sample":
            lab.click(tab).click("Synapses change")
        png, svg = (saved(lab, None, kind)[1] for kind in ("png", "svg"))
        assert_fit_for_a_slide(svg)
        drawn = subprocess.run(["rsvg-convert"], input=svg, capture_output=True, check=True).stdout
        assert pixels(drawn).shape == pixels(png).shape
        ours, theirs = pixels(png, (64, 36)), pixels(drawn, (64, 36))
        assert np.abs(ours - theirs).mean() < 0.2 * (255 - ours).mean()


def test_one_sample_is_saved_at_the_step_on_screen(visit):
    lab = visit("view=sample&samples=50&sample=20&eta=0.2&gamma=0.5", reduced_motion="reduce")
    lab.slide("Moment within the sample", 3)
    name, svg = saved(lab, "curves", "svg")
    assert "-sample_curves-" in name and "-sample-20-cycle-3-" in name
    assert "γ = 0.5" in words(svg) and "η = 0.2" in words(svg) and "inputs x" not in words(svg)
    svg = saved(lab.click("Synapses change"), "circuit", "svg")[1]
    assert "Sample 20: the synapses change" in words(svg) and "the largest changes" in words(svg)


def test_a_film_goes_from_start_to_end_unless_it_is_cancelled_or_the_server_goes(visit):
    lab = visit("samples=6&at=3&plots=norm_history")
    choice(lab, "norm_history", "gif").click()
    lab.page.locator("#save-progress").get_by_role("button", name="Cancel").click()
    lab.until("!app.querySelector('#slide')")
    assert not lab.settle().ask("screen.state.filming || screen.state.downloads")

    lab.page.evaluate(WATCH_CANVASES)
    name, gif = saved(lab, "norm_history", "gif")
    # Keeping every canvas alive stands for a browser that is slow to collect them.
    assert (
        lab.page.evaluate("canvases.reduce((sum, c) => sum + c.width * c.height, 0)") < 1280 * 720
    )
    frames = [pixels(frame) for frame in ImageSequence.Iterator(Image.open(io.BytesIO(gif)))]
    assert "-film-" in name and len(frames) == 7 and lab.sample == 3
    still = saved(lab.slide("Timeline", 6), "norm_history", "png")[1]
    gaps = [np.abs(frame - pixels(still, (1280, 720))).mean() for frame in frames]
    assert np.argmin(gaps) == 6
    counts = {frame[-60:, -300:].tobytes() for frame in frames}  # where the sample count stands
    assert len(counts) == 7

    lab.page.route("**/*", lambda request: None)  # or else the page would load itself afresh
    lab.page.evaluate("() => { WebSocket.prototype.send = function () { this.close(); }; }")
    choice(lab, "norm_history", "gif").click()
    lab.page.get_by_text("Nothing was saved. The connection to the server is lost").wait_for()
    assert lab.page.locator("#slide").count() == 0
    lab.problems[:] = [each for each in lab.problems if not OUTAGE.search(each)]


def test_the_sandbox_is_saved_with_its_cloud_of_the_moment(visit):
    changes = "100:alpha=2;200:turn=90;300:alpha=3;400:eigenvalues=10,0.1;900:alpha=4"
    lab = visit(f"view=sandbox&samples=8000&at=500&changes={changes}", reduced_motion="reduce")
    svg = saved(lab, None, "svg")[1]
    assert_fit_for_a_slide(svg)
    assert "5 timed changes" in words(svg) and "forgets and jitters" in words(svg)
    assert "Now α = 3; turn = 90; λ = 10, 0.1." in words(svg)
    red, green, blues = pixels(saved(lab, "plane", "png")[1])[150:800].T
    across, up = np.nonzero((green - red > 100) & (green > blues))
    assert up.std() > 3 * across.std()


def test_a_film_of_the_sandbox_keeps_an_even_pace_through_dense_and_sparse_frames(new_lab):
    samples = sorted({*play.frames(play.START.replace(samples=16_000), playhead=9000), 16_000})
    choose = f"scene => {{ {scripts.joined('saving/film')} return filmedFrames(scene); }}"
    scene = {"samples": samples, "length": 16_000, "cards": {"plane": {}}}
    page = new_lab().page
    filmed = np.take(samples, page.evaluate(choose, scene))
    assert len(filmed) > 40 and filmed[-1] == 16_000 and np.ptp(np.diff(filmed)) <= play.GAP
    usual = page.evaluate(choose, scene | {"cards": {}})
    assert (len(usual), usual[-1]) == (100, len(samples) - 1) and np.ptp(np.diff(usual)) <= 1


def test_a_downloaded_run_saves_pictures_offline_and_offers_no_film(visit, new_lab, tmp_path):
    file = download(visit("samples=100&at=100&plots=norms"), "html", tmp_path)
    lab = open_offline(new_lab, file, reduced_motion="reduce")
    assert "with samples = 100" in words(saved(lab, None, "svg")[1])
    assert blue(saved(lab, "norms", "png")[1]) > 20_000
    assert choice(lab, "norms", "gif").count() == 0


def test_static_plots_are_saved_with_their_run_and_leave_nothing_behind(visit):
    lab = visit("samples=50&at=50&plots=norms&view=map&x=k:5:6&y=l:5:6")

    def go_round():
        said = [words(all_saved(lab.click(tab), None, "svg")[0][1]) for tab in tabs]
        lab.click("Live")
        return said, held(lab)[1], lab.ask("[Bokeh.documents.length, Bokeh.index.roots.length]")

    tabs = ("Dropout map", "Paper figures")
    first = go_round()
    assert "What theory predicts" in first[0][0] and "Sample 50" in first[0][0]
    assert "On Gaussian input" in first[0][1] and "Fig. 1" in first[0][1]
    assert go_round() == first
