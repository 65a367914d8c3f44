"""A drawn figure: its panels, its words, and the look that all panels share."""

from dataclasses import dataclass
from typing import Any

import holoviews as hv
from bokeh.core.properties import value

from hebb_lab.figures.style import AXES, STYLING, styled

HEIGHT = 310
_ON_PAPER = {"sublabel_format": "", "hspace": 0.35, "vspace": 0.45}
FONT = "Helvetica, Arial, sans-serif"
"""Bokeh asks for Helvetica alone, and Firefox falls back to a serif where that is missing."""


@dataclass(frozen=True, eq=False)
class Picture:
    """One panel. `plot` is a HoloViews overlay that fills its width; `summary` is it in words."""

    title: str
    summary: str
    plot: Any

    def bokeh(self) -> Any:
        """A new Bokeh figure that belongs to no document. Any thread may ask for one."""
        with STYLING:
            return hv.render(self.plot, backend="bokeh")


@dataclass(frozen=True, eq=False)
class Plate:
    """A whole figure. `pictures` go row by row, `columns` to a row. All text is plain text."""

    title: str
    caption: str
    notes: tuple[str, ...]
    columns: int
    pictures: tuple[Picture, ...]

    def layout(self) -> Any:
        """The panels as one HoloViews layout, for a notebook."""
        with STYLING:
            panels = hv.Layout([picture.plot for picture in self.pictures]).cols(self.columns)
            if "matplotlib" in hv.Store.renderers:
                panels = panels.opts(shared_axes=False, backend="matplotlib", **_ON_PAPER)
            return panels.opts(shared_axes=False, sizing_mode="stretch_width", backend="bokeh")


def framed(layers: list[Any], title: str, summary: str, **options: Any) -> Picture:
    """Layers as one panel of a figure, which fills its width and has no tools."""
    shared = {
        "title": title,
        "responsive": True,
        "height": HEIGHT,
        "toolbar": None,
        "active_tools": [],
        "shared_axes": False,
        "hooks": [_finish],
    }
    return Picture(title, summary, styled(hv.Overlay(layers), **AXES | shared | options))


def _finish(plot: Any, _: Any) -> None:
    figure = plot.state
    figure.background_fill_color = figure.border_fill_color = figure.outline_line_color = None
    figure.axis.axis_label_text_font_style = "normal"
    figure.axis.minor_tick_line_color = None
    # With no toolbar to undo them, a pan or a zoom would only take the page's scrolling away.
    figure.toolbar.active_drag = figure.toolbar.active_scroll = None
    for legend in figure.legend:
        legend.update(border_line_color=None, background_fill_color=None, click_policy="none")
        legend.update(location="center", padding=0, margin=2, spacing=8, label_standoff=2)
    for model in figure.references():
        for name in model.properties():
            if name.endswith("text_font"):
                # A glyph reads a bare string as the name of a column, so it needs `value`.
                setattr(model, name, value(FONT) if name in model.dataspecs() else FONT)
    for side in figure.right:
        side.background_fill_color = None
