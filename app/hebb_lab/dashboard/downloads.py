"""The page's download menu."""

from functools import partial

from hebb_core import Trace
from hebb_core.settings import brief
from hebb_lab.exports.curves import as_csv
from hebb_lab.exports.page import Handout, as_html
from hebb_lab.exports.script import as_python
from hebb_lab.exports.weights import as_npz
from hebb_lab.pages.lessons.handout import handout_of
from hebb_lab.sharing.jobs import Job
from hebb_lab.views.machinery.view import View
from hebb_lab.visit.links import Link
from hebb_lab.visit.run import Run, trace_of
from hebb_lab.visit.state import Download, Visit

MENU = {
    "html": "The run, playing offline (HTML)",
    "csv": "The curves (CSV)",
    "npz": "The weights (NPZ)",
    "py": "Python that reproduces it",
}


def start_download(visit: Visit, kind: str) -> None:
    """Make a file of the run as it is now, whatever the visitor does meanwhile."""
    if kind not in MENU:
        raise ValueError(f"There is no download {brief(kind)}.")
    if kind == "html" and not visit.views:
        visit.notify("Nothing in this tab plays in a file, so you get this run in Live's plots.")
    task = partial(
        _make, kind, visit.run, visit.compared, visit.views, handout_of(visit), visit.trace
    )
    visit.jobs.start(
        f"download-{kind}", "Making the file", task, lambda made: visit.downloads.append(made)
    )


def _make(
    kind: str,
    run: Run,
    pinned: Run | None,
    views: tuple[View, ...],
    handout: Handout | None,
    shown: Trace | None,
    job: Job,
) -> Download:
    # No text of a user's goes into the name, and the Python file's name must be importable.
    stem = f"hebb_lab_{run.settings.network}"
    if kind == "py":
        return Download(f"{stem}.py", "text/x-python", as_python(run))
    if shown is not None and shown.settings == run.settings and shown.data is run.table:
        trace = shown
    else:
        trace = trace_of(run, job.progress)
    if kind == "csv":
        return Download(f"{stem}_curves.csv", "text/csv", as_csv(trace, Link(run).query()))
    if kind == "npz":
        return Download(f"{stem}_weights.npz", "application/octet-stream", as_npz(trace))
    other = None if pinned is None else trace_of(pinned, job.progress)
    alone = None if run.left_alone is None else trace_of(run.left_alone, job.progress)
    return Download(f"{stem}.html", "text/html", as_html(trace, other, views, handout, alone))
