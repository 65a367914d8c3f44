"""Carries out work in short steps, so that the caller can pause or cancel it between them."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice
from time import perf_counter
from typing import Generic, TypeVar

from hebb_core.engine.blas import one_blas_thread

TURN_SECONDS = 0.015

Result = TypeVar("Result")
Report = Callable[[float], None]


class Work(Generic[Result]):
    """A generator that yields the fraction done after each short step."""

    def __init__(self, steps: Generator[float, None, list[Result]], size: int) -> None:
        self._steps = steps
        self.size = size
        self.done = 0.0
        self.results: list[Result] | None = None

    def take_turn(self, seconds: float) -> None:
        """Take one step, and more until `seconds` have passed."""
        end = perf_counter() + seconds
        try:
            while True:
                # A run that is learned again starts over, but what is reported never falls.
                self.done = max(self.done, self.size * next(self._steps))
                if perf_counter() >= end:
                    return
        except StopIteration as finished:
            self.done, self.results = self.size, finished.value


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_turns(works: Iterable[Work[Result]], threads: int, report: Report) -> Iterator[Result]:
    """The results of `works` in order. `report` is told the amount done, in units of their `size`.

    Only the calling thread starts turns and calls `report`. So while that blocks, or while
    nobody asks for the next result, the other threads finish the turn in hand and then rest.
    """
    if threads > 1:
        return _side_by_side(iter(works), threads, report)
    return _one_by_one(works, report)


def _one_by_one(works: Iterable[Work[Result]], report: Report) -> Iterator[Result]:
    delivered = 0
    for work in works:
        while work.results is None:
            with one_blas_thread():
                work.take_turn(0)
            report(delivered + work.done)
        delivered += work.size
        yield from work.results


def _side_by_side(works: Iterator[Work[Result]], threads: int, report: Report) -> Iterator[Result]:
    # Results are given in order, so later ones must wait for the oldest work. Beginning only a few
    # at a time keeps those that wait from filling the memory.
    begun = deque(islice(works, 2 * threads))
    turns: dict[Future[None], Work[Result]] = {}
    delivered = 0
    with ThreadPoolExecutor(threads, thread_name_prefix="hebb-run") as pool:
        while begun:
            resting = [
                work for work in begun if work.results is None and work not in turns.values()
            ]
            with one_blas_thread():
                for work in resting[: threads - len(turns)]:
                    turns[pool.submit(work.take_turn, TURN_SECONDS)] = work
                ended = wait(turns, return_when=FIRST_COMPLETED).done
            for turn in ended:
                del turns[turn]
                turn.result()  # raises what the work raised
            complete = []
            while begun and begun[0].results is not None:
                complete += begun[0].results
                delivered += begun.popleft().size
                begun.extend(islice(works, 1))
            report(delivered + sum(work.done for work in begun))
            yield from complete
