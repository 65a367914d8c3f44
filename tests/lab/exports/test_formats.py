import io
import json
import runpy
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import parse_qsl

import numpy as np
import pandas as pd
import pytest

from hebb_core import Change, Settings, prepare, simulate
from hebb_core.settings.notation import parse
from hebb_lab.exports.curves import as_csv
from hebb_lab.exports.page import as_html
from hebb_lab.exports.script import as_python
from hebb_lab.exports.weights import as_npz
from hebb_lab.tables import ReadOptions, built_in, read_file
from hebb_lab.visit.links import Link, read_link
from hebb_lab.visit.run import Run

CHANGES = [Change(100, "k", 7), Change(200, "lesion", 2), Change(250, "eigenvalues", (5, 3))]
CHANGING = Settings(network="whitening", k=5, gamma=0.1 + 0.2, samples=400, changes=CHANGES)
ODD_NAME = "=1+1;<script>'\"\\\n{{ 7 * 7 }} größe.csv"
ROWS = np.random.default_rng(1).normal(size=(80, 4)) * [50, 30, 2, 1] + 100


def trace_of(run):
    return simulate(run.settings, data=run.table)


def gaussian():
    return Run(CHANGING)


def digits():
    return Run(Settings(samples=300, alpha=2, memory=100, beta=3), built_in("digits", True))


def upload():
    name = "it's größe.csv"
    pd.DataFrame(ROWS, columns=["a'\"\\", "=b", "c", "d"]).to_csv(name, sep=";", index=False)
    options = ReadOptions(("a'\"\\", "=b", "4"), standardise=True, separator=";", decimal="point")
    table = read_file(name, options).table
    return Run(Settings(network="pca", k=2, samples=300), table, True, options)


def given_in_a_notebook():
    return Run(Settings(samples=300), prepare(ROWS, standardise=True), uploaded=True)


@pytest.mark.parametrize("make", [gaussian, digits, upload, given_in_a_notebook])
def test_the_script_reproduces_the_run(make, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    run = make()
    Path("script.py").write_bytes(as_python(run))
    again, trace = runpy.run_path("script.py", {"data": ROWS})["trace"], trace_of(run)
    assert again.settings == run.settings
    np.testing.assert_allclose(again.output_covariance, trace.output_covariance, atol=1e-9)
    np.testing.assert_allclose(again.weights.w_yx, trace.weights.w_yx, atol=1e-9)
    assert f"{trace.active_neurons[-1]} neurons active" in capsys.readouterr().out


def test_the_curves_read_plainly_and_link_to_their_run():
    trace = simulate(CHANGING)
    content = as_csv(trace, Link(Run(CHANGING)).query())
    curves = pd.read_csv(io.BytesIO(content))
    assert set(curves.version) == {1}
    for name in ("samples", "active_neurons", "subspace_error_db", "random_projection_db"):
        np.testing.assert_allclose(curves[name], getattr(trace, name), atol=1e-12)
    np.testing.assert_allclose(curves.output_variance_3, trace.output_covariance[:, 2, 2])
    assert list(curves.weight_norm_7.isna()) == list(curves.samples < 100)
    assert list(curves.weight_norm_2.isna()) == list(curves.samples >= 200)
    link, notices = read_link(dict(parse_qsl(curves.link[0])), {"live": ()})
    assert (link.run.settings, notices) == (CHANGING, [])


def test_the_weights_load_without_pickles_and_solve_to_the_filters():
    saved = dict(np.load(io.BytesIO(as_npz(simulate(CHANGING))), allow_pickle=False))
    assert (saved["version"], saved["status"], saved["samples"]) == (1, "ok", 400)
    spelt = json.loads(str(saved["settings"]))
    assert Settings(**{name: parse(name, text) for name, text in spelt.items()}) == CHANGING
    # y = W^YX x - W^YY y - W^YZ z and z = W^ZY y - W^ZZ z
    to_z = np.linalg.solve(np.eye(10) + saved["w_zz"], saved["w_zy"])
    filters = np.linalg.solve(np.eye(7) + saved["w_yy"] + saved["w_yz"] @ to_z, saved["w_yx"])
    np.testing.assert_allclose(saved["filters"], filters, atol=1e-5)


def test_the_weights_of_a_table_say_how_to_scale_new_rows():
    table = prepare(ROWS, standardise=True, name=ODD_NAME, columns=["=a", "b", "c", "δ"])
    saved = np.load(io.BytesIO(as_npz(simulate(data=table, samples=50))), allow_pickle=False)
    seen = (ROWS - saved["mean"]) / saved["spread"] * saved["scale"]
    np.testing.assert_allclose(seen, table.samples, atol=1e-9)
    assert (saved["data"], saved["columns"].tolist()) == (ODD_NAME, ["=a", "b", "c", "δ"])


class Tags(HTMLParser):
    def __init__(self, content):
        super().__init__()
        self.found = []
        self.feed(content.decode())

    def handle_starttag(self, tag, attributes):
        self.found.append((tag, dict(attributes)))


def test_a_files_name_stays_text_in_every_format():
    def run_on(name):
        return Run(Settings(samples=30), prepare(ROWS, name=name), True, ReadOptions())

    odd = run_on(ODD_NAME + "</script>")
    other = simulate(samples=30)
    plain, tags = (Tags(as_html(other, trace_of(run))).found for run in (run_on("a.csv"), odd))
    alone = Tags(as_html(trace_of(run_on(ODD_NAME + "\udcff")))).found
    assert [tag for tag, _ in alone].count("script") == 5
    assert [tag for tag, _ in tags] == [tag for tag, _ in plain]
    assert ("meta", {"name": "hebb-lab-format", "content": "1"}) in tags
    assert not any("src" in attributes for _, attributes in tags)
    assert odd.table.name in compile(as_python(odd), "script", "exec").co_consts
    assert b"1+1" not in as_csv(trace_of(odd), Link(odd).query())
