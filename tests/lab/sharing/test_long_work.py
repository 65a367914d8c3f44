"""Maps and figures wait in a queue, where visitors see their place and can cancel."""

import threading
from dataclasses import dataclass, field
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hebb_lab.pages import computed
from hebb_lab.pages.computed import Computed
from hebb_lab.sharing import jobs
from hebb_lab.sharing.cache import SharedCache
from hebb_lab.sharing.long_work import LONGEST_STAY, LongWork
from hebb_lab.visit.run import Run
from tests.core.strategies import seeded
from tests.lab.sharing.test_jobs import NAME, Guest, threads
from tests.lab.waiting import PATIENCE, eventually


def test_kinds_alternate_and_each_keeps_its_order():
    queue = LongWork()
    places = [queue.join(key[0], key) for key in ("m1", "m2", "m3", "f1", "f2", "g1")]
    order = []
    while places:
        (first,) = (each for each in places if each.is_first.is_set())
        order.append(first.key)
        places.remove(first)
        queue.leave(first)
    assert order == ["m1", "f1", "g1", "m2", "f2", "m3"]


@seeded(100)
@given(st.lists(st.tuples(st.sampled_from("mfg"), st.integers(0, 3)) | st.integers(0, 9)))
def test_whoever_comes_or_goes_the_places_are_numbered_and_the_first_stays_first(steps):
    queue, held, first = LongWork(), [], None
    for step in steps:
        if isinstance(step, tuple):
            held.append(queue.join(step[0], step))
        elif held:
            queue.leave(held.pop(step % len(held)))
        places = sorted(set(held), key=lambda place: place.ahead)
        assert [place.ahead for place in places] == list(range(len({each.key for each in held})))
        assert queue.holders == len(held)
        assert first not in places[1:]
        first = places[0] if places else None


def test_work_that_went_to_the_back_gets_a_whole_stay_again():
    queue = LongWork()
    huge, small = queue.join("map", 1), queue.join("map", 2)
    queue.charge(huge, 1.1 * LONGEST_STAY)
    assert small.is_first.is_set() and not huge.is_first.is_set()
    queue.leave(small)
    queue.join("map", 3)
    queue.charge(huge, 0.9 * LONGEST_STAY)
    assert huge.is_first.is_set()


@dataclass(frozen=True)
class Question:
    """Its work goes on until it is released."""

    text: str
    run: Run = field(default_factory=Run)
    begun: list = field(default_factory=list, compare=False)
    release: threading.Event = field(default_factory=threading.Event, compare=False)

    def answer(self, report):
        self.begun.append(1)
        while not self.release.wait(0.002):
            report(0.5)
        return self.text


class Asker(Guest):
    def __init__(self, question, **options):
        super().__init__()
        self.computed = Computed(SimpleNamespace(jobs=self.jobs), NAME)
        self.computed.ask(question, "Mapping", **options)

    def until_told(self, label):
        """The page learns a label only when a report reaches the event loop."""
        self.inbox.get(timeout=PATIENCE)()
        while self.jobs.running[NAME].label != label:
            self.inbox.get(timeout=PATIENCE)()

    @property
    def result(self):
        self.until_done()
        return self.computed.result


@pytest.fixture
def ask(monkeypatch):
    """Returns once the new visitor's job has its place."""
    monkeypatch.setattr(jobs, "LONG_WORK", LongWork())
    monkeypatch.setattr(jobs, "REPORT_EVERY", 0.01)
    monkeypatch.setattr(computed, "_SHARED", SharedCache(100, len))
    askers = []

    def ask(question):
        before = jobs.LONG_WORK.holders
        askers.append(Asker(question))
        eventually(lambda: jobs.LONG_WORK.holders > before)
        return askers[-1]

    yield ask
    for asker in askers:
        asker.present = False
    eventually(lambda: not threads())
    assert jobs.LONG_WORK.holders == 0


def test_one_after_another_and_who_cancels_lets_the_others_move_up(ask):
    a, b, c = map(Question, "abc")
    first, second, third = ask(a), ask(b), ask(c)
    third.until_told("Mapping: number 2 in the queue")
    second.jobs.stop(NAME)
    third.until_told("Mapping: number 1 in the queue")
    assert a.begun and not c.begun
    a.release.set()
    assert first.result == "a"
    third.until_told("Mapping")
    c.release.set()
    assert third.result == "c"
    assert second.computed.was_stopped and not b.begun


def test_a_class_shares_one_place_and_one_computation(ask):
    before, same, after = map(Question, ("before", "same", "after"))
    ask(before)
    early, last = ask(same), ask(after)
    late = [ask(same) for _ in range(5)]
    early.jobs.stop(NAME)
    late[-1].until_told("Mapping: number 1 in the queue")
    last.until_told("Mapping: number 2 in the queue")
    before.release.set()
    late[-1].until_told("Mapping")
    same.release.set()
    assert {each.result for each in late} == {"same"} and len(same.begun) == 1


def test_the_first_does_not_wait_for_a_result_whose_maker_has_gone_to_the_back(ask):
    """As a map with forecasts would, for the runs of the same map without them."""
    runs, learned = Question("runs"), SharedCache(100, len)

    class Map(Question):
        def answer(self, report):
            return self.text + learned.get(runs, runs.answer, report)

    plain, forecast = ask(Map("plain ")), ask(Map("forecast "))
    eventually(lambda: runs.begun)
    jobs.LONG_WORK.charge(plain.jobs.running[NAME]._place, 2 * LONGEST_STAY)
    plain.until_told("Mapping: number 1 in the queue")
    runs.release.set()
    assert (forecast.result, plain.result) == ("forecast runs", "plain runs")
    assert learned.size == len("runs")


def test_a_known_answer_and_short_work_do_not_wait(ask):
    known, short = Question("known"), Question("short")
    first = ask(known)
    known.release.set()
    short.release.set()
    assert first.result == "known"
    ask(Question("endless"))
    assert Asker(known).result == "known" and len(known.begun) == 1
    assert Asker(short, queued=False).result == "short"


def test_the_cache_takes_off_what_it_put_on_although_a_result_has_shrunk():
    cache = SharedCache(10, len)
    cache.get("a", lambda _: [0] * 8, print).clear()
    cache.get("b", lambda _: [0] * 8, print)
    assert cache.size == 8 and "a" not in cache and "b" in cache


def test_work_on_uploads_queues_too_and_is_never_shared(ask):
    private = Question("private", Run(uploaded=True))
    first, second = ask(private), ask(private)
    second.until_told("Mapping: number 1 in the queue")
    private.release.set()
    assert first.result == second.result == "private" and len(private.begun) == 2
