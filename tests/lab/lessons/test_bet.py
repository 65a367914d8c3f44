"""The bet on the survivors, as the server sees it."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hebb_core import Settings, simulate
from hebb_core.settings.notation import parse
from hebb_lab.lessons import FOLDER_VARIABLE, built_in_lessons, load_lessons
from hebb_lab.lessons.bet import Clue, Outcome, outcome_of
from hebb_lab.pages.lessons import open_bet
from hebb_lab.site import plan
from hebb_lab.visit.state import Cue
from tests.lab.headless import Headless
from tests.lab.lessons.polls import poll
from tests.lab.lessons.student import Student

BET = """version = 1
title = "Mine"
[[step]]
title = "A bet"
plots = ["norms"]
settings = { k = 5, n = 8, eigenvalues = [6, 4], samples = 2000, seed = 3, changes = "900:k=6" }
at = 20
bet = 2
text = "Five start."
question = "Which two?"
[step.try]
text = "Watch."
[step.result]
text = "So."
"""


def test_an_open_bet_has_no_sample_past_its_pause_and_the_room_no_answer():
    lab = Headless("lesson=race")
    assert lab.visit.trace.samples[-1] == 1
    assert "data-survivors" not in lab.state["html"]
    asked = poll(lab)
    assert (asked["picks"], len(asked["choices"]), asked["right"]) == (4, 10, None)

    assert poll(lab.do("lesson-choose")) == asked
    assert lab.state["cue"] == vars(Cue(0, play=True))
    loudest = sorted(np.argsort(np.diag(simulate(seed=1).present_covariance[-1]))[-4:].tolist())
    assert poll(lab.do("lesson-explain")) == asked | {"right": loudest}
    assert poll(lab.do("lesson-round"))["id"] != asked["id"]
    assert lab.visit.settings == Settings(seed=2, samples=1)


@pytest.mark.parametrize("ahead", ["samples=500", "samples=1&forecast=1e6", "samples=1&pin.k=10"])
def test_a_run_that_would_settle_an_open_bet_is_not_drawn(ahead):
    student = Student(f"lesson=race&seed=2&{ahead}")
    assert student.page.layout().board == ()
    assert "would give the bet away" in student.text
    assert student.do("restore").page.layout().board
    assert (student.visit.settings, student.visit.pinned) == (Settings(seed=2, samples=1), None)


def test_a_link_holds_the_round_in_each_phase():
    student = Student("lesson=race&seed=7")
    for action in ("restore", "choose", "explain", "again", "choose", "round"):
        other = Student(student.do(action).query)
        assert (other.text, other.visit.run) == (student.text, student.visit.run)
        assert student.visit.settings.seed == 7 + (action == "round")


@pytest.mark.parametrize("seed", [0, 1, 7])
@pytest.mark.parametrize("way", [[("view", "live")], [("lesson-list", ""), ("view", "live")]])
def test_leaving_an_open_bet_gives_a_whole_run_that_is_not_its_answer(seed, way):
    lab = Headless(f"lesson=race&seed={seed}&samples=1&pin.samples=1", plays=False)
    for action in way:
        lab.do(*action)
    assert lab.visit.settings.seed != seed
    assert (lab.visit.settings.replace(seed=0), lab.visit.pinned) == (Settings(), None)
    assert lab.state["cue"] == vars(Cue(0, play=True))
    assert 'id="lesson-list"' in lab.do("view", "lessons").state["html"]


def test_back_returns_to_the_round_that_was_left():
    lab = Headless("lesson=race&seed=7", plays=False)
    before = lab.state["query"], lab.state["html"]
    lab.do("view", "live").do("open", before[0])
    assert (lab.state["query"], lab.state["html"]) == before


def test_a_way_back_can_name_its_round():
    student = Student("view=lessons").do("go", "race/1/try/7")
    assert student.query == Student("lesson=race&seed=7").do("choose").query
    with pytest.raises(ValueError, match="seed"):
        student.do("go", "race/1/try/x")


def test_a_repeated_press_takes_one_round_and_not_two():
    student = Student("lesson=race&phase=explain").do("round", "@race/1/1").do("choose")
    assert student.do("round", "@race/1/1").visit.settings == Settings(seed=2)


def test_the_bet_opens_from_another_tab_whatever_was_left_there():
    lab = Headless("view=experiments&gamma=0&pin.k=3&midrun=1", plays=False)
    open_bet(lab.visit)
    assert lab.do("dismiss").state["query"] == Student("lesson=race").query


@settings(derandomize=True, max_examples=10, deadline=None)
@given(st.integers(0, 99), st.integers(1, 4), st.integers(0, 40), st.sampled_from([0, 1, 3]))
def test_chance_is_the_mean_over_all_bets_and_each_clue_is_scored_as_a_bet(seed, picks, at, gamma):
    trace = simulate(k=5, n=8, eigenvalues=(6, 4), samples=600, seed=seed, gamma=gamma)
    outcome = outcome_of(trace, at, picks)
    scores = {
        bet: len(set(bet) & set(outcome.survivors)) for bet in combinations(range(1, 6), picks)
    }
    assert len(outcome.survivors) == trace.active_neurons[-1]
    assert outcome.chance == pytest.approx(np.mean(list(scores.values())))
    assert [clue.hits for clue in outcome.clues] == [scores[clue.picks] for clue in outcome.clues]


def highest(values, picks):
    return tuple(sorted(sorted(range(1, 7), key=lambda number: -values[number - 1])[:picks]))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("at", [0, 7, 15])
def test_each_clue_picks_the_starters_that_lead_by_it_at_the_pause(seed, at):
    """The input changes before the last pause, and neurons that cannot be bet on join."""
    changes = "10:k=9;10:eigenvalues=6,0.2,0.2,5"
    trace = simulate(
        k=6, n=8, eigenvalues=(6, 4), samples=20, seed=seed, changes=parse("changes", changes)
    )
    frame = trace.samples.tolist().index(at)
    source = trace.stages[at > 10].source
    strong = source.eigenvectors[:, source.eigenvalues > 1]
    responses = trace.filters[frame] @ source.eigenvectors
    by_hand = {
        "Weights along the strong components": ((trace.filters[frame] @ strong) ** 2).sum(axis=1),
        "Output variance": responses**2 @ source.eigenvalues,
        "Weight norm": trace.weight_norms[frame],
    }
    for picks in range(1, 6):
        outcome = outcome_of(trace, at, picks)
        assert {clue.name: clue.picks for clue in outcome.clues} == {
            name: highest(values, picks) for name, values in by_hand.items()
        }
        assert set(outcome.survivors) <= set(range(1, 7))


def test_the_survivors_are_those_at_the_end_of_a_forecast():
    trace = simulate(k=5, n=8, eigenvalues=(6, 4), samples=100, forecast=1e30)
    strongest = np.argsort(trace.forecast.weight_norms[-1])[-2:] + 1
    assert trace.active_neurons[-1] > 2
    assert outcome_of(trace, 0, 2).survivors == tuple(sorted(strongest))


def test_a_silent_neuron_is_no_survivor():
    trace = simulate(network="pca", k=4, n=8, eigenvalues=(6, 4), noise=0, samples=3000)
    assert len(outcome_of(trace, 0, 2).survivors) == 2


def test_the_best_clue_has_the_most_hits():
    clues = tuple(Clue(name, (1, 2, 3), hits) for name, hits in zip("abc", (1, 3, 2), strict=True))
    assert Outcome((1, 2, 3), 1.0, clues).best.name == "b"


def test_a_lecturers_bet_pauses_on_the_very_run_that_then_plays(tmp_path, monkeypatch):
    (tmp_path / "mine.toml").write_text(BET)
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path))
    lab = Headless("lesson=mine")
    paused = lab.visit.trace
    assert (paused.samples[-1], paused.settings.changes, paused.settings.seed) == (20, (), 3)
    whole = lab.do("lesson-choose").visit.trace
    assert whole.samples[20] == 20
    assert whole.weight_norms[20, :5] == pytest.approx(paused.weight_norms[-1])
    assert "data-survivors" in lab.state["html"]


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("bet = 2", "bet = 5", r"line 8 .*fewer than k = 5"),
        ("bet = 2", "bet = true", "a whole number"),
        ("at = 20", 'at = "end"', r"line 7 .*must pause before"),
        ('"Watch."', '"Watch."\nsettings = { k = 4 }', "changes no settings"),
        ("[step.try]", '[[step.choice]]\ntext = "A"\n[step.try]', "has no choices"),
    ],
)
def test_a_mistake_in_a_bet_is_named(tmp_path, old, new, reason):
    (tmp_path / "mine.toml").write_text(BET.replace(old, new))
    with pytest.raises(ValueError, match=reason):
        load_lessons(tmp_path)


def test_a_site_has_every_page_of_a_bets_first_rounds():
    (race,) = (lesson for lesson in built_in_lessons() if lesson.name == "race")
    (batch,) = plan.step(race, 1)
    student, pages = Student("lesson=race"), []
    for action in ("choose", "explain", "round") * plan.ROUNDS:
        pages.append(student.query)
        student.do(action)
    assert sorted(pages) == sorted(route.query for route in batch)
