"""Runs that a lesson compares start alike, or the page says that they do not."""

from functools import cache
from itertools import combinations

import numpy as np
import pytest

from hebb_core import simulate
from hebb_lab.lessons import built_in_lessons
from hebb_lab.site import plan
from hebb_lab.site.stops import settings_of
from tests.lab.lessons.claims import failures, traces
from tests.lab.lessons.student import Student

LESSONS = {lesson.name: lesson for lesson in built_in_lessons()}
OFFER = "Start them alike"


@cache
def start_of(run):
    """As measured before any sample: neuron 1's learning rate and the size of its weights."""
    trace = simulate(run.settings, samples=1, forecast=None, changes=(), data=run.table)
    return trace.learning_rates[0, 0], np.linalg.norm(trace.weights_at(0).w_yx[0])


def start_alike(one, other):
    return start_of(one) == pytest.approx(start_of(other), rel=0.01)


def sliding_steps(lesson):
    for number, step in enumerate(lesson.steps, start=1):
        if set(step.asked) - {"seed"}:  # another seed is meant to give other weights
            yield f"lesson={lesson.name}&step={number}&phase=try", step


@pytest.mark.slow
@pytest.mark.parametrize("name", LESSONS)
def test_wherever_a_task_changes_the_start_the_step_says_so_and_one_click_mends_it(name):
    for query, step in sliding_steps(LESSONS[name]):
        for settings in settings_of(step):
            student = Student(query)
            student.visit.show(settings)
            is_fair = start_alike(step.setup.run, student.visit.run)
            assert (OFFER in student.text) != is_fair, (query, settings)
            if is_fair:
                continue
            tried = student.do("same-start").visit.run
            assert OFFER not in student.text and "settings have moved" not in student.text
            assert Student(student.query).text == student.text
            for action in ("explain", "again"):
                assert start_alike(tried, student.do(action).visit.run)
            assert student.visit.settings.replace(rate=None, spread=None) == step.setup.settings


@pytest.mark.slow
@pytest.mark.parametrize("name", LESSONS)
def test_no_result_rests_on_an_unequal_start_and_the_click_brings_no_warning(name):
    """Setups are tried on their own seed alone, since with γ = 0 they describe a chance tilt."""
    for query, step in sliding_steps(LESSONS[name]):
        alike = step.with_settings(**step.common_start)
        setup, result = alike.setup, alike.result
        if not start_alike(step.result.run, result.run):
            assert not failures(result.settings, result.at, result.checks, result.run.table), query
        if not start_alike(step.setup.run, setup.run):
            trace = simulate(setup.settings, data=setup.run.table)
            assert not any(check.failure(trace, setup.at) for check in setup.checks), query


@pytest.mark.parametrize("name", LESSONS)
def test_steps_that_go_back_to_one_run_start_it_alike(name):
    runs = {each.run for step in LESSONS[name].steps for each in (step.setup, step.result)}
    for pair in combinations(runs, 2):
        if len({run.with_settings(rate=None, spread=None) for run in pair}) == 1:
            assert start_alike(*pair)


@pytest.mark.slow
def test_from_the_same_start_a_larger_gamma_drops_the_spare_neurons_sooner():
    step = LESSONS["fading"].steps[2]
    assert start_alike(step.setup.run, step.result.run)

    def typical_time(settings):
        runs = traces(settings.replace(samples=5000))
        assert all(run.status == "ok" for run in runs)
        return np.median([run.samples[run.active_neurons > 4][-1] for run in runs])

    hardest = max(settings_of(step), key=lambda settings: settings.gamma)
    gentle, *hard = map(typical_time, (step.setup.settings, step.result.settings, hardest))
    assert max(hard) < gentle


def test_a_site_has_the_runs_that_the_click_leads_to():
    (batch,) = plan.step(LESSONS["pca"], 1)
    student = Student("lesson=pca&phase=try")
    student.visit.set("gamma", 3, 0)
    for action in ("same-start", "explain", "again", "choose", "show"):
        assert student.do(action).query in {route.query for route in batch}
