"""The link is the experiment: everything on the page, to and from a URL's query.

Version 1 leaves out settings that are the paper's, except `network`. A pinned run is written the
same way, with "pin." before each name. In the sandbox the plain names spell what differs from its
own start, and Live's run waits under "live.". A link to an upload says how the file was read;
until the file is chosen again, the run holds that as its `reading_options`.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar
from urllib.parse import urlencode

from hebb_core import Settings
from hebb_core.settings import NAMES, brief
from hebb_core.settings.notation import parse_number, spell
from hebb_lab.tables import BUILT_IN, ReadOptions, built_in
from hebb_lab.tables.option_texts import OPTION_NAMES, read_option, spell_options
from hebb_lab.visit import editing, play
from hebb_lab.visit.run import UPLOAD, Run

VERSION = 1
HOME = "live"
PIN, ASIDE = "pin.", "live."
LONGEST_EXTRA = 250
MOST_NOTICES = 20
NEEDS_FILE = (
    "This link needs a file, and uploads are not kept. Choose the file under Data; "
    "until then the input is Gaussian."
)
_RUN_KEYS = (*NAMES, "data", "standardise")
_FOREIGN = ("bokeh-", "utm_", "fbclid", "gclid", "theme")
T = TypeVar("T")


@dataclass(frozen=True)
class Link:
    """`extras` are the parameters of the view. `at` is the playhead; with none the run plays."""

    run: Run = field(default_factory=Run)
    pinned: Run | None = None
    view: str = HOME
    midrun: bool = False
    extras: Mapping[str, str] = field(default_factory=dict)
    at: int | None = None
    has_settings: bool = False
    needs_file: bool = False
    aside: Run | None = None

    def query(self) -> str:
        in_sandbox = self.view == play.VIEW
        pairs = {"v": str(VERSION), **_spelt(self.run, play.START if in_sandbox else None)}
        if self.aside and self.aside != Run() and not self.aside.uploaded:
            pairs |= {ASIDE + name: text for name, text in _spelt(self.aside).items()}
        if self.needs_file and not in_sandbox:
            pairs["data"] = UPLOAD
        if pairs.get("data") == UPLOAD and self.run.reading_options is not None:
            pairs |= spell_options(self.run.reading_options)
            pairs |= {"checksum": self.run.checksum} if self.run.checksum else {}
        if self.pinned is not None:
            pairs |= {PIN + name: text for name, text in _spelt(self.pinned).items()}
        if self.midrun:
            pairs["midrun"] = "1"
        if self.view != HOME:
            pairs["view"] = self.view
        pairs |= self.extras
        if self.at is not None:
            pairs["at"] = spell(float(self.at))
        return urlencode(pairs, safe=",:")


def read_link(
    given: Mapping[str, str], views: Mapping[str, Collection[str]]
) -> tuple[Link, list[str]]:
    """As much of a query as is sound, and a notice for each part that is not.

    `views` names each view's own parameters.
    """
    reader = _Reader(given)
    if given.get("v", str(VERSION)) != str(VERSION):
        reader.refuse("v", f"this release reads version {VERSION}, not {brief(given['v'])}")
    implied = next((view for view, keys in views.items() if given.keys() & keys), HOME)
    view = reader.value("view", lambda text: one_of("view", text, views), implied)
    extras = {key: reader.value(key, _short, "") for key in views[view]}
    has_pin = any(PIN + key in given for key in _RUN_KEYS) and given.get(PIN + "data") != UPLOAD
    in_sandbox = view == play.VIEW
    link = Link(
        run=reader.sandbox() if in_sandbox else reader.run(""),
        aside=reader.run(ASIDE) if in_sandbox else None,
        pinned=reader.run(PIN) if has_pin else None,
        view=view,
        midrun=reader.value("midrun", read_switch, False),
        extras={key: text for key, text in extras.items() if text},
        at=reader.value("at", _playhead, None),
        has_settings=any(key in given for key in _RUN_KEYS),
        needs_file=given.get("data") == UPLOAD and not in_sandbox,
    )
    if link.needs_file:
        reader.notices.append(NEEDS_FILE)
    if given.get(PIN + "data") == UPLOAD:
        reader.notices.append("The pinned run needs a file, and uploads are not kept.")
    prefixes = ("", PIN, ASIDE) if in_sandbox else ("", PIN)
    known = {"v", "view", "midrun", "at", *(pre + key for pre in prefixes for key in _RUN_KEYS)}
    known.update(*views.values(), (*OPTION_NAMES, "checksum") if link.needs_file else ())
    if unknown := [key for key in given if key not in known and not key.startswith(_FOREIGN)]:
        names = ", ".join(map(brief, unknown[:5])) + " and more" * (len(unknown) > 5)
        reader.notices.append(f"Not a setting, so left out of the link: {names}.")
    return link, reader.notices[:MOST_NOTICES]


def left_at_default(key: str, reason: object) -> str:
    return f"The link's {key} is left at its default: {reason}."


def _spelt(run: Run, usual: Settings | None = None) -> dict[str, str]:
    values = {"network": run.settings.network, **run.settings.differences(usual)}
    if run.table is not None:
        # A link with a table and no α gets the table's proposed one, so α is always written.
        values |= {"alpha": run.settings.alpha, "data": run.data}
        values |= {"standardise": 1} if run.table.standardised else {}
    return {name: spell(value) for name, value in values.items()}


class _Reader:
    def __init__(self, given: Mapping[str, str]) -> None:
        self.given = given
        self.notices: list[str] = []

    def refuse(self, key: str, reason: object) -> None:
        self.notices.append(left_at_default(key, reason))

    def value(self, key: str, read: Callable[[str], T], default: T) -> T:
        try:
            return read(self.given[key]) if key in self.given else default
        except ValueError as error:
            self.refuse(key, error)
            return default

    def run(self, prefix: str) -> Run:
        choices = (*BUILT_IN, UPLOAD, "gaussian")
        data = self.value(prefix + "data", lambda text: one_of("data", text, choices), "")
        options = self._options() if data == UPLOAD else None
        standardise = not options and self.value(prefix + "standardise", read_switch, False)
        table = built_in(data, standardise) if data in BUILT_IN else None
        settings = Settings() if table is None else Settings(alpha=table.alpha)
        checksum = self.value("checksum", _short, "") if options else ""
        settings = self._over(settings, prefix, editing.for_page)
        return Run(settings, table, reading_options=options, checksum=checksum)

    def sandbox(self) -> Run:
        self.value("data", lambda text: one_of("the sandbox's data", text, ["gaussian"]), "")
        return Run(self._over(play.START, "", play.for_sandbox))

    def _over(self, settings: Settings, prefix: str, allowed: Callable[..., Settings]) -> Settings:
        # One at a time, so that a value which clashes with an earlier one is refused alone.
        for name in sorted(NAMES, key=lambda name: {"n": 1, "changes": 2}.get(name, 0)):

            def added(text: str, name: str = name, so_far: Settings = settings) -> Settings:
                return allowed(so_far.replace(**{name: editing.read(name, text)}))

            settings = self.value(prefix + name, added, settings)
        return settings

    def _options(self) -> ReadOptions:
        usual = vars(ReadOptions())
        return ReadOptions(**{n: self.value(n, partial(read_option, n), usual[n]) for n in usual})


def one_of(name: str, text: str, choices: Collection[str]) -> str:
    if text not in choices:
        raise ValueError(f"{name} must be one of {', '.join(choices)}, not {brief(text)}")
    return text


def read_switch(text: str) -> bool:
    return one_of("it", text.lower(), ("0", "1", "false", "true")) in ("1", "true")


def _short(text: str) -> str:
    if len(text) > LONGEST_EXTRA:
        raise ValueError(f"it is longer than {LONGEST_EXTRA} characters")
    return text


def _playhead(text: str) -> int:
    """A number of samples, which in a forecast may be as large as 1e30."""
    try:
        at = parse_number("the playhead", text, (0, Settings.param.forecast.bounds[1]))
    except ValueError:
        raise ValueError(f"the playhead must be a number of samples, not {brief(text)}") from None
    return int(at)
