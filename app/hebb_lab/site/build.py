"""Records a plan's batches in several processes, and writes the site."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from hashlib import sha256
from pathlib import Path

from hebb_core.engine.stepping import cores
from hebb_lab.dashboard.downloads import MENU
from hebb_lab.frontend import markup, scripts
from hebb_lab.pages import PAGES
from hebb_lab.site.folder import FOLDER, PAGE, VERSION
from hebb_lab.site.index import Entry, index_of
from hebb_lab.site.parts import Parts, script_of
from hebb_lab.site.plan import Batch
from hebb_lab.site.recorder import FOLLOWED, Recording, Route, record
from hebb_lab.views.machinery.scene import bokeh_script
from hebb_lab.visit.controls import CONTROLS

MOST_WORKERS = 4
"""Each takes about 500 MB."""


def write_site(folder: Path, batches: Sequence[Batch], progress: Callable[[float], None]) -> None:
    """Fill an empty folder."""
    (folder / FOLDER).mkdir()
    entries: list[Entry] = []
    parts = Parts()
    for its_entries, its_parts in _record_all(batches, progress):
        entries += its_entries
        parts.include(its_parts)
    files = {_write(folder, script_of(group)): list(group) for group in parts.in_files()}
    index = Parts()
    index.facts(**index_of(entries), files=files)
    page = markup.render(
        "site.html",
        version=VERSION,
        folder=FOLDER,
        index=_write(folder, script_of(index.others)),
        bokeh=_write(folder, bokeh_script().encode()),
        styles=markup.styles(),
        script=scripts.joined("start/site"),
        controls=CONTROLS,
        pages=PAGES,
        menu=MENU,
        invitation=None,
    )
    (folder / PAGE).write_text(page, encoding="utf-8")


def _record_all(
    batches: Sequence[Batch], progress: Callable[[float], None]
) -> list[tuple[list[Entry], Parts]]:
    spawn = multiprocessing.get_context("spawn")  # forking is unsafe beside threads
    others = multiprocessing.active_children()
    with ProcessPoolExecutor(min(cores(), MOST_WORKERS), spawn, _follow_parent) as pool:
        try:
            tasks = [pool.submit(_record, batch) for batch in batches]
            for count, finished in enumerate(as_completed(tasks), 1):
                finished.result()
                progress(count / (len(batches) + 1))
        except BaseException:  # the pool would first finish its batches, which can take a minute
            for worker in set(multiprocessing.active_children()) - set(others):
                worker.terminate()
            raise
    return [task.result() for task in tasks]


def _record(batch: Batch) -> tuple[list[Entry], Parts]:
    recordings: dict[str, Recording] = {}
    routes = list(batch)
    for route in routes:  # the list grows as buttons are followed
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


def _write(folder: Path, script: bytes) -> str:
    """Returns the file's name, which changes with its content."""
    name = f"{sha256(script).hexdigest()[:16]}.js"
    (folder / FOLDER / name).write_bytes(script)
    return name


def _follow_parent() -> None:
    """A worker ends with the build: quietly at Ctrl-C, and also if the build is killed."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
