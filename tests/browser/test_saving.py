"""Plots saved for slides, and the memory that plots hold once they have gone."""

import io
import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image, ImageSequence

from tests.browser.driver import PHONE
from tests.browser.saving import choice, held, saved
from tests.browser.test_exports import download, open_offline


def words(svg):
    texts = ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")
    return " ".join(" ".join(text.text or "" for text in texts).split())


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

    lab.ask("screen.player.stopAt(screen.player.last)")
    name, svg = saved(lab, None, "svg")
    assert "-board-" in name and "-forecast-1e30-" in name
    assert "Forecast for 10³⁰ samples" in words(svg) and "Pinned: weight norms now" in words(svg)
    twin = words(saved(lab, "pinned_norms", "svg")[1])
    assert "with α = 4.5; γ = 0;" in twin and "with α = 4.5; γ = 0;" not in real
    assert "Sample 500" in twin and "Forecast" not in twin

    lab.click("Fill the screen: Weight norms now")
    after = "heading => getComputedStyle(heading, '::after').content"
    assert "forecast" in lab.card("norms").locator(".heading").evaluate(after)
    assert "forecast" not in lab.card("pinned_norms").locator(".heading").evaluate(after)


@pytest.mark.skipif(not shutil.which("rsvg-convert"), reason="rsvg-convert is not installed")
def test_a_second_renderer_draws_the_svg_as_the_browser_drew_the_png(visit):
    lab = visit("data=digits&samples=300&at=300&plots=fields,covariance,circuit,norm_history")
    png, svg = (saved(lab, None, kind)[1] for kind in ("png", "svg"))
    drawn = subprocess.run(["rsvg-convert"], input=svg, capture_output=True, check=True).stdout
    assert pixels(drawn).shape == pixels(png).shape
    ours, theirs = pixels(png, (64, 48)), pixels(drawn, (64, 48))
    assert np.abs(ours - theirs).mean() < 0.2 * (255 - ours).mean()


def test_a_film_goes_from_the_start_to_the_end_and_can_be_cancelled(visit):
    lab = visit("samples=12&at=5&plots=norm_history")
    choice(lab, "norm_history", "gif").click()
    lab.page.locator("#save-progress").get_by_role("button", name="Cancel").click()
    lab.until("!app.querySelector('#slide')")
    assert not lab.settle().ask("screen.state.filming || screen.state.downloads")

    name, gif = saved(lab, "norm_history", "gif")
    frames = [pixels(frame) for frame in ImageSequence.Iterator(Image.open(io.BytesIO(gif)))]
    assert "-film-" in name and len(frames) == 13 and lab.sample == 5
    still = saved(lab.slide("Timeline", 12), "norm_history", "png")[1]
    gaps = [np.abs(frame - pixels(still, (1280, 720))).mean() for frame in frames]
    assert np.argmin(gaps) == 12
    counts = {frame[-60:, -300:].tobytes() for frame in frames}  # where the sample count stands
    assert len(counts) == 13


def test_a_downloaded_run_saves_pictures_offline_and_offers_no_film(visit, new_lab, tmp_path):
    file = download(visit("samples=100&at=100&plots=norms"), "html", tmp_path)
    lab = open_offline(new_lab, file, reduced_motion="reduce")
    assert "with samples = 100" in words(saved(lab, None, "svg")[1])
    assert blue(saved(lab, "norms", "png")[1]) > 20_000
    assert choice(lab, "norms", "gif").count() == 0


def test_static_plots_are_saved_with_their_run_and_leave_nothing_behind(visit):
    lab = visit("samples=50&at=50&plots=norms&view=map&x=k:5:6&y=l:5:6")

    def go_round():
        said = [words(saved(lab.click(tab), None, "svg")[1]) for tab in tabs]
        lab.click("Live")
        return said, held(lab)[1], lab.ask("[Bokeh.documents.length, Bokeh.index.roots.length]")

    tabs = ("Dropout map", "Paper figures")
    first = go_round()
    assert "What theory predicts" in first[0][0] and "Sample 50" in first[0][0]
    assert "On Gaussian input" in first[0][1] and "Fig. 1" in first[0][1]
    assert go_round() == first


def test_a_tooltip_goes_when_its_plot_leaves_the_board(visit):
    lab = visit("samples=50&at=50&plots=covariance")
    lab.card("covariance").locator(".plot").hover()
    tooltip = lab.page.locator(".bk-Tooltip")
    tooltip.wait_for()
    lab.ask("screen.outbox.send({ name: 'view', value: 'lessons' })")
    assert lab.settle().page.locator(".bk-Tooltip").count() == 0
