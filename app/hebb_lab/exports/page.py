"""A run as one HTML file that plays with no server and no network."""

from collections.abc import Sequence

from hebb_core import Trace
from hebb_core.settings import NAMES
from hebb_lab.exports.provenance import in_a_line, in_use, input_name
from hebb_lab.frontend import markup, scripts
from hebb_lab.frontend.scene import bokeh_script, card_of, scene_of
from hebb_lab.tables import BUILT_IN, built_in
from hebb_lab.views import live_board
from hebb_lab.views.pinned import pinned_label
from hebb_lab.views.view import View
from hebb_lab.visit.links import HOME

VERSION = 1


def as_html(trace: Trace, pinned: Trace | None = None, views: Sequence[View] = ()) -> bytes:
    """With no `views`, those of the first screen."""
    usual = live_board(comparing=pinned is not None)
    views = tuple(views) or usual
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
        view=HOME if views == usual else "",
        run={"cards": list(map(card_of, views)), "scene": scene_of(trace, pinned, views)},
        styles=markup.styles(),
        bokeh=bokeh_script(),
        player=scripts.joined(*scripts.PLAYER, "export"),
    )
    return html.encode(errors="replace")  # a file's name need not be valid Unicode


def _credit(trace: Trace) -> str:
    table = trace.data
    if table is None or table.name not in BUILT_IN:
        return ""
    about = BUILT_IN[table.name]
    is_ours = table is built_in(table.name, table.standardised)
    return f"{about.title}: {about.credit}" if is_ours else ""
