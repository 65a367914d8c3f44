"""What `panel serve app` runs once in each process, before the first visitor."""

from typing import Any

import panel as pn

from hebb_lab.server import routes
from hebb_lab.sharing import limits

limits.check()
routes.install()


def on_server_loaded(server_context: Any) -> None:
    # With --dev, Panel reloads only the modules that were first imported for a visitor.
    if not pn.config.autoreload:
        from hebb_lab.server.tuning import warm_up

        warm_up(server_context)
