import pytest

from hebb_core import Change, Settings
from hebb_lab.visit import editing

CHANGED = Settings(changes=[Change(100, "gamma", 2), Change(200, "lesion", 9)])


def test_a_second_change_at_the_same_sample_replaces_the_first():
    assert editing.set_from(CHANGED, 100, "gamma", 3).changes[0] == Change(100, "gamma", 3)


def test_a_change_back_to_the_value_in_force_is_no_change():
    assert editing.set_from(CHANGED, 100, "gamma", 1).changes == CHANGED.changes[1:]


def test_two_neurons_can_be_removed_at_one_sample():
    assert editing.in_force(editing.set_from(CHANGED, 200, "lesion", 1), 200).k == 8


def test_a_change_at_the_start_or_to_the_seed_is_for_the_whole_run():
    assert editing.set_from(Settings(), 0, "gamma", 2) == Settings(gamma=2)
    assert editing.set_from(Settings(), 50, "seed", 2) == Settings(seed=2)


def test_a_change_at_the_end_makes_the_run_longer():
    assert editing.set_from(Settings(), 10_000, "gamma", 2).samples == 20_000


def test_one_value_throughout_removes_only_what_contradicts_it():
    assert editing.set_throughout(CHANGED, "gamma", 0).changes == CHANGED.changes[1:]
    assert editing.set_throughout(CHANGED, "k", 3).changes == CHANGED.changes[:1]


def test_a_run_grows_to_the_limit_and_then_says_so():
    longest = editing.longer(Settings(samples=150_000))
    assert longest.samples == 200_000
    with pytest.raises(ValueError, match="200,000"):
        editing.longer(longest)


def test_eigenvalues_are_retyped_removed_and_added():
    assert editing.edited_spectrum((7, 6), 1, "0,5") == (7, 0.5)
    assert editing.edited_spectrum((7, 6), 0, None) == (6,)
    assert editing.edited_spectrum((7, 4), 2, None) == (7, 4, 3)
    with pytest.raises(ValueError, match="from 0 to 20"):
        editing.edited_spectrum((7, 6), 0, "21")
