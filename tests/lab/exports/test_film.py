"""A film from its frames to a GIF, and the words that name a slide's run, with no browser."""

import io
import tracemalloc
import zlib
from base64 import b64decode, b64encode

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageSequence

from hebb_core import Settings, simulate
from hebb_core.data.table import prepare
from hebb_core.settings.notation import parse
from hebb_lab.exports.film import as_gif, working_bytes
from hebb_lab.exports.provenance import origin_of, sample_origin, scene_origin
from hebb_lab.frontend import palette
from hebb_lab.sharing.limits import MEGABYTE, UPLOADS_VARIABLE, NoRoom, claim_upload_memory
from hebb_lab.views import VIEWS
from hebb_lab.visit import reel as reels
from tests.core.strategies import seeded
from tests.lab.headless import Headless


def packed(pictures):
    """RGB pictures as the browser sends them."""
    red, green, blue = np.moveaxis(np.array(pictures, dtype="<u2"), -1, 0)
    codes = (red >> 3 << 11) | (green >> 2 << 5) | (blue >> 3)
    changes = [codes[0], *(codes[1:] ^ codes[:-1])]
    return [b64encode(zlib.compress(each.astype("<u2").tobytes())).decode() for each in changes]


def frames_of(gif):
    frames = ImageSequence.Iterator(Image.open(io.BytesIO(gif)))
    return np.array([np.array(frame.convert("RGB")) for frame in frames], dtype=int)


def ramps(count, seed):
    """White pictures, each with a ramp to a random colour, as a plot's smoothed edges have."""
    pictures = np.full((count, 8, 64, 3), 255)
    for picture, ink in zip(
        pictures, np.random.default_rng(seed).integers(0, 200, (count, 3)), strict=True
    ):
        picture[2:6] = np.linspace([255] * 3, ink, 64)
    return pictures


@pytest.mark.slow
@seeded(15)
@given(st.integers(1, 30), st.integers(0, 1000))
def test_a_film_has_its_frames_in_order_on_a_paper_that_stays_white(count, seed):
    pictures = ramps(count, seed)
    frames = frames_of(as_gif(reel_of(pictures), lambda fraction: None))
    assert frames.shape == pictures.shape and (frames[:, 0] == 255).all()
    assert np.abs(frames - pictures).mean() < 4


def reel_of(pictures):
    count, height, width, _ = pictures.shape
    reel = reels.Reel(f"{count}:{width}:{height}:a.gif")
    for frame in packed(pictures):
        reel.add(frame)
    return reel


def test_a_film_keeps_its_time_through_frames_that_do_not_change():
    film = Image.open(io.BytesIO(as_gif(reel_of(ramps(2, 0)[[0, 0, 1, 1]]), lambda fraction: None)))
    assert film.info["loop"] == 0
    assert [each.info["duration"] for each in ImageSequence.Iterator(film)] == [800, 100, 100, 3000]


@pytest.mark.slow
def test_the_encoder_holds_less_than_it_claims_and_much_less_than_the_frames():
    reel = reel_of(ramps(100, 0).repeat(20, axis=1).repeat(5, axis=2))
    tracemalloc.start()
    as_gif(reel, lambda fraction: None)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < min(working_bytes(reel), 100 * 160 * 320 / 2)


def test_half_sent_films_claim_only_what_has_arrived(monkeypatch):
    monkeypatch.setenv(UPLOADS_VARIABLE, "200")
    films = [reels.Reel("100:1280:720:a.gif") for _ in range(30)]
    for film in films:
        film.add("A" * 800_000)
    assert claim_upload_memory(100 * MEGABYTE)
    with pytest.raises(NoRoom):
        claim_upload_memory(171 * MEGABYTE)


@pytest.fixture
def lab():
    return Headless("samples=10")


def test_the_last_frame_brings_the_download_and_frees_the_server(lab):
    first, second = packed(ramps(2, 0))
    assert lab.do("film", "2:64:8:hebb-lab-a.gif").do("film-frame", first).state["filming"]
    (film,) = lab.do("film-frame", second).state["downloads"]
    assert (film["name"], film["media_type"]) == ("hebb-lab-a.gif", "image/gif")
    assert len(frames_of(b64decode(film["content"]))) == 2
    assert not lab.state["filming"] and lab.visit.reel is None


def test_frames_that_come_after_cancel_make_no_film(lab):
    first, second = packed(ramps(2, 0))
    lab.do("film", "2:64:8:a.gif").do("film-frame", first).do("film").do("film-frame", second)
    assert not lab.state["filming"] and not lab.state["notices"] and "downloads" not in lab.state


