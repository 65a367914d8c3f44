from itertools import pairwise, permutations

import numpy as np
import pytest
from hypothesis import given

from hebb_core import Change, Settings, dropout_map, prepare, simulate
from hebb_core.data.inputs import input_for
from hebb_core.experiments.sweep.axes import SWEEPABLE
from hebb_core.experiments.sweep.boundaries import Prediction, prediction
from hebb_core.experiments.sweep.dropout_map import cell_of
from hebb_core.simulation import simulate_ends
from tests.core.strategies import seeded, slider_settings

SMALL = Settings(n=8, k=6, l=6, samples=1500)


def upright(sweep):
    return [line for line in sweep.boundaries if line.x0 == line.x1]


def test_each_cell_is_the_run_that_its_settings_name():
    sweep = dropout_map(SMALL, x="k", y="alpha", x_values=[2, 6], y_values=[1, 5.5, 9])
    cells = list(sweep.cells())
    assert [(cell.column, cell.row) for cell in cells] == [(c, r) for r in range(3) for c in (0, 1)]
    assert [cell.predicted for cell in cells] == [2, 4, 2, 2, 0, 0]
    for cell in cells:
        assert cell.settings == SMALL.replace(k=[2, 6][cell.column], alpha=[1, 5.5, 9][cell.row])
        assert cell.active == simulate(cell.settings).active_neurons[-1]


@pytest.mark.slow
@seeded(40)
@given(slider_settings())
def test_measuring_only_the_end_changes_neither_the_end_nor_the_status(settings):
    full, (end,) = simulate(settings), simulate_ends([settings], None, None)
    assert (end.status, end.samples[-1]) == (full.status, full.samples[-1])
    assert end.states[-1].tolist() == full.states[-1].tolist()
    assert end.weight_norms[-1] == pytest.approx(full.weight_norms[-1])
    cell = cell_of(0, 0, end)
    assert Prediction(cell.predicted, cell.theory_applies) == prediction(settings, None)


def test_the_default_map_crosses_every_strong_eigenvalue_and_lands_on_none():
    sweep = dropout_map()
    assert (len(sweep.x.values), len(sweep.y.values)) == (11, 11)
    assert not {4, 5, 6, 7} & set(sweep.x.values)
    steps = [(line.x0, line.before.active, line.after.active) for line in upright(sweep)]
    assert steps == [(4, 4, 3), (5, 3, 2), (6, 2, 1), (7, 1, 0)]
    level = [line for line in sweep.boundaries if line.y0 == line.y1]
    assert {(line.y0, line.before.active) for line in level} == {(0, 10)}
    assert max(line.x1 for line in level) == 7


def test_boundaries_of_k_lie_between_whole_numbers_and_end_at_eigenvalues():
    sweep = dropout_map(x="k", y="alpha", x_values=[1, 4, 7])
    assert [(line.x0, line.y1) for line in upright(sweep)] == [(1.5, 6), (2.5, 5), (3.5, 4)]


def test_too_few_interneurons_are_a_region_of_their_own():
    sweep = dropout_map(SMALL, x="l", x_values=[3, 4], y_values=[1, 2])
    (line,) = sweep.boundaries
    assert (line.x0, str(line.before), str(line.after)) == (3.5, "too few interneurons", "4")
    assert [cell.theory_applies for cell in sweep.cells()] == [False, True] * 2


def test_against_the_noise_floor_each_boundary_follows_an_eigenvalue():
    sweep = dropout_map(SMALL, x="noise", y="alpha", x_values=[0, 5, 10], y_values=[1, 3, 5])
    assert any(line.y0 != line.y1 for line in sweep.boundaries)
    for line in sweep.boundaries:
        for share in (0.1, 0.9):
            noise, alpha = (line.x0, line.y0) + share * np.r_[line.x1 - line.x0, line.y1 - line.y0]
            spectrum = input_for(SMALL.replace(noise=noise)).eigenvalues
            assert spectrum[line.after.active] == pytest.approx(alpha)


VALUES = {
    "alpha": [0.3, 1.1, 4.5, 8],
    "gamma": [0, 0.5, 1],
    "k": [1, 3, 8],
    "l": [2, 5, 9],
    "n": [5, 8, 12],
    "noise": [0, 1.3, 6],
    "seed": [0, 1, 5],
    "memory": [100, 200],
}


@pytest.mark.parametrize(("x", "y"), list(permutations(VALUES, 2)))
def test_crossing_the_boundaries_leads_from_each_cells_count_to_the_next(x, y):
    sweep = dropout_map(SMALL, x=x, y=y, x_values=VALUES[x], y_values=VALUES[y])
    for row, height in enumerate(VALUES[y]):
        if height == 0:
            continue  # such a row lies along a boundary
        crossings = sorted(
            (np.interp(height, [line.y0, line.y1], [line.x0, line.x1]), index)
            for index, line in enumerate(sweep.boundaries)
            if line.y0 < height < line.y1
        )
        counts = [str(prediction(sweep.settings_at(c, row), None)) for c in range(len(VALUES[x]))]
        for (left, right), (count, wanted) in zip(
            pairwise(VALUES[x]), pairwise(counts), strict=True
        ):
            for line in (sweep.boundaries[index] for at, index in crossings if left <= at < right):
                sides = (line.before, line.after)[:: 1 if line.x0 == line.x1 else -1]
                assert str(sides[0]) == count
                count = str(sides[1])
            assert count == wanted


