"""Records a plan's batches in several processes, and writes the site."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path

from hebb_core.engine.stepping import cores
from hebb_lab.dashboard.downloads import MENU
from hebb_lab.frontend import markup, scripts
from hebb_lab.pages import PAGES
from hebb_lab.site.folder import FOLDER, PAGE, VERSION
from hebb_lab.site.index import Entry, index_of
from hebb_lab.site.parts import Parts
from hebb_lab.site.plan import Batch
from hebb_lab.site.recorder import FOLLOWED, Recording, Route, record
from hebb_lab.views.scene import bokeh_script
from hebb_lab.visit.controls import CONTROLS

MOST_WORKERS = 4
"""Each takes about 500 MB."""


def write_site(folder: Path, batches: Sequence[Batch], progress: Callable[[float], None]) -> None:
    """Fill an empty folder."""
    (folder / FOLDER).mkdir()
    entries: dict[int, list[Entry]] = {}
    spawn = multiprocessing.get_context("spawn")  # forking is unsafe beside threads
    pool = ProcessPoolExecutor(min(cores(), MOST_WORKERS), spawn, _follow_parent)
    try:
        numbers = {pool.submit(_record, batch): number for number, batch in enumerate(batches)}
        for finished in as_completed(numbers):
            entries[numbers.pop(finished)], parts = finished.result()
            _write(folder, parts)
            progress(len(entries) / (len(batches) + 1))
    finally:
        pool.shutdown(cancel_futures=True)
    parts = Parts()
    index = index_of([entry for number in sorted(entries) for entry in entries[number]])
    page = markup.render(
        "site.html",
        version=VERSION,
        folder=FOLDER,
        index=parts.facts(**index),
        bokeh=parts.script(bokeh_script()),
        styles=markup.styles(),
        script=scripts.joined("start/site"),
        controls=CONTROLS,
        pages=PAGES,
        menu=MENU,
        invitation=None,
    )
    _write(folder, parts)
    (folder / PAGE).write_text(page, encoding="utf-8")


def _record(batch: Batch) -> tuple[list[Entry], Parts]:
    recordings: dict[str, Recording] = {}
    routes = list(batch)
    for route in routes:  # which grows as buttons are followed
        if route.query in recordings:
            continue
        for recording in record(route):
            recordings.setdefault(recording.parts["query"], recording)
        routes += [
            Route(recording.moves[name]["query"]) for name in FOLLOWED if name in recording.moves
        ]
    parts = Parts()
    name = parts.recordings(list(recordings.values()))
    entries = [
        Entry(query, name, tuple(recording.parts["controls"]["disabled"]))
        for query, recording in recordings.items()
    ]
    return entries, parts


def _write(folder: Path, parts: Parts) -> None:
    for name, text in parts.files.items():
        (folder / FOLDER / name).write_text(text, encoding="utf-8")


def _follow_parent() -> None:
    """A worker ends with the build: quietly at Ctrl-C, and also if the build is killed."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
