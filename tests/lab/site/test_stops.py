from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hebb_core import Settings
from hebb_lab.lessons import built_in_lessons
from hebb_lab.site.stops import MOST_RUNS, settings_of
from hebb_lab.visit import editing

STEPS = {
    f"{lesson.name}/{number}": step
    for lesson in built_in_lessons()
    for number, step in enumerate(lesson.steps, start=1)
    if not step.bet
}
SOME_VALUES = st.fixed_dictionaries(
    {},
    optional={
        "network": st.sampled_from(["pca", "whitening"]),
        "alpha": st.floats(0.1, 10),
        "gamma": st.floats(0, 3),
        "k": st.integers(1, 32),
        "memory": st.integers(10, 5000),
        "eigenvalues": st.lists(st.floats(0, 20), min_size=3, max_size=5).map(tuple),
    },
)


def step_between(setup, result):
    step = STEPS["dropout/2"]
    return replace(
        step,
        setup=replace(step.setup, run=replace(step.setup.run, settings=setup)),
        result=replace(step.result, run=replace(step.result.run, settings=result)),
    )


def are_one_control_apart(one, other):
    names = list(one.differences(other))
    if names != ["eigenvalues"]:
        return len(names) == 1
    short, long = sorted((one.eigenvalues, other.eigenvalues), key=len)
    return len(long) - len(short) + sum(a != b for a, b in zip(short, long, strict=False)) == 1


def reachable(found):
    reached = found[:1]
    for here in reached:
        reached += [it for it in found if it not in reached and are_one_control_apart(here, it)]
    return reached


@pytest.mark.parametrize("key", STEPS)
def test_a_step_s_result_is_reached_one_control_at_a_time(key):
    step = STEPS[key]
    found = settings_of(step)
    assert found[0] == step.setup.settings
    assert step.result.settings in reachable(found)
    assert all(set(each.differences(found[0])) <= set(step.asked) for each in found)


@settings(derandomize=True, max_examples=40, deadline=None)
@given(SOME_VALUES, SOME_VALUES)
def test_so_is_that_of_any_teacher_s_step_within_the_limit_of_runs(before, after):
    setup, result = Settings(**before), Settings(**before | after)
    found = settings_of(step_between(setup, result))
    assert len(found) <= MOST_RUNS
    assert result in reachable(found)
    assert all(editing.for_page(each) for each in found)


def test_a_slider_stops_between_the_step_s_values_and_once_beyond():
    found = settings_of(step_between(Settings(k=4), Settings(k=16)))
    assert sorted(each.k for each in found) == [1, 4, 6, 8, 10, 12, 14, 16, 22]
