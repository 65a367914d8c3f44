"""What the built-in lessons say is so, whatever the seed."""

from collections import Counter

import numpy as np
import pytest

from hebb_core import Settings, inside_sample, simulate, simulate_many
from hebb_core.forecast.times import LIFETIME
from hebb_lab.lessons import built_in_lessons
from hebb_lab.lessons.bet import outcome_of
from hebb_lab.lessons.measures import MEASURES
from tests.lab.lessons.claims import failures, traces

STEPS = {
    f"{lesson.name}-{number}": step
    for lesson in built_in_lessons()
    for number, step in enumerate(lesson.steps, start=1)
}


@pytest.mark.parametrize("name", STEPS)
def test_trying_a_step_shows_something_new(name):
    step = STEPS[name]
    assert step.asked or step.setup.at < step.result.at
    assert step.bet or sum(choice.right for choice in step.choices) == 1


def test_the_place_of_the_right_answer_is_no_clue():
    questions = [step for step in STEPS.values() if not step.bet]
    places = Counter([c.right for c in step.choices].index(True) for step in questions)
    assert max(places.values()) < len(questions) / 2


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


@pytest.mark.parametrize("gamma", [0, 2])
def test_the_weights_are_the_sums_that_the_locality_lesson_gives(gamma):
    settings = STEPS["locality-4"].setup.settings.replace(gamma=gamma)
    samples = [inside_sample(settings, 1)]
    while len(samples) < 50:
        samples.append(samples[-1].next())
    x, y = np.array([each.x for each in samples]), np.array([each.y for each in samples])
    start, end = samples[0].before, samples[-1].after
    d = start.d_y[0] + y[:, 0] @ y[:, 0]
    assert end.w_yx[0] == pytest.approx((start.d_y[0] * start.w_yx[0] + y[:, 0] @ x) / d)
    assert end.w_yy[0, 1] == pytest.approx((1 + gamma) * y[:, 0] @ y[:, 1] / d)


@pytest.mark.slow
def test_losers_give_less_to_interneurons_and_more_to_rivals_than_winners_do():
    result = STEPS["dropout-6"].result
    for run in traces(result.settings):
        frame = run.samples.tolist().index(result.at)
        for name, sign in (("interneurons_take", 1), ("rivals_take", -1)):
            taken = sign * MEASURES[name](run, frame)
            assert taken[:4].mean() > taken[4:].mean() + 0.5


def test_whitening_gains_more_bits_as_the_input_gets_more_uneven():
    def gain(eigenvalues):
        run = simulate(STEPS["information-3"].setup.settings, eigenvalues=eigenvalues)
        return MEASURES["white_bits"](run, -1) - MEASURES["bits"](run, -1)

    assert 0 < gain((12, 8)) < gain((16, 4)) < gain((19, 1))


# The tests after this one are of the last lessons, and find its runs still in the cache.
@pytest.mark.slow
@pytest.mark.parametrize("name", STEPS)
def test_every_claim_holds_on_every_seed(name):
    step = STEPS[name]
    assert step.result.checks
    for situation in (step.setup, step.result):
        assert not failures(situation.settings, situation.at, situation.checks, situation.run.table)


@pytest.mark.slow
def test_doubling_the_run_hardly_moves_a_component_near_the_threshold():
    for run in traces(STEPS["patience-1"].result.settings):
        third = run.output_eigenvalues[np.searchsorted(run.samples, 10_000) :, 2]
        assert third[-1] == pytest.approx(third[0], abs=0.25)


@pytest.mark.slow
def test_the_third_neuron_overshoots_before_it_settles():
    for run in traces(STEPS["patience-2"].result.settings):
        assert run.forecast.output_eigenvalues[:, 0].max() > 1.5 * 7


@pytest.mark.slow
def test_close_components_hardly_turn_in_a_lifetime_but_do_arrive():
    for run in traces(STEPS["patience-3"].result.settings.replace(forecast=1e300)):
        frames = (0, np.searchsorted(run.forecast.samples, LIFETIME), -1)
        now, in_old_age, at_last = (MEASURES["angles"](run.forecast, at) for at in frames)
        assert np.abs(now - in_old_age).max() < 2.5
        assert at_last.max() < 5


def survivors(run):
    return set(MEASURES["survivors"](run, -1).tolist())


@pytest.mark.slow
def test_the_direction_of_the_starting_weights_foretells_the_survivors_and_their_size_hardly():
    runs = list(simulate_many(Settings(seed=seed) for seed in range(30)))
    outcomes = [outcome_of(run, 0, 4) for run in runs]
    direction, _, size = np.mean([[clue.hits for clue in each.clues] for each in outcomes], axis=0)
    assert direction == pytest.approx(3, abs=0.3)
    assert size == pytest.approx(1.6, abs=0.4)

    weights = np.array([run.weights_at(0).w_yx @ run.input_eigenvectors for run in runs])
    sizes, strong = (np.linalg.norm(part, axis=-1) for part in (weights, weights[..., :4]))
    assert sizes.std() / sizes.mean() == pytest.approx(0.1, abs=0.03)
    assert np.mean(strong.max(axis=1) > 3 * strong.min(axis=1)) > 0.4


@pytest.mark.slow
def test_the_same_starting_weights_have_other_survivors_on_another_input():
    runs = traces(STEPS["race-2"].setup.settings)
    assert all(run.weights_at(0).w_yx == pytest.approx(runs[0].weights_at(0).w_yx) for run in runs)
    assert len({frozenset(survivors(run)) for run in runs}) == len(runs)
    assert [survivors(run) for run in runs[:2]] == [{2, 4, 5, 6}, {2, 4, 7, 9}]


@pytest.mark.slow
def test_an_early_nudge_saves_a_loser_and_the_same_nudge_later_saves_none():
    alone, early, late = (
        traces(each.settings)
        for each in (STEPS["race-3"].setup, STEPS["race-3"].result, STEPS["race-4"].result)
    )
    assert (survivors(alone[0]), survivors(early[0])) == ({2, 4, 5, 6}, {1, 2, 5, 6})
    losing = [seed for seed, run in enumerate(alone) if 1 not in survivors(run)]
    assert len(losing) > len(alone) / 2
    for seed in losing:
        assert 1 in survivors(early[seed])
        assert survivors(late[seed]) == survivors(alone[seed])
        frame = np.searchsorted(late[seed].samples, 2000)
        before, after, *_, last = late[seed].present_variances[frame - 1 :, 0]
        assert after > 10 * before and after > 10 * last
