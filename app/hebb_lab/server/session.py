"""Gives each visitor of `panel serve` a dashboard of their own."""

from functools import cache, partial
from typing import Any

import panel as pn
from jinja2 import Template
from panel.io.resources import LOCAL_DIST, parse_template
from tornado.ioloop import IOLoop

from hebb_lab.component import PAGE_PARTS, PageComponent
from hebb_lab.dashboard.dashboard import Dashboard
from hebb_lab.frontend import markup
from hebb_lab.pages import read_query
from hebb_lab.server.quick_socket import COMPONENTS
from hebb_lab.server.static_files import lean
from hebb_lab.server.tuning import tune


class Presence:
    """How a job's thread learns that its visitor has left."""

    def __init__(self, document: Any) -> None:
        self._context = document.session_context
        self._was_lost = False
        document.on_event("connection_lost", self._lose)

    def is_present(self) -> bool:
        """Whether the websocket is open or yet to open. The session outlives it by some seconds."""
        session = self._context.session
        if session is None:  # it is still being made
            return True
        return session.connection_count > 0 or not (self._was_lost or session.destroyed)

    def _lose(self, event: Any) -> None:
        self._was_lost = True


def open_page() -> None:
    tune()
    document = pn.state.curdoc
    given = {
        name: values[-1].decode(errors="replace") for name, values in pn.state.session_args.items()
    }
    link, notices = read_query(given)
    # The dashboard is always called on the event loop, whichever thread Bokeh or a job is in.
    deliver, present = IOLoop.current().add_callback, Presence(document).is_present
    component = PageComponent(owns_window=True, sizing_mode="stretch_both")
    dashboard = Dashboard(link, notices, send=component.send, deliver=deliver, is_present=present)
    component.receive = partial(deliver, dashboard.receive)
    COMPONENTS[document.session_context.id] = component
    # This keeps the page from loading the scripts of every imported widget, such as Tabulator.
    # `pn.extension()` does the same, but would also wait for any import of HoloViews under way.
    pn.state._extensions_[document] = []
    pn.config.browser_info = False  # it would cost a model and seven messages that nobody reads
    document.template = _template()
    # Panel sets this when it serves the HTML. A session whose HTML came from another process
    # would fetch Panel's style sheets from the internet.
    document.template_variables["dist_url"] = f"{pn.state.rel_path or '.'}/{LOCAL_DIST}"
    document.template_variables["lean"] = lean
    document.template_variables.update(PAGE_PARTS)
    document.on_session_destroyed(lambda _: dashboard.close())
    component.server_doc(document, title="Hebb Lab", location=False)


@cache
def _template() -> Template:
    """The page's template, compiled once. Bokeh would compile a text again for each visitor."""
    start = "{% extends base %}{% block js_resources %}{{ lean(bokeh_js) }}{% endblock %}\n"
    return parse_template(start + markup.source("page.html"))
