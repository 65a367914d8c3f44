"""What was stored with each release opens whole, and its seeds give the same numbers."""

import io
import json
import lzma
import pickle
import runpy
import tarfile
from base64 import b64decode
from contextlib import redirect_stdout
from functools import cache
from pathlib import Path
from urllib.parse import parse_qsl

import numpy as np
import pandas as pd
import pytest

from hebb_core import Network, simulate
from hebb_lab.cli import main
from hebb_lab.lessons import load_lessons
from hebb_lab.site.folder import stranger_in
from hebb_lab.tables import ReadOptions, read_file
from tests.compatibility.make_fixtures import CHANGED, editions, opened
from tests.lab.headless import Headless

RELEASES = sorted(Path(__file__).parent.glob("release_*"))
LATER = RELEASES[1:]
"""Those that had homework and the static site."""


def each_of(releases):
    return pytest.mark.parametrize("release", releases, ids=lambda path: path.name)


def unpacked(release, name):
    return lzma.decompress((release / f"{name}.xz").read_bytes())


def unpacked_site(release, folder):
    with tarfile.open(release / "site.tar.xz") as tar:
        tar.extractall(folder, filter="data")
    return folder / "site"


def stored_table(release, name):
    return pd.read_csv(io.BytesIO(unpacked(release, name)))


def assert_same(now, then, name=""):
    """Backends and processors round differently."""
    if isinstance(then, dict):
        for key in then.keys() - {"warnings"}:  # sentences are for people, and may improve
            assert_same(now[key], then[key], key)
    elif np.asarray(then).dtype.kind == "f":
        np.testing.assert_allclose(now, then, rtol=1e-5, atol=1e-6, err_msg=name)
    else:
        assert np.array_equal(now, then), name


def assert_same_table(content, then):
    now = pd.read_csv(io.BytesIO(content))
    pd.testing.assert_frame_equal(now[then.columns], then, rtol=1e-4, atol=1e-5)


def cases(read):
    """Each release's entries: what was asked, and what that release answered."""
    return [
        pytest.param(asked, then, id=f"{release.name} {asked}")
        for release in RELEASES
        for asked, then in json.loads(read(release)).items()
    ]


# The releases were asked much the same, so today's answers are worked out once for all of them.
opened_today = cache(opened)


@cache
def json_today(flags):
    with redirect_stdout(io.StringIO()) as printed:
        main(["run", "--json", *flags.split()])
    return json.loads(printed.getvalue())


@pytest.fixture(scope="module")
def figures(tmp_path_factory):
    folder = tmp_path_factory.mktemp("figures")
    main(["figures", "--out", str(folder), "--runs", "2", "--samples", "100"])
    return folder


@pytest.fixture
def download(release):
    """Downloads today from the link that the stored CSV holds."""
    page = Headless(stored_table(release, "download.csv")["link"][0])
    return lambda kind: b64decode(page.do("download", value=kind).state["downloads"][0]["content"])


@pytest.mark.slow
@pytest.mark.parametrize(("link", "then"), cases(lambda each: (each / "links.json").read_bytes()))
def test_a_link_opens_the_same_run_in_the_same_tab(link, then):
    now = opened_today(link)
    assert set(parse_qsl(then["query"])) <= set(parse_qsl(now["query"]))
    assert (now["view"], now["notices"]) == (then["view"], then["notices"])
    if then["weight_norms"]:
        assert_same(now["weight_norms"], then["weight_norms"])


@pytest.mark.parametrize(("flags", "stored"), cases(lambda each: unpacked(each, "runs.json")))
def test_a_seed_gives_the_same_json(flags, stored):
    now = json_today(flags)
    assert_same(now, {name: value for name, value in stored.items() if name != "backend"})


@each_of(RELEASES)
def test_a_lesson_file_loads(release, tmp_path):
    (tmp_path / "few-neurons.toml").write_bytes((release / "few-neurons.toml").read_bytes())
    (lesson,) = load_lessons(tmp_path)
    assert lesson.name == "few-neurons"
    assert len(lesson.steps) == (release / "few-neurons.toml").read_text().count("[[step]]") > 0


