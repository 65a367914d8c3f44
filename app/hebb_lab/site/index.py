"""A site's index: the links that it has, and what scripts/site/catalogue.js needs to read one."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qsl

from hebb_core import Settings
from hebb_core.settings.notation import spell
from hebb_lab.dashboard.actions import Action
from hebb_lab.frontend.wording import SYMBOLS
from hebb_lab.lessons import all_lessons
from hebb_lab.pages import PAGES
from hebb_lab.pages.map.heat import OPEN
from hebb_lab.site.recorder import moves_from
from hebb_lab.tables import BUILT_IN, built_in
from hebb_lab.visit.links import HOME, VERSION


@dataclass(frozen=True)
class Entry:
    """A recorded link, the `part` that holds it, and the settings that have no effect there."""

    query: str
    part: str
    ignored: tuple[str, ...]


def index_of(entries: Sequence[Entry]) -> dict[str, Any]:
    views: dict[str, list[Any]] = {name: [] for name in PAGES}
    anywhere = [Action("lesson-list")]
    for entry in entries:
        given = dict(parse_qsl(entry.query))
        views[given.get("view", HOME)].append((entry.query, entry.part, entry.ignored))
        if "step" in given:
            step = f"{given['lesson']}/{given['step']}"
            phased = f"{step}/{given.get('phase', 'predict')}"
            anywhere.append(Action("lesson-go", phased if "phase" in given else step))
            if "seed" in given:  # which picks the round of a bet
                anywhere.append(Action("lesson-go", f"{phased}/{given['seed']}"))
    defaults = {name: spell(value) for name, value in Settings().values().items()}
    return {
        "views": views,
        "keys": {name: page.keys for name, page in PAGES.items()},
        "settings": defaults,
        "unsaid": {"v": str(VERSION), "time": "0", "measure": "active"},
        "proposed": {name: spell(built_in(name).alpha) for name in BUILT_IN},
        "symbols": SYMBOLS,
        "click": OPEN,
        "pauses": {
            f"{lesson.name}/{number}": step.setup.at
            for lesson in all_lessons()
            for number, step in enumerate(lesson.steps, start=1)
            if step.handles
        },
        # These moves lead to the same link from any page, so they are stored once.
        "moves": moves_from("view=lessons", anywhere),
    }
