"""A run as one HTML file that plays with no server and no network."""

from collections.abc import Sequence
from dataclasses import dataclass

from hebb_core import Trace
from hebb_core.settings import NAMES
from hebb_lab.exports.provenance import in_a_line, in_use, input_name, scene_origin
from hebb_lab.frontend import markup, scripts
from hebb_lab.frontend.wording import pinned_label
from hebb_lab.tables import BUILT_IN, built_in
from hebb_lab.views import live_board
from hebb_lab.views.machinery.scene import bokeh_script, card_of, scene_of
from hebb_lab.views.machinery.shared_scales import with_shared_scales
from hebb_lab.views.machinery.view import View
from hebb_lab.views.sandbox.plane import PLANE
from hebb_lab.visit import play
from hebb_lab.visit.links import HOME
from hebb_lab.visit.run import Run, trace_of

VERSION = 1


@dataclass(frozen=True)
class Handout:
    """A lesson's text, to stand beside the plots. The file opens paused `at` the playhead.

    `classes` are those that the lessons' script would give the page. `layout` and
    `companions` arrange and scale the plots as the step's `Layout` does.
    """

    html: str
    classes: str
    at: float
    layout: dict[str, object]
    companions: tuple[Run, ...]


def as_html(
    trace: Trace,
    pinned: Trace | None = None,
    views: Sequence[View] = (),
    handout: Handout | None = None,
    alone: Trace | None = None,
) -> bytes:
    """With no `views`, those of the first screen."""
    usual = live_board(comparing=pinned is not None)
    views = tuple(views) or usual
    scaled = (
        with_shared_scales(views, [trace_of(run) for run in handout.companions])
        if handout
        else views
    )
    runs = [trace] if pinned is None else [trace, pinned]
    columns = [{"data": input_name(run.data), **in_use(run.settings, run.data)} for run in runs]
    html = markup.render(
        "export.html",
        version=VERSION,
        summary=in_a_line(trace.settings, trace.data),
        settings={
            name: [column.get(name, "") for column in columns]
            for name in ("data", *NAMES)
            if any(name in column for column in columns)
        },
        pinned=pinned and pinned_label(trace, pinned),
        credits=dict.fromkeys(filter(None, map(_credit, runs))),
        view="lessons" if handout else HOME if views == usual else play.VIEW * (PLANE in views),
        handout=handout,
        run={
            "cards": list(map(card_of, views)),
            "scene": scene_of(trace, pinned, scaled, alone, origin=scene_origin(trace, pinned)),
            "layout": handout and handout.layout,
            "at": handout and handout.at,
        },
        styles=markup.styles(),
        bokeh=bokeh_script(),
        player=scripts.joined("start/export"),
    )
    return html.encode(errors="replace")  # a file's name need not be valid Unicode


def _credit(trace: Trace) -> str:
    table = trace.data
    if table is None or table.name not in BUILT_IN:
        return ""
    about = BUILT_IN[table.name]
    is_ours = table is built_in(table.name, table.standardised)
    return f"{about.title}: {about.credit}" if is_ours else ""
