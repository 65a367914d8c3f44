"""The line that says who has taken whose place is true at every frame."""

import re
from dataclasses import replace

import numpy as np
import pytest

from hebb_core import Change, Settings, State, simulate
from hebb_core.trace import FRAME_FIELDS, joined
from hebb_lab.views import VIEWS
from hebb_lab.views.machinery.takeover import awaits_successor, takeovers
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
    assert lines[-1].startswith(
        f"Neuron {loser} × 4 at 10: neuron {loser} has taken the place of neuron {displaced}"
    )


def test_a_late_nudge_takes_no_place_even_in_a_forecast():
    trace, lines = lines_for(Change(3000, "nudge", (a_loser(), 2)), forecast=1e9)
    assert trace.samples[-1] == 1e9
    assert "no neuron has taken another's place" in lines[-1]


def test_a_removed_neurons_place_stays_empty_when_there_is_no_spare_one():
    _, lines = lines_for(Change(2000, "lesion", 2), k=2, eigenvalues=(9, 2), noise=0)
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


def named_carriers(trace):
    """For each frame, what the line over "Who carries what" says: a neuron's number, or "–"."""
    readouts = VIEWS["shares"].draw(trace, None).readouts
    return [re.findall(r"\d+|–", line.partition(": ")[2]) for line in readouts]


def test_in_pca_the_neuron_that_carries_a_removed_ones_component_has_taken_its_place():
    meddled = simulate(network="pca", changes=[Change(50, "lesion", 2)])
    alone = simulate(network="pca")
    assert (named_carriers(alone)[-1][2], named_carriers(meddled)[-1][2]) == ("2", "8")
    assert takeovers(meddled, alone)[-1].endswith(": neuron 8 has taken the place of neuron 2.")


@pytest.mark.slow
@pytest.mark.parametrize("k", [3, 6])
@pytest.mark.parametrize("network", ["pca", "adaptive", "whitening"])
def test_the_line_never_denies_a_change_of_hands_that_the_plot_of_shares_names(network, k):
    changes_of_hands = 0
    for seed, change in enumerate([(1, 6), (2, 0.1), (3, 6), (1, 0.1), (2, 6), (3, 0.1)]):
        settings = SMALL.replace(network=network, k=k, seed=seed, samples=3000)
        alone, meddled = (
            simulate(settings),
            simulate(settings, changes=[Change(5, "nudge", change)]),
        )
        twins = np.searchsorted(alone.samples, meddled.samples, side="right") - 1
        otherwise = named_carriers(alone)
        frames = zip(takeovers(meddled, alone), named_carriers(meddled), twins, strict=True)
        for line, now, twin in frames:
            pairs = zip(now, otherwise[twin], strict=True)
            moved = [(new, old) for new, old in pairs if new != old and "–" not in (new, old)]
            outcome = line.partition(": ")[2]
            if "race" in outcome:
                continue
            assert bool(moved) or not re.search("taken over|changed hands", outcome)
            for new, old in moved:
                changes_of_hands += 1
                assert "changed hands" in outcome or re.search(
                    rf"\b{new}\b.* taken .*(of|from) .*\b{old}\b", outcome
                )
    assert changes_of_hands > 20


def test_until_the_run_left_alone_is_there_the_line_claims_nothing():
    lines = takeovers(simulate(SMALL, samples=20, changes=[Change(10, "lesion", 2)]), None)
    assert lines[9:11] == ["", "Neuron 2 removed at 10: comparing with the run left alone…"]
    assert takeovers(simulate(SMALL, samples=20), None) == []


@pytest.mark.parametrize("how", ["lesion", "nudge"])
def test_a_successor_is_awaited_only_while_a_winners_place_is_unsettled(how):
    def awaits(neuron, samples, **values):
        change = Change(4000, how, neuron if how == "lesion" else (neuron, 0.01))
        return awaits_successor(simulate(SMALL, samples=samples, changes=[change], **values))

    winner = int(min(active(simulate(SMALL))))
    assert awaits(winner, 5000)
    assert not awaits(winner, 50_000)
    assert not awaits(a_loser(), 5000)
    assert awaits(1, 4010, k=3) == (how == "nudge")  # with no spare one, a removal leaves no place
