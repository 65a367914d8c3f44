"""What a job does when it reports progress, in one thread and with the clock set by hand."""

from types import SimpleNamespace

import pytest

from hebb_lab.sharing import jobs, turns
from hebb_lab.sharing.jobs import Cancelled, Job
from hebb_lab.sharing.long_work import LONGEST_STAY, LongWork
from hebb_lab.sharing.turns import ALLOWANCE, COMPILED_WEIGHT, SLICE, Share, Turns
from tests.lab.sharing.test_turns import Clock

TURN = 1.5 * SLICE


class Bench(Turns):
    """One job that has its turn. `ranks` are those with which it has queued since."""

    waiting = 0

    def __init__(self):
        self.clock, self.ranks, self.posted = Clock(), [], []
        self.clock.now = 100.0
        super().__init__(self.clock)
        super().take(0)
        self.while_queueing = lambda: None
        share = Share(self.clock)
        self.job = Job("map", "Mapping", self.posted.append, lambda: True, None, share, asked_at=7)

    def take(self, rank):
        self.ranks.append(rank)
        self.while_queueing()
        super().take(rank)

    def work(self, seconds, fraction=0.5, show=None):
        self.clock.now += seconds
        self.job.progress(fraction, show)


@pytest.fixture
def bench(monkeypatch):
    bench = Bench()
    monkeypatch.setattr(jobs, "TURNS", bench)
    monkeypatch.setattr(jobs, "LONG_WORK", LongWork())
    monkeypatch.setattr(jobs, "time", SimpleNamespace(monotonic=bench.clock))
    monkeypatch.setattr(turns.compilation, "loaded", lambda: True)
    return bench


def test_a_job_keeps_its_turn_for_a_slice_and_then_its_place_in_the_order(bench):
    bench.work(0.9 * SLICE)
    assert bench.ranks == []
    bench.work(0.2 * SLICE)
    assert bench.ranks == [7]


def test_a_jobs_turns_add_up_although_its_visitors_share_is_repaid_between_them(bench):
    def long_wait():
        bench.clock.now += 60

    bench.while_queueing = long_wait
    for _ in range(10):
        bench.work(TURN)
    assert bench.ranks[0] == 7
    handicap = bench.ranks[-1] - (bench.clock.now - 60)
    assert handicap == pytest.approx(10 * TURN * COMPILED_WEIGHT - ALLOWANCE)


def test_a_jobs_turns_count_against_its_visitors_next_job(bench):
    bench.work(ALLOWANCE)
    excess = ALLOWANCE * COMPILED_WEIGHT - ALLOWANCE
    assert bench.job.share.rank(0) == pytest.approx(bench.clock.now + excess)


def test_a_job_that_is_cancelled_while_it_waits_for_a_turn_does_no_more(bench):
    bench.while_queueing = lambda: setattr(bench.job, "cancelled", True)
    with pytest.raises(Cancelled):
        bench.work(TURN)


@pytest.mark.parametrize(("others", "reports"), [(0, 16), (19, 4)])
def test_reports_come_four_a_second_and_fewer_in_a_crowd(bench, others, reports):
    bench.waiting = others
    for _ in range(420):
        bench.work(0.0101)
    assert len(bench.posted) == reports


def test_a_job_is_silent_at_its_start_and_end_however_long_it_waited(bench):
    bench.work(60)
    bench.work(60, fraction=0)
    bench.work(60, fraction=1)
    assert not bench.posted


def test_a_report_shows_the_newest_part(bench):
    shown = []
    for part in "abc":
        bench.work(0.2, show=lambda part=part: shown.append(part))
    for callback in bench.posted:
        callback()
    assert shown == ["c"]


def test_a_crowd_at_the_cores_is_named_beside_the_progress_bar(bench):
    bench.waiting = 2
    assert bench.job.label == "Mapping"
    bench.waiting = 30
    assert bench.job.label == "The server is busy. Mapping"


def test_queued_work_takes_longer_turns_and_does_not_slow_its_visitors_sliders(bench):
    with bench.job.queued():
        bench.work(TURN)
        bench.work(10 * ALLOWANCE)
    assert bench.ranks == [None]
    assert bench.job.share.rank(7) == 7


def test_two_hundred_who_watch_one_map_get_twenty_reports_a_second_between_them(bench):
    for _ in range(199):
        jobs.LONG_WORK.join("map", "same")
    with bench.job.queued("same"):
        for _ in range(250):
            bench.work(0.1)
    assert len(bench.posted) == 2


def test_a_job_in_the_queue_holds_no_turn_and_tells_at_once_when_its_wait_begins_and_ends(bench):
    first, told = jobs.LONG_WORK.join("map", "first"), []
    bench.job.deliver = lambda _: told.append(bench.job.label)

    def is_wanted():
        if first.holders:
            assert not bench._since
            jobs.LONG_WORK.leave(first)
        return True

    bench.job.is_wanted = is_wanted
    with bench.job.queued():
        assert told == ["Mapping: number 1 in the queue", "Mapping"]


def test_work_that_stays_too_long_lets_the_next_go_first_and_waits(bench):
    with pytest.raises(Cancelled), bench.job.queued():
        other = jobs.LONG_WORK.join("map", "other")
        bench.work(0.9 * LONGEST_STAY / COMPILED_WEIGHT)
        assert other.ahead == 1
        bench.job.is_wanted = lambda: "queue" not in bench.job.label or not bench.posted
        bench.work(0.2 * LONGEST_STAY / COMPILED_WEIGHT)
    assert other.ahead == 0
