"""The tab as the server sees it: links, actions and what it sends."""

import html
import json
import re
from queue import Queue
from urllib.parse import parse_qsl

import numpy as np
import pytest

from hebb_core import Settings, State, inside_sample, simulate
from hebb_lab.pages.sample import SamplePage
from hebb_lab.pages.sample.animation import MOST_CYCLES, kept_cycles
from hebb_lab.sharing.jobs import Jobs
from hebb_lab.visit.links import read_link
from hebb_lab.visit.state import Visit


class Tab:
    def __init__(self, query):
        link, notices = read_link(dict(parse_qsl(query)), {"live": (), "sample": SamplePage.keys})
        self.visit = Visit(link, notices)
        self.inbox = Queue()
        self.visit.jobs = Jobs(self.inbox.put, lambda: True, self.visit.notify)
        self.page = SamplePage(self.visit)
        self.page.open()
        self.settle()

    def settle(self):
        self.html = self.page.layout().html
        while self.visit.jobs.running:
            self.inbox.get(timeout=120)()
            self.html = self.page.layout().html
        return self

    def act(self, name, value=""):
        self.page.act(name, value)
        return self.settle()

    def data(self, name):
        return html.unescape(re.search(f'data-{name}="(.*?)"', self.html)[1])

    @property
    def animation(self):
        return json.loads(self.data("animation"))


@pytest.mark.parametrize(
    ("query", "number"), [("at=250", 251), ("at=250&sample=7", 7), ("at=900&samples=50", 51)]
)
def test_it_opens_after_the_playhead_unless_the_link_names_a_sample(query, number):
    tab = Tab(f"view=sample&{query}")
    assert tab.visit.extras["sample"] == str(number)
    assert (tab.visit.cue.at, tab.visit.cue.play) == (number - 1, False)


def test_bad_values_in_a_link_are_named_and_the_rest_applies():
    tab = Tab("sample=0&eta=<b>&synapse=z1-z2&network=pca")
    assert tab.visit.extras == {"sample": "1", "eta": "0.1"}
    named = {re.match(r"The link's (\w+)", notice)[1] for notice in tab.visit.notices}
    assert named == {"sample", "eta", "synapse"}
    assert "interneuron" not in tab.html


def test_a_refused_number_changes_nothing():
    tab = Tab("sample=5")
    with pytest.raises(ValueError, match="from 1 to 10,001"):
        tab.act("sample", "10002")
    assert tab.act("eta", "0,05").visit.extras == {"sample": "5", "eta": "0.05"}


def test_stepping_gives_the_page_that_a_link_gives():
    run = "changes=20:k=12;20:lesion=2&rho=1&synapse=y1-z1"
    tab = Tab(f"{run}&sample=20").act("next").act("next").act("previous")
    assert tab.html == Tab(f"{run}&sample=21").html
    assert np.flatnonzero(np.logical_not(tab.animation["present"]["y"])).tolist() == [1]
    assert 'value="y2"' not in tab.html


def test_choosing_one_end_always_leaves_a_synapse_that_exists():
    tab = Tab("sample=50&synapse=x5-y2")
    assert tab.act("post", "y3").data("synapse") == "x5-y3"
    assert re.fullmatch(r"y\d+-z4", tab.act("post", "z4").data("synapse"))
    assert tab.act("pre", "z1").data("synapse") == "z1-z4"
    assert tab.act("synapse", "z4-z4").act("post", "y99").data("synapse") == "z1-z4"
    assert tab.act("pre", "x7").data("synapse").startswith("x7-y")
    tab.act("synapse", "z1-y1").visit.show(Settings(network="pca"))
    assert tab.settle().data("synapse").startswith("x")
    assert "synapse" not in tab.visit.extras
    assert not tab.visit.notices


def test_the_animation_ends_at_the_fixed_point_and_marks_the_live_tabs_dropouts():
    sent, sample = Tab("sample=10001").animation, inside_sample(Settings(), 10001)
    np.testing.assert_allclose(sent["y"][-1], sample.y, atol=2e-3)
    np.testing.assert_allclose(sent["z"][-1], sample.z, atol=2e-3)
    dropped = np.flatnonzero(simulate(Settings()).states[-1] == State.DROPPED)
    assert sent["dropped"] == dropped.tolist() != []
    change = sample.after.w_yz - sample.before.w_yz
    i, j, share = sent["changes"]["w_yz"][-1]
    assert (abs(change[i, j]), np.sign(change[i, j])) == (np.abs(change).max(), np.sign(share))


def test_an_eta_that_diverges_is_lowered_in_words_and_kept_in_the_link():
    tab = Tab("sample=2001&eta=0.9")
    assert "So η was lowered to" in tab.html
    assert tab.visit.extras["eta"] == "0.9"
    assert tab.animation["failed"]["decades"][-1] > 0 > tab.animation["residual"]["decades"][-1]


def test_a_run_that_was_lost_earlier_shows_its_end_and_says_so():
    end = simulate(Settings(l=1, alpha=0.1)).samples[-1]
    tab = Tab("l=1&alpha=0.1&sample=5000")
    assert "went unstable before sample 5,000" in tab.html
    assert tab.data("seen") == str(end)
    assert tab.act("previous").data("seen") == str(end - 1)
    assert "unstable" not in tab.html


def test_cancelling_puts_the_controls_back():
    tab = Tab("sample=5")
    tab.visit.show(Settings(gamma=0.5))
    tab.page.act("sample", "9000")
    tab.page.layout()
    tab.visit.jobs.stop("sample")
    assert (tab.settle().data("seen"), tab.visit.settings) == ("4", Settings())


@pytest.mark.parametrize(
    "query", ["data=digits", "k=1&l=1&n=2&eigenvalues=0&noise=0", "network=whitening&gamma=0"]
)
def test_tables_and_degenerate_runs_are_shown(query):
    tab = Tab(f"sample=40&{query}")
    assert not tab.visit.notices
    assert tab.data("seen") == "39"
    assert not re.search(r"\b(nan|inf)\b", tab.html)


@pytest.mark.parametrize("count", [1, MOST_CYCLES - 1, MOST_CYCLES, 333, 20_000])
def test_the_kept_cycles_run_from_rest_to_the_end(count):
    cycles = kept_cycles(count)
    assert (cycles[0], cycles[1], cycles[-1]) == (0, 1, count)
    assert np.diff(cycles).min() == 1
    assert len(cycles) <= MOST_CYCLES
