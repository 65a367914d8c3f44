"""Chooses what the network learns from, and shows what it has made of it."""

from dataclasses import dataclass, replace
from functools import partial
from weakref import WeakKeyDictionary
from zlib import crc32

from hebb_core import Settings, Table
from hebb_core.arguments import held_steady
from hebb_core.data.notes import unseen_rows
from hebb_core.phrases import listing
from hebb_lab.frontend import markup
from hebb_lab.pages.data import review
from hebb_lab.pages.data.review import File, Result, Review
from hebb_lab.pages.data.transfer import Transfer
from hebb_lab.pages.data.wording import LABELS, by_labels
from hebb_lab.pages.page import Layout, Page
from hebb_lab.sharing.limits import Claim, NoRoom
from hebb_lab.tables import (
    BUILT_IN,
    MAX_BYTES,
    MAX_COLUMNS,
    MAX_ROWS,
    ReadOptions,
    TableError,
    built_in,
)
from hebb_lab.tables.option_texts import MENUS, spell_options
from hebb_lab.tables.options import NUMBER_LISTS
from hebb_lab.views.against_theory.errors import EIGENVALUE_ERROR, SUBSPACE_ERROR
from hebb_lab.views.in_and_out.spectrum import SPECTRUM
from hebb_lab.views.machinery.view import View
from hebb_lab.views.pictures.fields import COMPONENTS, FIELDS
from hebb_lab.views.pictures.reconstruction import reconstruction
from hebb_lab.views.synapses.loadings import LOADINGS, WEIGHTS
from hebb_lab.visit import editing
from hebb_lab.visit.run import Run
from hebb_lab.visit.state import Visit

STANDARDISING = "standardising"
LIMITS = f"{MAX_BYTES >> 20} MB, {MAX_ROWS:,} rows and {MAX_COLUMNS:,} columns"


@dataclass(frozen=True)
class Origin:
    """Where an uploaded table came from. If it held the table, neither would ever be freed."""

    file: File
    report: list[str]
    claim: Claim  # for the table's memory


