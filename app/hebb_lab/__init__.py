"""The Hebb Lab dashboard and its command line.

In Jupyter, `lab()` shows the dashboard, and `plot(trace, name)` shows a run with HoloViews.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hebb_lab.figures.plotting import plot
    from hebb_lab.notebook import lab

__all__ = ["lab", "plot"]

_HOMES = {"lab": "hebb_lab.notebook", "plot": "hebb_lab.figures.plotting"}


def __getattr__(name: str) -> Any:
    """Panel and HoloViews take seconds to import, so each is imported when it is first needed."""
    if name in _HOMES:
        return getattr(import_module(_HOMES[name]), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
