"""Packs a run's drawings into the one message from which the browser plays it.

A scene is base64 of deflate of: the JSON's length in 4 bytes, the JSON, then the arrays that it
points to. browser/scene.js reads it.
"""

import json
import zlib
from base64 import b64encode
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
from bokeh.document import Document
from bokeh.models import GlyphRenderer
from bokeh.resources import Resources

from hebb_core import Trace
from hebb_core.measures.diagnosis import headlines
from hebb_core.model.networks import kind_of
from hebb_core.trace import joined
from hebb_lab.frontend.forecast import forecast_facts
from hebb_lab.frontend.wording import describe_change
from hebb_lab.views.view import Column, Drawing, Framed, Still, View

_COMPACT: dict[str, Any] = {
    "ensure_ascii": False,
    "allow_nan": False,
    "check_circular": False,
    "separators": (",", ":"),
}


def scene_of(trace: Trace, pinned: Trace | None, views: Sequence[View]) -> str:
    trace, pinned = joined(trace), pinned and joined(pinned)
    lines = headlines(trace)
    return pack(
        {view.name: view.draw(trace, pinned) for view in views},
        samples=trace.samples.tolist(),
        headlines=lines,
        forecast=forecast_facts(trace, lines),
        warnings=trace.warnings,
        unstable=trace.status == "unstable",
        length=trace.settings.samples,
        changes=[{"at": c.at, "text": describe_change(c)} for c in trace.settings.changes],
        story=kind_of(trace.settings).story,
    )


def pack(drawings: Mapping[str, Drawing], **facts: Any) -> str:
    arrays = bytearray()

    def described(drawing: Drawing) -> dict[str, Any]:
        sources = {
            source: {name: _column(column, arrays) for name, column in columns.items()}
            for source, columns in drawing.sources.items()
        }
        return vars(drawing) | {"sources": sources, "legend": list(map(vars, drawing.legend))}

    cards = {name: described(drawing) for name, drawing in drawings.items()}
    head = json.dumps(facts | {"cards": cards}, **_COMPACT).encode()
    return b64encode(zlib.compress(len(head).to_bytes(4, "little") + head + arrays, 1)).decode()


def item_of(plot: Any) -> str:
    """A Bokeh plot as the JSON from which a browser builds its own copy."""
    if "live" in plot.tags:  # nothing is ever selected or muted there, so one glyph will do
        for renderer in plot.select(type=GlyphRenderer):
            glyph = renderer.glyph
            renderer.update(selection_glyph=glyph, nonselection_glyph=glyph, muted_glyph=glyph)
    document = Document(title="")
    document.add_root(plot)
    return json.dumps({"doc": document.to_json(deferred=False), "root_id": plot.id})


@cache
def bokeh_script() -> str:
    """BokehJS, for a file that needs no server."""
    # Not render_js(), which also links to the scripts of every Panel model yet imported.
    return "\n".join(Resources(mode="inline", components=["bokeh"], minified=True).js_raw)


def card_of(shown: View | Still) -> dict[str, str]:
    """What the browser needs to put a plot on the board."""
    item = shown.item if isinstance(shown, Still) else _item_of_view(shown)
    return {"name": shown.name, "title": shown.title, "about": shown.about, "item": item}


@cache
def _item_of_view(view: View) -> str:
    """All visitors share this text, so a page costs the server no Bokeh models of its own."""
    return item_of(view.build())


def _column(column: Column, arrays: bytearray) -> dict[str, Any]:
    values = np.asarray(column.values)
    described: dict[str, Any] = {"kind": type(column).__name__.lower(), "shape": values.shape}
    if values.dtype.kind in "UO":
        return described | {"values": values.tolist()}
    described["offset"] = len(arrays)
    if not values.size:
        return described
    packed: Any = None
    if isinstance(column, Framed) and (column.step or column.labels):
        # From one frame to the next little changes, and small numbers deflate well.
        whole = np.rint(values.T / column.step if column.step else values.T.astype(np.float32))
        steps = np.empty_like(whole, order="C")
        steps[:, :1] = whole[:, :1]
        np.subtract(whole[:, 1:], whole[:, :-1], out=steps[:, 1:])
        described["labels"] = column.labels
        if (largest := max(steps.max(), -steps.min())) < 2**15:
            packed = steps.astype("i1" if largest < 2**7 else "<i2")
            packed = (packed << 1) ^ (packed >> (8 * packed.itemsize - 1))  # 0, -1, 1 as 0, 1, 2
            described["step"], described["bytes"] = column.step or 1, packed.itemsize
    if packed is None:
        packed = (values.T if isinstance(column, Framed) else values).astype("<f4", order="C")
    # Like bytes side by side deflate better still: each value's course in time, byte by byte.
    arrays += packed.reshape(-1, 1).view(np.uint8).T.tobytes()
    return described