@pytest.mark.parametrize(
    ("announcement", "frame", "cause"),
    [
        ("121:64:8:a.gif", None, "from 1 to 120 frames"),
        ("1:2000:2000:a.gif", None, "at most 1,500,000 pixels"),
        ("1:64:8:../a.gif", None, "does not describe a film"),
        ("1:64:8:a.gif", "not base64", "damaged"),
        ("1:64:8:a.gif", b64encode(b"not deflated").decode(), "damaged"),
        ("1:32:8:a.gif", packed(ramps(1, 0))[0], "damaged"),
        ("2:64:8:a.gif", "A" * 2**21, "more than 1 MB"),
    ],
    ids=["frames", "pixels", "name", "text", "bytes", "size", "total"],
)
def test_a_bad_film_is_refused_with_its_cause(lab, monkeypatch, announcement, frame, cause):
    monkeypatch.setattr(reels, "MOST_BYTES", 2**20)
    lab.do("film", announcement)
    if frame:
        lab.do("film-frame", frame)
    assert cause in lab.state["notices"][0] and not lab.state["filming"]


def test_a_slide_says_forecast_only_of_frames_and_runs_that_are_one():
    trace, pinned = simulate(samples=500, forecast=1e9), simulate(samples=200, gamma=0)
    origin, last = scene_origin(trace, pinned), len(trace.samples) - 1
    assert "forecast" not in origin["line"] and min(origin["moments"]) == last + 1
    assert list(origin["moments"].values())[-1] == "Forecast for 10⁹ samples"
    assert "γ = 0" in origin["pinned"]["line"]
    moments = list(origin["pinned"]["moments"].values())
    assert moments[-1] == "Sample 200" and all(each.startswith("Sample") for each in moments)


def timed(changes):
    return {"changes": parse("changes", changes)}


@pytest.mark.parametrize(
    ("own", "pinned", "words"),
    [
        ({}, {"gamma": 0}, "This run: γ = 1. Pinned: γ = 0."),
        ({"forecast": 1e4}, {}, "Pinned: the same run."),
        (timed("5:nudge=3x2"), {}, "Pinned: the same run without neuron 3 × 2 at 5."),
        ({}, timed("5:gamma=0"), "Pinned: the same run with γ = 0 at 5."),
        (
            timed("2:alpha=2;5:gamma=0"),
            timed("2:alpha=2;7:gamma=0"),
            "This run: γ = 0 at 5. Pinned: γ = 0 at 7.",
        ),
    ],
)
def test_a_slide_of_two_runs_says_what_each_has_that_the_other_lacks(own, pinned, words):
    runs = (simulate(samples=10, **each) for each in (own, pinned))
    assert scene_origin(*runs)["contrast"] == words


def test_a_slide_of_two_runs_says_when_they_started_differently():
    origin = scene_origin(simulate(samples=10, gamma=2), simulate(samples=10))
    assert "start differently: learning rate 0.00354 against 0.01" in origin["contrast"]


def test_a_legend_has_the_pinned_colour_only_if_the_pinned_run_is_drawn():
    trace, pinned = simulate(samples=30), simulate(samples=30, gamma=0)
    for view in VIEWS.values():
        drawing = view.draw(trace, pinned)
        is_drawn = any(np.size(each.values) for each in drawing.sources.get("pinned", {}).values())
        assert is_drawn == any(key.colour == palette.PINNED for key in drawing.legend), view.name


def test_a_slide_counts_many_changes_and_gives_the_values_of_its_moment():
    trace = simulate(samples=10, **timed("2:alpha=2;4:gamma=0;5:nudge=1x2;6:alpha=3"))
    origin = scene_origin(trace, None)
    assert "4 timed changes" in origin["line"] and "α" not in origin["line"]
    said = [(trace.samples[frame], words) for frame, words in origin["since"]]
    assert said == [(2, "Now α = 2."), (4, "Now α = 2; γ = 0."), (6, "Now α = 3; γ = 0.")]
    line = sample_origin(trace.settings, None, number=6, eta=0.1)["line"]
    assert line.endswith("Now α = 2; γ = 0. Step size η = 0.1.")


def test_a_files_name_holds_none_of_a_users_text():
    table = prepare(np.random.default_rng(0).normal(size=(50, 6)), name="my/../table")
    origin = origin_of(Settings(k=3), table)
    assert "my/../table" in origin["line"] and origin["stem"] == "adaptive-k3"
