import pytest

from tests.lab.headless import Headless


@pytest.mark.slow
def test_one_click_starts_the_runs_of_figure_2_alike():
    lab = Headless("view=figures&figure=2&samples=10&alpha=2")
    assert "start differently" in lab.state["html"] and "Start them alike" in lab.state["html"]
    html = lab.do("same-start").state["html"]
    assert "start differently" not in html and "Start them alike" not in html
    assert lab.visit.settings.rate == 0.01
