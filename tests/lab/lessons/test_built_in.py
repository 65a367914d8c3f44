"""What the built-in lessons say is so, whatever the seed."""

from collections import Counter

import numpy as np
import pytest

from hebb_lab.lessons import built_in_lessons
from hebb_lab.lessons.measures import MEASURES
from tests.lab.lessons.claims import failures, traces

STEPS = {
    f"{lesson.name}-{number}": step
    for lesson in built_in_lessons()
    for number, step in enumerate(lesson.steps, start=1)
}


@pytest.mark.parametrize("name", STEPS)
def test_every_claim_holds_on_every_seed(name):
    step = STEPS[name]
    assert step.result.checks
    for situation in (step.setup, step.result):
        assert not failures(situation.settings, situation.at, situation.checks, situation.run.table)


@pytest.mark.parametrize("name", STEPS)
def test_trying_a_step_shows_something_new(name):
    step = STEPS[name]
    assert step.asked or step.setup.at < step.result.at
    assert sum(choice.right for choice in step.choices) == 1


def test_the_place_of_the_right_answer_is_no_clue():
    places = Counter([c.right for c in step.choices].index(True) for step in STEPS.values())
    assert max(places.values()) < len(STEPS) / 2


def test_without_gamma_the_arrows_stop_where_chance_leaves_them():
    angles = [MEASURES["angles"](run, -1)[0] for run in traces(STEPS["pca-1"].setup.settings)]
    assert np.ptp(angles) > 15


def test_chance_decides_which_neuron_gets_the_strongest_component():
    runs = traces(STEPS["pca-2"].result.settings)
    assert len({np.argmax(np.diag(run.output_covariance[-1])) for run in runs}) > 1


def test_close_eigenvalues_keep_their_neurons_mixed_for_longer():
    def typical_angle(eigenvalues):
        runs = traces(STEPS["pca-3"].setup.settings.replace(eigenvalues=eigenvalues))
        return np.median([MEASURES["angles"](run, -1)[0] for run in runs])

    assert typical_angle((8, 7)) > 5 * typical_angle((8, 1))
