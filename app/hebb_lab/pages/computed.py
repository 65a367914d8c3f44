"""A page's slow result, kept in step with what the visitor asks for."""

from contextlib import nullcontext
from functools import partial
from typing import Any, Generic, Protocol, TypeVar

from hebb_lab.sharing.cache import Report, SharedCache
from hebb_lab.sharing.jobs import Job
from hebb_lab.visit.run import Run
from hebb_lab.visit.state import Visit

CACHE_BYTES = 16_000_000
_SHARED = SharedCache(CACHE_BYTES, lambda result: result.nbytes)
T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)


class Question(Protocol[T_co]):
    """All that a result depends on. The result has `nbytes`."""

    def __hash__(self) -> int: ...

    @property
    def run(self) -> Run: ...

    def answer(self, report: Report) -> T_co:
        """Is called in a thread. It may report a part of the result after the fraction done."""


class Computed(Generic[T]):
    """The newest question cancels the one before it, and visitors share the answers.

    Attributes
    ----------
    result : the latest answer, or as much of it as has come
    is_current : whether that answers the latest question
    was_stopped : whether the work was cancelled, or failed
    """

    def __init__(self, visit: Visit, job_name: str) -> None:
        self._visit, self._job_name = visit, job_name
        self._asked: Question[T] | None = None
        self.result: T | None = None
        self.is_current = self.was_stopped = False

    def ask(self, question: Question[T], label: str, queued: bool = True) -> None:
        """Work that takes only a moment need not be `queued` behind other visitors' long work."""
        if question != self._asked:
            self._asked, self.is_current, self.was_stopped = question, False, False
            task = partial(self._work, question, queued)
            self._visit.jobs.start(self._job_name, label, task, self._show, stopped=self._stop)

    def forget(self) -> None:
        self._visit.jobs.cancel(self._job_name)
        self._asked = self.result = None

    def _work(self, question: Question[T], queued: bool, job: Job) -> Any:
        def report(fraction: float, part: T | None = None) -> None:
            job.progress(fraction, None if part is None else partial(self._show, part))

        if question.run.is_private:
            with job.queued() if queued else nullcontext():
                return question.answer(report)
        with job.queued(question) if queued and question not in _SHARED else nullcontext():
            return _SHARED.get(question, question.answer, report)

    def _show(self, result: T) -> None:
        self.result, self.is_current = result, True

    def _stop(self) -> None:
        """Drops the result if it is out of date, since the controls no longer describe it."""
        self.was_stopped = True
        if not self.is_current:
            self.result = None
