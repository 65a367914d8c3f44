"""One visitor's jobs, with a queue standing in for the event loop."""

import threading
import time
from contextlib import suppress
from queue import SimpleQueue

import pytest

from hebb_lab.sharing import jobs
from hebb_lab.sharing.jobs import Jobs
from tests.lab.waiting import PATIENCE, eventually

NAME = "under-test"


class Guest:
    """`heard` is all that their callbacks were told, in order."""

    def __init__(self):
        self.present, self.heard, self.inbox = True, [], SimpleQueue()
        self.jobs = Jobs(self.inbox.put, lambda: self.present, self.heard.append)

    def start(self, task, name=NAME):
        stopped = lambda: self.heard.append("stopped")  # noqa: E731
        self.jobs.start(name, "Counting", task, self.heard.append, stopped=stopped)

    def start_endless(self, name=NAME):
        began = threading.Event()

        def task(job):
            began.set()
            while True:
                with suppress(Exception):  # a careless task cannot swallow its cancellation
                    job.progress(0.5)
                time.sleep(0.001)

        self.start(task, name)
        eventually(began.is_set)

    def until_done(self, name=NAME):
        while name in self.jobs.running:
            self.inbox.get(timeout=PATIENCE)()
        return self.heard

    def until_quiet(self):
        eventually(lambda: not threads())
        while not self.inbox.empty():
            self.inbox.get()()
        return self.heard


def threads():
    return [each for each in threading.enumerate() if each.name == f"hebb-job-{NAME}"]


@pytest.fixture
def guest():
    guest = Guest()
    yield guest
    guest.present = False
    eventually(lambda: not threads())


def test_the_task_runs_in_a_thread_and_its_result_comes_on_the_loop(guest):
    guest.start(lambda job: threading.current_thread())
    eventually(lambda: not threads())
    assert not guest.heard and NAME in guest.jobs.running
    (worker,) = guest.until_done()
    assert worker is not threading.current_thread()


def test_partial_results_come_in_order_before_the_end(guest):
    def task(job):
        for number in range(5):
            job.post(lambda number=number: guest.heard.append(number))
        return "all"

    guest.start(task)
    assert guest.until_done() == [0, 1, 2, 3, 4, "all"]


def test_progress_wakes_the_loop_so_that_it_can_be_shown(guest):
    guest.start_endless()
    guest.inbox.get(timeout=PATIENCE)()
    assert guest.jobs.running[NAME].fraction == 0.5


def test_a_newer_job_ends_the_one_before_it(guest):
    guest.start_endless()
    guest.start(lambda job: "new")
    assert guest.until_quiet() == ["new"]


def test_a_result_that_is_already_on_its_way_loses_to_a_newer_job(guest):
    guest.start(lambda job: "old")
    eventually(lambda: not threads())
    guest.start(lambda job: "new")
    assert guest.until_quiet() == ["new"]
    assert not guest.jobs.running


def test_a_flood_takes_one_thread_and_only_its_last_job_runs(guest):
    began, release, ran = threading.Event(), threading.Event(), []
    guest.start(lambda job: (began.set(), release.wait()))
    eventually(began.is_set)
    for number in range(1000):
        guest.start(lambda job, number=number: ran.append(number) or number)
    assert len(threads()) == 1
    release.set()
    assert guest.until_quiet() == ran == [999]


def test_a_job_that_is_cancelled_before_its_turn_never_begins(guest):
    began, release, ran = threading.Event(), threading.Event(), []
    guest.start(lambda job: (began.set(), release.wait()))
    eventually(began.is_set)
    guest.start(ran.append)
    guest.jobs.cancel(NAME)
    release.set()
    assert guest.until_quiet() == ran == []


def test_the_last_job_is_never_lost_as_a_thread_ends(guest):
    for number in range(300):
        guest.start(lambda job: "outdated")
        time.sleep(number % 3 * 1e-4)
        guest.start(lambda job, number=number: number)
        guest.until_done()
    assert guest.heard == list(range(300))


@pytest.mark.parametrize(("how", "heard"), [("cancel", []), ("stop", ["stopped"])])
def test_cancelling_is_quiet_and_stopping_is_told(guest, how, heard):
    guest.start_endless()
    getattr(guest.jobs, how)(NAME, "one that never ran")
    assert not guest.jobs.running
    assert guest.until_quiet() == heard


def test_leaving_ends_the_work_and_leaves_no_dead_job(guest):
    guest.start_endless()
    guest.present = False
    assert guest.until_quiet() == ["stopped"]
    assert not guest.jobs.running


def test_nothing_is_started_for_one_who_has_left(guest):
    guest.present = False
    guest.start(lambda job: "result")
    assert not guest.jobs.running and not threads()


def test_a_value_error_is_shown_and_not_logged(guest, caplog):
    guest.start(lambda job: int("ten"))
    message, stopped = guest.until_done()
    assert "'ten'" in message and stopped == "stopped"
    assert not caplog.records


@pytest.mark.parametrize("error", [KeyError, MemoryError, SystemExit])
def test_any_other_failure_is_logged_and_its_details_are_not_shown(guest, caplog, error):
    def task(job):
        raise error("private")

    guest.start(task)
    assert guest.until_done() == ["Counting failed. The server's log has the cause.", "stopped"]
    assert "private" in caplog.text
    guest.start(lambda job: "next")
    assert guest.until_done()[-1] == "next"


def test_a_loop_that_has_closed_does_not_jam_the_name(guest, caplog):
    def refuse(callback):
        raise RuntimeError("Event loop is closed")

    own, ran = Jobs(refuse, lambda: True, print), []
    for number in range(2):
        own.start(NAME, "Counting", lambda job, number=number: ran.append(number), print)
        eventually(lambda: not threads())
    assert ran == [0, 1] and "Event loop is closed" in caplog.text


def test_a_job_that_stands_aside_still_reports_and_can_be_stopped(guest):
    def task(job):
        with jobs.TURNS.aside():
            while True:
                job.progress(0.5)
                time.sleep(0.001)

    guest.start(task)
    guest.inbox.get(timeout=PATIENCE)()
    assert guest.jobs.running[NAME].fraction == 0.5
    guest.present = False
    assert guest.until_quiet() == ["stopped"]


def test_a_job_that_ends_within_its_first_turn_counts_against_its_visitor(guest, monkeypatch):
    monkeypatch.setattr(type(jobs.TURNS), "turn_seconds", 0.01)
    charged, ranks = [], []
    monkeypatch.setattr(jobs.Share, "charge", lambda _, seconds: charged.append(seconds))
    monkeypatch.setattr(jobs.Share, "rank", lambda *_: ranks.append(1) or 0)
    guest.start(lambda job: "quick")
    assert guest.until_quiet() == ["quick"]
    assert charged == [jobs.weighted(0.01)] and ranks


def test_a_visitors_jobs_have_one_share_and_each_thread_gives_its_turn_back(guest):
    for _ in range(2):
        guest.start(lambda job: (job.share, threading.get_ident()))
        guest.until_quiet()
    (first, _), (second, thread) = guest.heard
    assert first is second and thread not in jobs.TURNS._since


def test_an_endless_job_does_not_keep_a_short_one_out(guest):
    guest.start_endless()
    other = Guest()
    other.start(lambda job: "short")
    assert other.until_done() == ["short"]
    assert NAME in guest.jobs.running