@pytest.mark.slow
@pytest.mark.parametrize("name", SWEEPABLE)
def test_every_numeric_setting_has_default_values_that_run(name):
    other = "gamma" if name == "k" else "k"
    run = SMALL.replace(network="whitening", samples=20, memory=100)
    cells = list(dropout_map(run, x=name, y=other, y_values=[1, 2]).cells())
    assert len({cell.settings for cell in cells}) == 22


def test_jitter_can_be_mapped_against_a_memory_and_not_without_one():
    assert dropout_map(SMALL, x="jitter", y="memory").settings == SMALL
    with pytest.raises(ValueError, match="only under a memory"):
        dropout_map(SMALL, x="jitter")


@pytest.mark.parametrize(
    ("samples", "last"),
    [(10_000, 11_000), (190_000, 200_000), (200_000, 200_000), (10**6, 1_100_000), (10**8, 10**8)],
)
def test_the_usual_run_lengths_pass_no_limit_that_the_run_keeps_to(samples, last):
    values = dropout_map(Settings(samples=samples), x="samples").x.values
    assert (len(values), values[0], values[-1]) == (11, samples // 10, last)


def test_along_k_a_change_to_a_neuron_that_some_cell_lacks_is_left_out_of_all():
    kept = (Change(10, "nudge", (2, 3)), Change(20, "alpha", 2), Change(30, "lesion", 1))
    lost = (Change(5, "k", 8), Change(40, "nudge", (8, 2)), Change(50, "lesion", 2))
    run = SMALL.replace(changes=kept + lost, samples=60)
    sweep = dropout_map(run, x="k", x_values=[2, 9], y_values=[0, 1])
    assert [cell.settings.changes for cell in sweep.cells()] == [kept] * 4
    assert sweep.notes[1:] == (
        "The nudge of neuron 8 at sample 40 is left out, because it cannot be made with k = 2.",
        "The lesion of neuron 2 at sample 50 is left out, because it cannot be made with k = 2.",
    )
    roomy = dropout_map(run, x="k", x_values=[8, 9])
    assert roomy.settings_at(0, 0).changes == kept + lost[1:]


def test_an_unstable_cell_is_marked_and_has_no_count():
    run = SMALL.replace(network="pca", changes=[Change(20, "gamma", 100)])
    cell = next(dropout_map(run, x="k", y="seed").cells())
    assert not cell.unstable  # one neuron has no lateral synapses
    cell = next(dropout_map(run, x="k", y="seed", x_values=[5, 6]).cells())
    assert (cell.unstable, cell.active) == (True, None)
    assert "unstable" in cell.warnings[0].lower()


def test_a_table_brings_its_own_boundaries():
    table = prepare(np.random.default_rng(0).normal(size=(200, 4)) * [5, 4, 3, 0.1])
    sweep = dropout_map(data=table)
    assert [line.x0 for line in upright(sweep)] == pytest.approx(table.eigenvalues[2::-1])
    with pytest.raises(ValueError, match="its own eigenvalues"):
        dropout_map(x="noise", data=table)


def test_a_change_to_a_swept_setting_is_left_out_and_others_count():
    changes = [Change(10, "gamma", 0), Change(10, "eigenvalues", (2.5,))]
    sweep = dropout_map(SMALL.replace(changes=changes))
    assert sweep.settings.changes == (changes[1],)
    assert "gamma" in sweep.notes[0]
    assert [line.x0 for line in upright(sweep)] == [2.5]


def test_cells_come_before_the_sweep_ends_and_progress_can_cancel_it():
    told, cells = [], []

    def progress(fraction):
        told.append(fraction)
        if fraction > 0.9:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        cells.extend(dropout_map(SMALL, y="k", y_values=[5, 6]).cells(progress))
    assert 0 < len(cells) < 22
    assert told == sorted(told)


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ({"x": "gamma"}, "both axes are gamma"),
        ({"x": "beta"}, "Only the whitening network"),
        ({"settings": Settings(network="pca")}, "no threshold"),
        ({"x": "network"}, "cannot be swept"),
        ({"x": "k", "x_values": [1, 2.5]}, "whole number"),
        ({"x": "n", "x_values": [2, 8]}, "do not fit"),
        ({"x": "memory", "x_values": [None, 100]}, "must be numbers"),
        ({"x_values": [2, 1]}, "ascend"),
        ({"x_values": [1, 1]}, "none repeated"),
        ({"x_values": [1]}, "from 2 to 101"),
        ({"x_values": range(1, 10**12)}, "from 2 to 101"),
        ({"x_values": "1,2"}, "sequence of numbers"),
    ],
)
def test_a_senseless_sweep_is_refused_with_the_reason(arguments, reason):
    with pytest.raises(ValueError, match=reason):
        dropout_map(**arguments)
