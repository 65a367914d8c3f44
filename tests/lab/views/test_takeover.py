"""The line that says who has taken whose place is true at every frame."""

from dataclasses import replace

import numpy as np

from hebb_core import Change, Settings, State, simulate
from hebb_core.trace import FRAME_FIELDS, joined
from hebb_lab.views.machinery.takeover import takeovers
from hebb_lab.visit.editing import left_alone

SMALL = Settings(n=12, k=6, l=6, eigenvalues=(7, 5, 4), samples=4000)


def active(trace):
    return set(np.flatnonzero(trace.states[-1] == State.ACTIVE) + 1)


def lines_for(*changes, **values):
    settings = SMALL.replace(changes=changes, **values)
    trace = joined(simulate(settings))
    return trace, takeovers(trace, joined(simulate(left_alone(settings))))


def a_loser():
    return int(min(set(range(1, 7)) - active(simulate(SMALL))))


def test_a_run_left_alone_keeps_its_other_changes():
    gamma = Change(50, "gamma", 2)
    meddled = SMALL.replace(changes=[Change(9, "nudge", (1, 2)), gamma, Change(70, "lesion", 2)])
    assert left_alone(meddled) == SMALL.replace(changes=[gamma])
    assert left_alone(SMALL.replace(changes=[gamma])) is None


def test_a_rescued_neuron_is_said_to_take_a_place_only_once_the_race_is_over():
    loser = a_loser()
    trace, lines = lines_for(Change(10, "nudge", (loser, 4)))
    (displaced,) = active(simulate(SMALL)) - active(trace)
    assert lines[:10] == [""] * 10
    assert lines[10].endswith(
        f"the race is still open, with {trace.active_neurons[10]} active for 3 places."
    )
    assert lines[-1] == (
        f"Neuron {loser} × 4 at 10: neuron {loser} has taken the place of neuron {displaced}."
    )


def test_a_late_nudge_takes_no_place_even_in_a_forecast():
    trace, lines = lines_for(Change(3000, "nudge", (a_loser(), 2)), forecast=1e9)
    assert trace.samples[-1] == 1e9
    assert "no neuron has taken another's place" in lines[-1]


def test_a_removed_neurons_place_stays_empty_when_there_is_no_spare_one():
    _, lines = lines_for(Change(2000, "lesion", 2), k=3)
    assert lines[-1] == "Neuron 2 removed at 2,000: no neuron has taken the place of neuron 2."


def test_a_nudge_that_makes_the_run_unstable_says_so():
    trace, lines = lines_for(Change(100, "nudge", (1, 100)), step_limit="off")
    assert trace.status == "unstable"
    assert lines[-1].endswith("the run goes unstable. Left alone, it would still be stable.")


def test_a_run_that_is_lost_at_the_change_itself_names_that_change():
    whole, _ = lines_for(Change(100, "lesion", 1))
    frames = np.searchsorted(whole.samples, 100)
    cut_short = {name: getattr(whole, name)[:frames] for name in FRAME_FIELDS}
    lines = takeovers(replace(whole, status="unstable", **cut_short), simulate(SMALL))
    assert lines[-2] == ""
    assert lines[-1].startswith("Neuron 1 removed at 100: the run goes unstable.")