@each_of(RELEASES)
def test_pickled_settings_open_whole(release):
    settings = pickle.loads((release / "settings.pickle").read_bytes())
    assert settings == CHANGED
    assert hash(settings) == hash(CHANGED)
    assert settings.values() == CHANGED.values()
    assert_same(simulate(settings).weight_norms, simulate(CHANGED).weight_norms)


@each_of(RELEASES)
def test_pickled_results_open_and_go_on(release):
    stored = pickle.loads((release / "results.pickle").read_bytes())
    trace, table, network = stored["trace"], stored["table"], stored["network"]
    again = simulate(trace.settings, data=table)
    assert_same(again.summary()["weight_norms"], trace.summary()["weight_norms"])
    rows = np.random.default_rng(0).normal(size=(200, 3)) * [3, 2, 0.1]
    fresh = Network(k=2, l=2).partial_fit(rows)
    assert_same(network.partial_fit(rows).filters, fresh.partial_fit(rows).filters)


@each_of(RELEASES)
def test_the_csv_download_keeps_its_columns_and_numbers(release, download):
    assert_same_table(download("csv"), stored_table(release, "download.csv"))


@each_of(RELEASES)
def test_the_npz_download_keeps_its_arrays_and_numbers(release, download):
    now, then = (
        np.load(io.BytesIO(download("npz"))),
        np.load(io.BytesIO(unpacked(release, "download.npz"))),
    )
    for name in set(then) - {"settings"}:
        assert_same(now[name], then[name], name)
    assert json.loads(str(then["settings"])).items() <= json.loads(str(now["settings"])).items()


@each_of(RELEASES)
def test_the_python_download_runs_to_the_stored_weights(release, tmp_path):
    (tmp_path / "run.py").write_bytes(unpacked(release, "download.py"))
    trace = runpy.run_path(str(tmp_path / "run.py"))["trace"]
    assert_same(trace.weights.w_yx, np.load(io.BytesIO(unpacked(release, "download.npz")))["w_yx"])


@pytest.mark.slow
@each_of(RELEASES)
def test_the_figures_csvs_keep_their_columns_and_numbers(release, figures):
    for name in ("figure-1.csv", "figure-2.csv", "figure-3.csv"):
        assert_same_table((figures / name).read_bytes(), stored_table(release, name))


@pytest.mark.slow
@each_of(LATER)
def test_pickled_experiments_open_and_still_answer(release):
    stored = pickle.loads(unpacked(release, "experiments.pickle"))
    trace = stored["forecast"]
    assert_same(simulate(trace.settings).forecast.weight_norms, trace.forecast.weight_norms)
    assert trace.summary()["active_neurons"] == trace.active_neurons[-1]
    assert [len(stored[f"figure_{n}"].panels) for n in (1, 2)] == [3, 9]
    assert_same(stored["figure_3"].traces[1].weight_norms, trace.weight_norms)
    assert len(list(stored["map"].cells())) == 121
    assert stored["options"] == ReadOptions(transpose=True)
    wine = read_file(Path(__file__).parents[1] / "lab" / "tables" / "wine.csv")
    assert_same(stored["reading"].table.eigenvalues, wine.table.eigenvalues)


@each_of(LATER)
def test_every_built_in_step_keeps_the_edition_that_progress_is_stored_under(release):
    assert json.loads((release / "editions.json").read_text()).items() <= editions().items()


@each_of(LATER)
def test_a_hand_in_gives_the_same_answers_csv(release, tmp_path, monkeypatch):
    monkeypatch.chdir(release)
    assert main(["answers", "hand-in.txt", "--out", str(tmp_path / "answers.csv")]) == 0
    assert_same_table((tmp_path / "answers.csv").read_bytes(), pd.read_csv("answers.csv"))


@each_of(LATER)
def test_a_sites_folder_is_known_as_one_so_that_a_new_site_may_replace_it(release, tmp_path):
    assert stranger_in(unpacked_site(release, tmp_path)) is None
