"""Reads one TOML file into a `Lesson`, and refuses a mistake with its line."""

import re
from pathlib import Path
from typing import Any

from markdown_it import MarkdownIt
from markupsafe import Markup

from hebb_core import Settings, Table
from hebb_core.phrases import sample_count
from hebb_core.settings import NAMES, brief, checked
from hebb_core.settings.notation import spell
from hebb_lab.lessons.checks import Check, read_check
from hebb_lab.lessons.document import Node, read_document
from hebb_lab.lessons.lesson import Choice, Inside, Lesson, Situation, Step
from hebb_lab.tables import BUILT_IN, built_in
from hebb_lab.views import VIEWS
from hebb_lab.views.machinery.view import View
from hebb_lab.visit import editing
from hebb_lab.visit.links import one_of
from hebb_lab.visit.run import Run

VERSION = 1
# Only the listed kinds of Markdown work. With no HTML, links or images, a lesson can fetch nothing.
_MARKDOWN = MarkdownIt("zero").enable(["emphasis", "backticks", "list", "escape"])
_FILE_NAME = re.compile(r"(?:\d+[-_])?([\w-]{1,60})")
_SYNAPSE = re.compile(r"[xyz][1-9]\d{0,3}-[yz][1-9]\d{0,3}", re.ASCII)


def read_lesson(path: Path) -> Lesson:
    named = _FILE_NAME.fullmatch(path.stem)
    if not named:
        raise ValueError(f"{path}: name the file with up to 60 letters, digits, - and _")
    top = read_document(path)
    if top["version"].value != VERSION or top["version"].of(int) != VERSION:
        top["version"].refuse(f"this release reads lessons that begin with version = {VERSION}")
    top.allow("version", "title", "summary", "data", "settings", "step")
    return Lesson(
        name=named[1],
        title=_words(top["title"]),
        summary=top["summary"].of(str, ""),
        steps=tuple(_step(each, top) for each in top["step"].entries(1, 20)),
    )


def _step(step: Node, top: Node) -> Step:
    step.allow(
        *("title", "text", "plots", "data", "settings", "at", "checks"),
        *("question", "choice", "bet", "try", "result", "inside", "edition"),
    )
    task, result = step["try"], step["result"]
    task.allow("text", "settings")
    result.allow("text", "at", "checks")
    table = _table(top["data"] if step["data"].value is None else step["data"])
    paper = Settings() if table is None else Settings(alpha=table.alpha)
    before = _settings(step["settings"], _settings(top["settings"], paper))
    after = _settings(task["settings"], before)
    at = _playhead(step["at"], before, 0)
    if bet := _bet(step, before, at):
        past = [change for change in before.changes if change.at <= at]
        before = before.replace(samples=max(1, at), forecast=None, changes=past)
    return Step(
        title=_words(step["title"]),
        plots=_plots(step["plots"]),
        setup=_situation(step, Run(before, table), at),
        question=_phrase(step["question"]),
        choices=() if bet else _choices(step["choice"]),
        task=_paragraphs(task["text"]),
        result=_situation(result, Run(after, table), _playhead(result["at"], after, _end(after))),
        inside=_inside(step["inside"], after),
        bet=bet,
        edition=_edition(step["edition"]),
    )


def _edition(node: Node) -> str:
    if not re.fullmatch(r"([0-9a-f]{12})?", text := node.of(str, "")):
        node.refuse(f"copy the 12 characters after “Edition:” in a hand-in, not {brief(text)}")
    return text


def _bet(step: Node, settings: Settings, at: int) -> int:
    """How many neurons the student picks, or 0 if the step is not a bet."""
    if step["bet"].value is None:
        return 0
    picks = step["bet"].of(int)
    if not 1 <= picks < settings.k:
        step["bet"].refuse(f"a bet picks at least 1 and fewer than k = {settings.k}, not {picks}")
    if step["choice"].value is not None:
        step["choice"].refuse("a bet has no choices, because the student picks neurons")
    if step["try"]["settings"].value is not None:
        step["try"]["settings"].refuse("a bet changes no settings, because its run just plays on")
    if max(1, at) >= settings.samples:
        step["at"].refuse(f"a bet must pause before its run ends at sample {settings.samples:,}")
    return picks


