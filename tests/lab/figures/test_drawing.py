from concurrent.futures import ThreadPoolExecutor

import holoviews as hv
import numpy as np
import pytest

from hebb_core import Change, Settings, figure_1, figure_2, figure_3
from hebb_lab.figures import draw

SMALL = Settings(n=8, k=5, l=5, samples=100)
AWKWARD = {
    "nothing kept": SMALL.replace(alpha=50),
    "one neuron, one sample": SMALL.replace(k=1, samples=1),
    "no input": SMALL.replace(eigenvalues=[0], noise=0),
    "unstable": SMALL.replace(changes=[Change(1, "eigenvalues", (1e6, 1e6)), Change(9, "k", 3)]),
}


def lines(plot):
    return [each for each in plot.renderers if type(each.glyph).__name__ == "Line"]


@pytest.mark.slow
def test_figure_2_draws_its_means_solid_and_theory_dashed():
    figure = figure_2(SMALL, runs=2)
    plate = draw(figure)
    assert len(plate.pictures) == 9
    plot, panel = plate.pictures[7].bokeh(), figure.panel("adaptive", "decorrelation")
    assert plot.title.text == "Adaptive PCA: decorrelation error"
    wanted = [*(curve.mean_db for curve in panel.curves), panel.random_projection_db]
    for line, values in zip(lines(plot), wanted, strict=True):
        np.testing.assert_array_equal(line.data_source.data[line.glyph.y], values)
    assert [bool(line.glyph.line_dash) for line in lines(plot)] == [False, False, False, True]


@pytest.mark.slow
def test_figure_3_shows_both_runs_on_the_same_scales():
    plate = draw(figure_3())
    assert [picture.title for picture in plate.pictures[:2]] == [
        "A. γ = 0: 10 of 10 neurons active",
        "B. γ = 1: 4 of 10 neurons active",
    ]
    left, right, *maps = (picture.bokeh() for picture in plate.pictures)
    assert left.y_range.end == right.y_range.end
    (low, high), other = ((m.right[0].color_mapper.low, m.right[0].color_mapper.high) for m in maps)
    assert (low, high) == other == (-high, high)


@pytest.mark.slow
def test_a_figure_says_when_its_runs_start_differently():
    rows = np.random.default_rng(0).normal(size=(1000, 6))
    rows[0] *= 50  # after such a burst, PCA starts more cautiously the larger γ is
    for settings, is_alike in ((SMALL, True), (SMALL.replace(network="pca"), False)):
        plate = draw(figure_3(settings, data=rows))
        assert ("same input and starting weights" in plate.caption) == is_alike
        assert ("start differently" not in " ".join(plate.notes)) == is_alike
    assert "learning rate from 0.01 to 0.02." in figure_2(SMALL.replace(alpha=4), runs=1).notes[0]


@pytest.mark.slow
@pytest.mark.parametrize("case", AWKWARD)
def test_awkward_settings_still_give_labelled_panels(case):
    run = AWKWARD[case]
    plates = [draw(figure) for figure in (figure_1(run), figure_2(run, runs=2), figure_3(run))]
    assert plates[1].notes
    for picture in (*plates[0].pictures[:2], *plates[1].pictures[4::3], *plates[2].pictures[1::2]):
        plot = picture.bokeh()
        assert plot.xaxis[0].axis_label
        assert plot.yaxis[0].axis_label
        assert np.isfinite([plot.y_range.start, plot.y_range.end]).all()
        assert "nan" not in picture.summary.split()


@pytest.mark.slow
def test_unstable_runs_are_said_in_the_panel():
    run = AWKWARD["unstable"]
    assert "2 of 2 unstable" in draw(figure_2(run, runs=2)).pictures[1].summary
    assert "unstable after sample" in draw(figure_3(run)).pictures[1].title


@pytest.mark.slow
def test_threads_draw_side_by_side_without_mixing_their_figures():
    def top(eigenvalue):
        plot = draw(figure_1(Settings(eigenvalues=[eigenvalue]))).pictures[0].bokeh()
        assert plot.document is None
        return plot.x_range.end

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(top, [2, 4, 6, 8])) == pytest.approx([2.3, 4.6, 6.9, 9.2])


@pytest.mark.slow
def test_the_layout_holds_every_panel():
    grid = hv.render(draw(figure_1()).layout(), backend="bokeh")
    assert len(grid.children) == 3
