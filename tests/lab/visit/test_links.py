from urllib.parse import parse_qsl

import pytest
from hypothesis import given
from hypothesis import settings as hypothesis
from hypothesis import strategies as st

from hebb_core import Change, Settings
from hebb_core.settings import NAMES
from hebb_lab.tables import built_in
from hebb_lab.visit.links import Link, read_link
from hebb_lab.visit.run import Run
from tests.lab.strategies import page_settings

VIEWS = {"live": (), "lessons": ("lesson", "step")}
seeded = hypothesis(derandomize=True, deadline=None, max_examples=100)


def read(query):
    return read_link(dict(parse_qsl(query, keep_blank_values=True)), VIEWS)


@seeded
@given(page_settings(200_000), st.none() | page_settings(), st.none() | st.integers(0, 200_000))
def test_a_link_reads_back_as_it_was_written(settings, pinned, at):
    link = Link(Run(settings), pinned and Run(pinned), "lessons", True, {"step": "2"}, at, True)
    assert read(link.query()) == (link, [])


@seeded
@given(st.dictionaries(st.sampled_from([*NAMES, "at", "view", "data", "pin.k", "v"]), st.text()))
def test_no_text_in_a_link_is_an_error(given_values):
    _, notices = read_link(given_values, VIEWS)
    assert all(len(notice) < 300 for notice in notices)


def test_a_version_1_link_opens_whole():
    """Links that people have kept look like this. It must never need an edit."""
    link, notices = read(
        "v=1&network=whitening&alpha=1.5&beta=3&gamma=0.5&rho=1&k=6&l=7&n=20&eigenvalues=9,4.5"
        "&noise=0.25&samples=8000&seed=3&memory=500&covariance=present&subspace=literal"
        "&changes=2000:eigenvalues%3D9,4.5,3%3B4000:lesion%3D2&pin.network=pca&pin.data=digits"
        "&pin.alpha=2&pin.standardise=1&midrun=1&view=lessons&lesson=dropout&step=2&at=4000"
    )
    changes = [Change(2000, "eigenvalues", (9, 4.5, 3)), Change(4000, "lesion", 2)]
    assert notices == []
    assert link.run.settings == Settings(
        **{"network": "whitening", "alpha": 1.5, "beta": 3, "gamma": 0.5, "rho": 1, "k": 6, "l": 7},
        **{"n": 20, "eigenvalues": (9, 4.5), "noise": 0.25, "samples": 8000, "seed": 3},
        **{"memory": 500, "covariance": "present", "subspace": "literal", "changes": changes},
    )
    assert link.pinned == Run(Settings(network="pca", alpha=2), built_in("digits", True))
    assert (link.midrun, link.view, link.at) == (True, "lessons", 4000)
    assert link.extras == {"lesson": "dropout", "step": "2"}


@pytest.mark.parametrize(
    "bad",
    [
        "k=1000000000",
        "k=33",
        "k=2.5",
        "alpha=nan",
        "alpha=",
        "samples=200001",
        "samples=1e400",
        "eigenvalues=" + ",".join("1" * 13),
        "eigenvalues=7,21",
        "n=3",
        "changes=5:k=33",
        "changes=5:lesion=11",
        "changes=5:k=1;6:k=32",
        "network=<b>",
        "data=/etc/passwd",
        "view=nowhere",
        "at=-1",
        "gama=1",
        "v=2",
    ],
)
def test_a_bad_value_is_named_and_the_rest_applies(bad):
    link, (notice,) = read(f"gamma=0,5&{bad}")
    assert link == Link(Run(Settings(gamma=0.5)), has_settings=True)
    assert bad.split("=")[0] in notice


def test_a_refusal_names_the_limits_of_the_page():
    assert "from 1 to 32" in read("k=500")[1][0]


def test_a_page_parameter_alone_opens_its_page():
    link, _ = read("lesson=dropout")
    assert (link.view, link.has_settings) == ("lessons", False)


def test_built_in_data_brings_its_alpha_unless_the_link_has_one():
    digits = built_in("digits")
    assert read("data=digits")[0].run == Run(Settings(alpha=digits.alpha), digits)
    at_the_papers_alpha = Run(Settings(), digits)
    assert read(Link(at_the_papers_alpha).query())[0].run == at_the_papers_alpha


def test_a_link_to_an_upload_asks_for_the_file_and_holds_nothing_of_it():
    query = Link(Run(Settings(), built_in("digits"), uploaded=True)).query()
    link, (notice,) = read(query)
    assert "digits" not in query
    assert "needs a file" in notice
    assert "data=file" in link.query()