def _table(node: Node) -> Table | None:
    name = node.of(str, "gaussian")
    with node.blamed():
        one_of("data", name, ("gaussian", *BUILT_IN))
    return built_in(name) if name in BUILT_IN else None


def _situation(node: Node, run: Run, at: int) -> Situation:
    checks = tuple(_check(each, run.settings) for each in node["checks"].entries(0, 20))
    return Situation(run, at, _paragraphs(node["text"]), checks)


def _inside(node: Node, settings: Settings) -> Inside | None:
    if node.value is None:
        return None
    node.allow("text", "sample", "synapse")
    sample, synapse = node["sample"].of(int, 1), node["synapse"].of(str, "")
    if not 1 <= sample <= settings.samples:
        node["sample"].refuse(f"this must be from 1 to {settings.samples:,}, not {sample}")
    if synapse and not _SYNAPSE.fullmatch(synapse):
        node["synapse"].refuse(f"a synapse is written as in x5-y2, not {brief(synapse)}")
    return Inside(_paragraphs(node["text"]), sample, synapse)


def _check(node: Node, settings: Settings) -> Check:
    text = node.of(str)
    with node.blamed():
        check = read_check(text)
    if check.at is not None and check.at > _end(settings):
        node.refuse(f"the run ends at sample {sample_count(_end(settings))}")
    return check


def _settings(table: Node, base: Settings) -> Settings:
    table.allow(*NAMES)
    values = {}
    for name, value in table.of(dict, {}).items():
        with table[name].blamed():
            values[name] = _setting(name, value)
    with table.blamed():
        return editing.for_page(base.replace(**values))


def _setting(name: str, value: Any) -> Any:
    """A value in quotes is read as in a link. Timed changes and "none" can only be written so."""
    if isinstance(value, str):
        return editing.read(name, value)
    if name == "changes":
        raise ValueError('write changes in quotes, as in "5000:gamma=1;7000:k=12"')
    if isinstance(value, int | float):
        editing.within_limits(name, (value,) if name == "eigenvalues" else value)
    return editing.read(name, spell(checked(name, value)))


def _end(settings: Settings) -> int:
    """The last sample of the run, or of its forecast if it has one."""
    return int(max(settings.samples, settings.forecast or 0))


def _playhead(node: Node, settings: Settings, default: int) -> int:
    if node.value is None:
        return default
    if node.value == "end":
        return _end(settings)
    if type(node.value) not in (int, float) or not 0 <= node.value <= _end(settings):
        node.refuse(
            f'this must be "end" or a sample from 0 to {sample_count(_end(settings))}, '
            f"not {brief(node.value)}"
        )
    return int(node.value)


def _plots(node: Node) -> tuple[View, ...]:
    plots: list[View] = []
    for entry in node.entries(1, 4):
        name = entry.of(str)
        if name not in VIEWS:
            entry.refuse(f"{brief(name)} is not a plot; they are {', '.join(VIEWS)}")
        if VIEWS[name] in plots:
            entry.refuse(f"{name} is listed twice")
        plots.append(VIEWS[name])
    return tuple(plots)


def _choices(node: Node) -> tuple[Choice, ...]:
    choices = []
    for entry in node.entries(2, 6):
        entry.allow("text", "feedback", "right")
        right = entry["right"].of(bool, False)
        choices.append(Choice(_phrase(entry["text"]), _phrase(entry["feedback"]), right))
    if not any(choice.right for choice in choices):
        node.refuse("no choice has right = true")
    return tuple(choices)


def _words(node: Node) -> str:
    return node.of(str).strip() or node.refuse("this is empty")


def _phrase(node: Node) -> Markup:
    return Markup(_MARKDOWN.renderInline(_words(node)))


def _paragraphs(node: Node) -> Markup:
    return Markup(_MARKDOWN.render(_words(node)))
