"""Packs a run's drawings into the one message from which the browser plays it.

A scene is base64 of deflate of: the JSON's length in 4 bytes, the JSON, then the arrays that it
points to. scripts/plots/scene.js reads it.
"""

import json
import zlib
from base64 import b64encode
from collections.abc import Hashable, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
from bokeh.document import Document
from bokeh.models import GlyphRenderer
from bokeh.resources import Resources

from hebb_core import Trace
from hebb_core.arrays import Array
from hebb_core.measures.diagnosis import headlines
from hebb_core.network_kinds import kind_of
from hebb_core.trace import joined
from hebb_lab.frontend.wording import describe_change
from hebb_lab.views.machinery.forecast_facts import forecast_facts
from hebb_lab.views.machinery.takeover import takeovers
from hebb_lab.views.machinery.view import Column, Drawing, Framed, Numbers, StaticPlot, View

_COMPACT: dict[str, Any] = {
    "ensure_ascii": False,
    "allow_nan": False,
    "check_circular": False,
    "separators": (",", ":"),
}


def scene_of(
    trace: Trace,
    pinned: Trace | None,
    views: Sequence[View],
    alone: Trace | None = None,
    **facts: Any,
) -> str:
    """`alone` is the trace of the settings from `editing.left_alone`, if there are any.

    These `facts`, and a view's own, take the place of the usual ones with the same names.
    """
    trace, pinned = joined(trace), pinned and joined(pinned)
    for view in views:
        facts |= view.facts(trace) if view.facts else {}
    lines = facts.get("headlines") or headlines(trace)
    usual = {
        "samples": trace.samples.tolist(),
        "headlines": lines,
        # A page that words the run itself pays for no diagnosis, and offers no forecast.
        "forecast": forecast_facts(trace, lines, offers="headlines" not in facts),
        "warnings": () if "warnings" in facts else trace.warnings,
        "takeovers": () if "takeovers" in facts else takeovers(trace, alone and joined(alone)),
        "unstable": trace.status == "unstable",
        "length": trace.settings.samples,
        "changes": [{"at": c.at, "text": describe_change(c)} for c in trace.settings.changes],
        "neurons": trace.states.shape[1],
        "pinned_neurons": pinned and pinned.states.shape[1],
        "story": kind_of(trace.settings).story,
    }
    return pack({view.name: view.draw(trace, pinned) for view in views}, **usual | facts)


def pack(drawings: Mapping[str, Drawing], **facts: Any) -> str:
    arrays = _Arrays()

    def described(drawing: Drawing) -> dict[str, Any]:
        sources = {
            source: {name: arrays.describe(column) for name, column in columns.items()}
            for source, columns in drawing.sources.items()
        }
        parts = {"sources": sources, "legend": list(map(vars, drawing.legend))}
        if isinstance(said := drawing.readouts, Numbers):
            rounded = Framed(np.nan_to_num(said.values).round(said.digits), step=10**-said.digits)
            parts["readouts"] = vars(said) | {"values": arrays.describe(rounded)}
        return vars(drawing) | parts

    cards = {name: described(drawing) for name, drawing in drawings.items()}
    head = json.dumps(facts | {"cards": cards}, **_COMPACT).encode()
    whole = len(head).to_bytes(4, "little") + head + arrays.packed
    return b64encode(zlib.compress(whole, 1)).decode()


def item_of(plot: Any) -> str:
    """A Bokeh plot as the JSON from which a browser builds its own copy."""
    # Nothing in a live plot is ever selected or muted, so those states need no glyphs of their own.
    if "live" in plot.tags:
        for renderer in plot.select(type=GlyphRenderer):
            glyph = renderer.glyph
            renderer.update(selection_glyph=glyph, nonselection_glyph=glyph, muted_glyph=glyph)
    document = Document(title="")
    document.add_root(plot)
    return json.dumps({"doc": document.to_json(deferred=False), "root_id": plot.id})


@cache
def bokeh_script() -> str:
    """BokehJS, for a file that needs no server."""
    # render_js() would also link to the scripts of every Panel model that has been imported.
    return "\n".join(Resources(mode="inline", components=["bokeh"], minified=True).js_raw)


def card_of(shown: View | StaticPlot) -> dict[str, str]:
    """What the browser needs to put a plot on the board."""
    item = shown.item if isinstance(shown, StaticPlot) else _item_of_view(shown)
    return {"name": shown.name, "title": shown.title, "about": shown.about, "item": item}


@cache
def _item_of_view(view: View) -> str:
    """All visitors share this text, so a page costs the server no Bokeh models of its own."""
    return item_of(view.build())


class _Arrays:
    """The numbers of a scene's columns. An array that several of them show is packed once."""

    def __init__(self) -> None:
        self.packed = bytearray()
        self._places: dict[Hashable, dict[str, Any]] = {}
        # The places are found by the arrays' ids, which stay unique only while the arrays live.
        self._seen: list[Column] = []

    def describe(self, column: Column) -> dict[str, Any]:
        kind, values = type(column).__name__.lower(), column.values
        if isinstance(values, list) and values and isinstance(values[0], str):
            return {"kind": kind, "shape": [len(values)], "values": values}
        values = np.asarray(values)
        if values.dtype.kind in "UO" or not values.size:
            return {"kind": kind, "shape": values.shape, "values": values.tolist()}
        described: dict[str, Any] = {"kind": kind, "shape": values.shape}
        step, is_framed = None, isinstance(column, Framed)
        if isinstance(column, Framed):
            step = column.step
            if column.labels:
                step, described["labels"] = 1, column.labels
        if (key := (id(column.values), step, is_framed)) not in self._places:
            self._places[key] = self._add(values, step, is_framed)
            self._seen.append(column)
        return described | self._places[key]

    def _add(self, values: Array, step: float | None, is_framed: bool) -> dict[str, Any]:
        place: dict[str, Any] = {"offset": len(self.packed)}
        packed = _differences(values, step) if step else None
        if packed is None:
            packed = values.astype("<f4")
        else:
            place |= {"step": step, "bytes": packed.itemsize}
        # Similar bytes deflate better side by side. So each item's values stand in order of time,
        # with all their lowest bytes first, then all their second bytes, and so on.
        courses = np.ascontiguousarray(packed.T if is_framed else packed)
        self.packed += courses.reshape(-1, 1).view(np.uint8).T.tobytes()
        return place


def _differences(frames: Array, step: float) -> Array | None:
    """The changes from frame to frame in whole steps, which are small. None if one is too large."""
    whole = np.rint(frames / step)
    changes = np.empty_like(whole)
    changes[0] = whole[0]
    np.subtract(whole[1:], whole[:-1], out=changes[1:])
    if not (largest := max(changes.max(), -changes.min())) < 2**15:
        return None
    packed = changes.astype("i1" if largest < 2**7 else "<i2")
    return (packed << 1) ^ (packed >> (8 * packed.itemsize - 1))  # 0, -1, 1 become 0, 1, 2
