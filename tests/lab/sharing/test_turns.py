"""The order in which threads get the cores. Clocks are set by hand, so nothing here is timed."""

import threading

import pytest

from hebb_lab.sharing.turns import (
    ALLOWANCE,
    LONGEST_HANDICAP,
    OVERRUN,
    REFILL,
    SLICE,
    Share,
    Turns,
)
from tests.lab.waiting import eventually


class Clock:
    now = 0.0

    def __call__(self):
        return self.now


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
def turns(clock):
    return Turns(clock)


def queue_up(turns, rank, act):
    """Starts a thread that acts in its turn, and returns once that thread is in the queue."""

    def work():
        turns.take(rank)
        act()
        turns.give_back()

    before = turns.waiting
    threading.Thread(target=work, daemon=True).start()
    eventually(lambda: turns.waiting > before)


def test_the_lowest_rank_goes_first_and_equals_go_as_they_came(turns):
    order = []
    turns.take(0)
    for name, rank in {"d": 3, "a": 1, "b": 2, "e": 9, "c": 2}.items():
        queue_up(turns, rank, lambda name=name: order.append(name))
    assert not order
    turns.give_back()
    eventually(lambda: len(order) == 5)
    assert order == list("abcde")


def test_one_works_at_a_time(turns):
    working, release = [], threading.Event()

    def work():
        turns.take(0)
        working.append(1)
        release.wait()
        turns.give_back()

    for _ in range(8):
        threading.Thread(target=work, daemon=True).start()
    eventually(lambda: len(working) + turns.waiting == 8 and working)
    assert len(working) == 1
    release.set()
    eventually(lambda: len(working) == 8)


def test_taking_again_gives_way_only_to_lower_ranks(turns):
    order = []
    turns.take(0)
    queue_up(turns, 5, lambda: order.append("other"))
    turns.take(4)
    assert not order
    turns.take(6)
    assert order == ["other"]


@pytest.mark.parametrize(
    ("due", "handicapped", "expected"),
    [(2, 0, "ss---"), (12, 0, "sssss-sssss-ss-"), (0, 2, "h-h--"), (3, 2, "sss-h-h-")],
)
def test_long_work_lets_five_short_jobs_or_one_heavy_one_go_between_its_turns(
    turns, due, handicapped, expected
):
    order = []
    turns.take(0)
    for rank in (*range(-due, 0), *range(1, handicapped + 1)):
        queue_up(turns, rank, lambda rank=rank: order.append("s" if rank < 0 else "h"))
    for _ in range(3):
        turns.take(None)
        order.append("-")
    assert "".join(order) == expected


def test_a_thread_that_never_checks_in_does_not_hold_others_back(turns, clock):
    ran = threading.Event()
    turns.take(0)
    queue_up(turns, 1, ran.set)
    clock.now += 2 * OVERRUN
    eventually(ran.is_set)


def test_a_thread_that_steps_aside_lends_its_place_and_gets_it_back(turns, clock):
    ran = threading.Event()
    turns.take(0)
    queue_up(turns, 1, ran.set)
    with turns.aside():
        eventually(ran.is_set)
        clock.now = 0.1
    assert turns.turn_seconds == 0


def test_stepping_aside_without_a_turn_takes_none(turns):
    with turns.aside():
        pass
    with pytest.raises(KeyError):
        turns.give_back()


def test_a_visitor_within_the_allowance_keeps_their_place(clock):
    share = Share(clock)
    for _ in range(100):
        asked_at = clock.now
        share.charge(0.9 * ALLOWANCE)
        assert share.rank(asked_at) == asked_at
        clock.now += ALLOWANCE / REFILL


def test_many_short_jobs_count_like_one_long_one(clock):
    dragging, waiting = Share(clock), Share(clock)
    for _ in range(100):
        dragging.charge(0.01)
    waiting.charge(1.0)
    assert dragging.rank(0) == pytest.approx(waiting.rank(0))
    assert dragging.rank(0) > Share(clock).rank(0.1)


def test_whoever_has_had_more_waits_longer(clock):
    light, heavy = Share(clock), Share(clock)
    light.charge(1.5 * ALLOWANCE)
    heavy.charge(100)
    assert clock.now < light.rank(0) < heavy.rank(0)


def test_a_long_job_does_not_starve_and_is_forgiven(turns, clock):
    share, order = Share(clock), []
    share.charge(3600)
    turns.take(0)
    queue_up(turns, share.rank(0), lambda: order.append("long"))
    for asked_at in (0.9 * LONGEST_HANDICAP, 1.1 * LONGEST_HANDICAP):
        queue_up(turns, Share(clock).rank(asked_at), lambda: order.append("short"))
    turns.give_back()
    eventually(lambda: len(order) == 3)
    assert order == ["short", "long", "short"]

    clock.now += 1.01 * LONGEST_HANDICAP / REFILL
    assert share.rank(7) == 7


@pytest.mark.parametrize("count", [5, 14, 50])
def test_a_new_short_job_goes_first_however_many_long_ones_share_the_place(clock, count):
    shares, worked = [Share(clock) for _ in range(count)], [0.0] * count
    ranks = [share.rank(0) for share in shares]
    for _ in range(100 * count):
        chosen = ranks.index(min(ranks))
        clock.now += SLICE
        worked[chosen] += SLICE
        shares[chosen].charge(SLICE)
        ranks[chosen] = shares[chosen].rank(0, worked[chosen])
    assert min(worked) > 1
    assert min(ranks) > Share(clock).rank(clock.now) - 1e-9