class DataPage(Page):
    name, title = "data", "Data"

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self._transfer: Transfer | None = None
        self._review: Review | None = None
        self._failure = ""
        self._samples = 0
        # A file goes as soon as no run uses its table, whichever tab replaced that.
        self._origins: WeakKeyDictionary[Table, Origin] = WeakKeyDictionary()

    def close(self) -> None:
        """A file under review stays, and goes on being read."""
        self.visit.jobs.cancel(STANDARDISING)
        if self._transfer is not None:
            self.visit.notify("The upload was cancelled, because you left the Data tab.")
        self._transfer, self._failure = None, ""

    def act(self, name: str, value: str) -> None:
        table = self.visit.run.table
        if name in ("upload", "chunk"):
            self._receive(name, value)
        elif name == "file-lost":
            self._fail(value, "The page has reloaded, and uploads are not kept. Choose it again.")
        elif name == "discard":
            self._discard()
        elif self._review is not None and name == "link-options":
            options = self._linked if value == "true" else ReadOptions()
            self._open_review(replace(self._review.file, options=options, ticks={}))
        elif self._review is not None:
            self._review.act(name, value)
        elif name == "source" and value in ("gaussian", *BUILT_IN):
            self._discard()
            self.visit.needs_file = False
            self._learn(Run(table=built_in(value) if value in BUILT_IN else None))
        elif name == "other-samples":
            self._samples += 1
        elif name == "proposed-alpha" and table is not None:
            self.visit.show(editing.set_throughout(self.visit.settings, "alpha", table.alpha))
        elif name == "standardise" and table is not None:
            self._standardise(table, value == "true")
        elif name == "review" and table is not None and table in self._origins:
            self._open_review(self._origins[table].file)

    def _receive(self, name: str, value: str) -> None:
        if name == "upload":
            self._discard()
            self._transfer = Transfer.announced(value)
        if (transfer := self._transfer) is None:
            return
        try:
            transfer.make_room() if name == "upload" else transfer.add(value)
        except (TableError, NoRoom) as error:
            self._fail(transfer.name, str(error))
            return
        if transfer.is_complete:
            content = transfer.content()
            checksum = f"{crc32(content):08x}"
            options = self._linked if self._is_links_file(checksum) else ReadOptions()
            self._open_review(File(transfer.name, content, options, transfer.claim, checksum))

    @property
    def _linked(self) -> ReadOptions:
        """The options of a link that still waits for its file."""
        return (self.visit.needs_file and self.visit.run.reading_options) or ReadOptions()

    def _is_links_file(self, checksum: str) -> bool:
        """A link that has no checksum is taken to be for any file."""
        return self.visit.needs_file and self.visit.run.checksum in ("", checksum)

    def _open_review(self, file: File) -> None:
        self._discard()
        give_up = partial(self._fail, file.name)
        self._review = Review(file, self.visit.jobs, self._learn_file, give_up)

    def _discard(self) -> None:
        self.visit.jobs.cancel(review.JOB, STANDARDISING)
        self._transfer = self._review = None
        self._failure = ""

    def _fail(self, name: str, reason: str) -> None:
        self._discard()
        self._failure = f"{listing([name])} was not used. {by_labels(reason)}"

    def _standardise(self, table: Table, on: bool) -> None:
        self.visit.jobs.cancel(STANDARDISING)
        if on == table.standardised:
            return
        if table not in self._origins:
            self._learn(Run(table=built_in(self.visit.run.data, on)))
            return
        file = self._origins[table].file
        file = replace(file, options=replace(file.options, standardise=on))

        def done(result: Result) -> None:
            if self.visit.run.table is table:
                self._learn_file(file, result)

        self.visit.jobs.start(STANDARDISING, "Reading the file", file.read, done)

    def _learn_file(self, file: File, result: Result) -> None:
        self._discard()
        reading, keeps_alpha = result.reading, self._keeps_alpha(file)
        table = replace(reading.table, cautions=tuple(map(by_labels, reading.table.cautions)))
        self._origins[table] = Origin(file, reading.report(), result.table_claim)
        spelt = spell_options(reading.options)
        for name in ("columns", *NUMBER_LISTS):
            if getattr(reading.options, name) and name not in spelt:
                too_long = f"The choice of {name} is too long for a link, which omits it."
                self.visit.notify(by_labels(too_long))
        run = Run(table=table, uploaded=True, reading_options=reading.options)
        self._learn(replace(run, checksum=file.checksum), keeps_alpha)

    def _keeps_alpha(self, file: File) -> bool:
        """Whether α was chosen for this very file, by the link or by the visitor."""
        table, settings = self.visit.run.table, self.visit.settings
        origin = None if table is None else self._origins.get(table)
        if table is None or origin is None or origin.file.content is not file.content:
            return self._is_links_file(file.checksum)
        return settings.alpha != table.alpha or any(c.name == "alpha" for c in settings.changes)

    def _learn(self, source: Run, keeps_alpha: bool = False) -> None:
        """Play that input from the start, and unless α is kept, at the one that suits it."""
        visit, settings, table = self.visit, self.visit.settings, source.table
        if table is not None:
            settings, dropped = held_steady(settings, "eigenvalues", "noise")
            if dropped:
                visit.notify(
                    "A table brings its own eigenvalues, "
                    "so the timed changes of eigenvalues and noise are gone."
                )
        if not keeps_alpha:
            if any(change.name == "alpha" for change in settings.changes):
                visit.notify("α now suits the new input, so its timed changes are gone.")
            alpha = Settings.alpha if table is None else table.alpha
            settings = editing.set_throughout(settings, "alpha", alpha)
        visit.show(replace(source, settings=settings), at=0, play=True)

    def layout(self) -> Layout:
        visit, table = self.visit, self.visit.run.table
        if self._review is not None:
            html = markup.render(
                "pages/data_review.html",
                review=self._review,
                menus=MENUS,
                chosen=spell_options(self._review.file.options),
                linked=spell_options(self._linked),
                is_links_file=self._is_links_file(self._review.file.checksum),
                labels=LABELS,
                by_labels=by_labels,
                visit=visit,
                keeps_alpha=self._keeps_alpha(self._review.file),
                unseen=unseen_rows,
            )
            return Layout(html=html, playback=False)
        origin = None if table is None else self._origins.get(table)
        html = markup.render(
            "pages/data.html",
            visit=visit,
            table=table,
            sets=BUILT_IN,
            limits=LIMITS,
            transfer=self._transfer,
            failure=self._failure,
            report=origin and [by_labels(line) for line in origin.report],
            unseen=unseen_rows,
            standardising=STANDARDISING in visit.jobs.running,
        )
        return Layout(board=self._board(table), html=html)

    def _board(self, table: Table | None) -> tuple[View, ...]:
        # With one or two columns the network often keeps both, and has no subspace to find.
        narrow = table is not None and len(table.columns) <= 2
        error = EIGENVALUE_ERROR if narrow else SUBSPACE_ERROR
        if table is None or table.image_shape is None:
            return WEIGHTS, LOADINGS, SPECTRUM, error
        return FIELDS, COMPONENTS, reconstruction(self._samples), SPECTRUM, error
