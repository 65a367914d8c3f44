"""What was stored with the first release opens whole, and its seeds give the same numbers."""

import io
import json
import lzma
import pickle
import runpy
from base64 import b64decode
from pathlib import Path
from urllib.parse import parse_qsl

import numpy as np
import pandas as pd
import pytest

from hebb_core import Network, simulate
from hebb_lab.cli import main
from hebb_lab.lessons import load_lessons
from tests.compatibility.make_fixtures import CHANGED
from tests.lab.headless import Headless

STORED = Path(__file__).with_name("release_1")
LINKS = json.loads((STORED / "links.json").read_text())


def unpacked(name):
    return lzma.decompress((STORED / f"{name}.xz").read_bytes())


def stored_table(name):
    return pd.read_csv(io.BytesIO(unpacked(name)))


def assert_same(now, then, name=""):
    """Backends and processors round differently."""
    if np.asarray(then).dtype.kind == "f":
        np.testing.assert_allclose(now, then, rtol=1e-5, atol=1e-6, err_msg=name)
    else:
        assert np.array_equal(now, then), name


def assert_same_table(content, then):
    now = pd.read_csv(io.BytesIO(content))
    pd.testing.assert_frame_equal(now[then.columns], then, rtol=1e-4, atol=1e-5)


RUNS = json.loads(unpacked("runs.json"))


@pytest.fixture(scope="module")
def download():
    """Downloads today from the link that the stored CSV holds."""
    page = Headless(stored_table("download.csv")["link"][0])
    return lambda kind: b64decode(page.do("download", value=kind).state["downloads"][0]["content"])


@pytest.mark.parametrize("link", LINKS)
def test_a_link_opens_the_same_run_in_the_same_tab(link):
    then, page = LINKS[link], Headless(link)
    assert set(parse_qsl(then["query"])) <= set(parse_qsl(page.state["query"]))
    assert page.state["layout"]["view"] == then["view"]
    assert len(page.state["notices"]) == then["notices"]
    if then["weight_norms"]:
        assert_same(page.dashboard.visit.trace.weight_norms[-1], then["weight_norms"])


@pytest.mark.parametrize("flags", RUNS)
def test_a_seed_gives_the_same_json(flags, capsys):
    main(["run", "--json", *flags.split()])
    now = json.loads(capsys.readouterr().out)
    for name, then in RUNS[flags].items():
        if name != "warnings":  # sentences are for people, and may improve
            assert_same(now[name], then, name)


def test_a_lesson_file_loads(tmp_path):
    (tmp_path / "few-neurons.toml").write_bytes((STORED / "few-neurons.toml").read_bytes())
    (lesson,) = load_lessons(tmp_path)
    assert lesson.name == "few-neurons"
    assert len(lesson.steps) == (STORED / "few-neurons.toml").read_text().count("[[step]]") > 0


def test_pickled_settings_open_whole():
    settings = pickle.loads((STORED / "settings.pickle").read_bytes())
    assert settings == CHANGED
    assert hash(settings) == hash(CHANGED)
    assert settings.values() == CHANGED.values()
    assert_same(simulate(settings).weight_norms, simulate(CHANGED).weight_norms)


def test_pickled_results_open_and_go_on():
    stored = pickle.loads((STORED / "results.pickle").read_bytes())
    trace, table, network = stored["trace"], stored["table"], stored["network"]
    again = simulate(trace.settings, data=table)
    assert_same(again.summary()["weight_norms"], trace.summary()["weight_norms"])
    rows = np.random.default_rng(0).normal(size=(200, 3)) * [3, 2, 0.1]
    fresh = Network(k=2, l=2).partial_fit(rows)
    assert_same(network.partial_fit(rows).filters, fresh.partial_fit(rows).filters)


def test_the_csv_download_keeps_its_columns_and_numbers(download):
    assert_same_table(download("csv"), stored_table("download.csv"))


def test_the_npz_download_keeps_its_arrays_and_numbers(download):
    now, then = np.load(io.BytesIO(download("npz"))), np.load(io.BytesIO(unpacked("download.npz")))
    for name in set(then) - {"settings"}:
        assert_same(now[name], then[name], name)
    assert json.loads(str(then["settings"])).items() <= json.loads(str(now["settings"])).items()


def test_the_python_download_runs_to_the_stored_weights(tmp_path):
    (tmp_path / "run.py").write_bytes(unpacked("download.py"))
    trace = runpy.run_path(str(tmp_path / "run.py"))["trace"]
    assert_same(trace.weights.w_yx, np.load(io.BytesIO(unpacked("download.npz")))["w_yx"])


def test_the_figures_csvs_keep_their_columns_and_numbers(tmp_path):
    main(["figures", "--out", str(tmp_path), "--runs", "2", "--samples", "100"])
    for name in ("figure-1.csv", "figure-2.csv", "figure-3.csv"):
        assert_same_table((tmp_path / name).read_bytes(), stored_table(name))
