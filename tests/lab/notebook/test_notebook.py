"""`lab` without a notebook. tests/browser/test_notebook.py has a real one."""

import asyncio
from base64 import b64decode

import numpy as np
import panel as pn
import pytest

from hebb_core import Settings, prepare, simulate
from hebb_lab import lab
from hebb_lab.dashboard.dashboard import PAPERS_RULE
from hebb_lab.notebook import NotebookLab
from hebb_lab.tables import built_in
from hebb_lab.views import VIEWS
from hebb_lab.views.machinery.scene import scene_of
from hebb_lab.visit.links import Link
from hebb_lab.visit.run import Run
from tests.lab.headless import Headless


@pytest.fixture
def opened(monkeypatch):
    """The run that `lab` starts with, inside an event loop as in a kernel."""
    monkeypatch.setattr(pn, "extension", lambda **_: None)
    monkeypatch.setattr("hebb_lab.notebook.compile_in_background", lambda: None)

    async def cell(*settings, **values):
        return lab(*settings, **values).visit.run

    return lambda *settings, **values: asyncio.run(cell(*settings, **values))


def test_settings_and_data_are_taken_as_simulate_takes_them(opened):
    assert opened(Settings(k=5), gamma=0.5).settings == Settings(k=5, gamma=0.5)
    rows = np.random.default_rng(0).normal(size=(50, 3)) * [9, 8, 1]
    run = opened(data=rows)
    assert (run.settings.alpha, run.uploaded) == (prepare(rows).alpha, True)
    run = opened(data="digits", alpha=2)
    assert (run.table, run.data, run.settings.alpha) == (built_in("digits"), "digits", 2)


@pytest.mark.parametrize(
    ("values", "cause"),
    [({"gama": 1}, "'gama'"), ({"k": 100}, "1 to 32"), ({"data": "x"}, "only digits")],
)
def test_a_bad_value_is_named(opened, values, cause):
    with pytest.raises(ValueError, match=cause):
        opened(**values)


def test_outside_a_notebook_it_points_to_the_server():
    with pytest.raises(RuntimeError, match="hebb-lab serve"):
        lab()


def test_with_vs_codes_comms_a_hint_shows_and_messages_reach_the_widget(monkeypatch, capsys):
    jupyter_bokeh, sent = pytest.importorskip("jupyter_bokeh"), []
    monkeypatch.setattr(jupyter_bokeh.BokehModel, "send", lambda _, message: sent.append(message))
    dashboard = NotebookLab(Link(), None, 500)
    with pn.config.set(comms="vscode"):
        assert "application/vnd.jupyter.widget-view+json" in dashboard._repr_mimebundle_()
    assert "jupyter_bokeh" in capsys.readouterr().out
    dashboard.screen.send({"html": "a greeting"})
    assert "a greeting" in str(sent)


def still(weights, x, y, z, settings):
    return weights


def with_rule(rule):
    return Headless(Link(Run(Settings(samples=50), rule=rule)))


def test_an_own_rule_outlasts_a_reset_and_a_tab_that_shows_the_papers():
    page = with_rule(still)
    visit = page.dashboard.visit
    assert page.do("view", value="sample").state["notices"] == [PAPERS_RULE]
    assert page.do("view", value="live").state["notices"] == []
    assert page.do("reset").do("set", setting="samples", value="20").state["notices"] == []
    assert (visit.trace.rule, visit.trace.samples[-1]) == ("still", 20)
    (script,) = page.do("download", value="py").state["downloads"]
    assert b"rule=still" in b64decode(script["content"])


def test_a_fault_in_an_own_rule_is_shown_in_the_page():
    notices = with_rule(lambda *_: 1 / 0).state["notices"]
    assert len(notices) == 1
    assert "<lambda> raised ZeroDivisionError" in notices[0]


def test_no_link_gives_a_rule():
    page = Headless("rule=os.system&samples=5")
    assert page.dashboard.visit.trace.rule is None
    assert "'rule'" in page.state["notices"][0]


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("network", ["pca", "adaptive"])
def test_every_plot_draws_a_rule_that_explodes(network):
    def hebb(w, x, y, z, settings):
        return w.replace(w_yx=w.w_yx + 0.05 * np.outer(y, x))

    trace = simulate(network=network, k=3, samples=2000, rule=hebb)
    assert trace.status == "unstable"
    assert scene_of(trace, trace, tuple(VIEWS.values()))
