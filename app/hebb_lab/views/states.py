"""How a neuron's state looks, the same in every view."""

from typing import Any

import numpy as np

from hebb_core import State, Trace
from hebb_lab.frontend import palette
from hebb_lab.views import plots
from hebb_lab.views.view import Column, Framed, Key

WORDS = ("active", "silent", "dropped out", "not in the circuit")
COLOURS = (palette.PRINCIPAL, palette.SILENT, palette.DROPPED, "#00000000")
COLUMNS = ("state", "colour", "marker", "fill")


def state_columns(trace: Trace) -> dict[str, Column]:
    """Colour is never the only cue: silent neurons are rings, and dropped ones crosses."""
    fills = (palette.PRINCIPAL, *("#00000000",) * 3)
    looks = (WORDS, COLOURS, ("circle", "circle", "x", "circle"), fills)
    return {
        name: Framed(trace.states, labels=labels)
        for name, labels in zip(COLUMNS, looks, strict=True)
    }


def state_legend(trace: Trace) -> list[Key]:
    shapes = {State.ACTIVE: "dot", State.SILENT: "ring", State.DROPPED: "cross"}
    return [
        Key(shape, COLOURS[state], WORDS[state])
        for state, shape in shapes.items()
        if state == State.ACTIVE or np.any(trace.states == state)
    ]


def state_readouts(trace: Trace) -> list[str]:
    """For each frame, which neurons have dropped out or are silent."""

    def words(states: bytes) -> str:
        parts = []
        for state in (State.DROPPED, State.SILENT):
            if numbers := [str(i + 1) for i, each in enumerate(states) if each == state]:
                parts.append(f"{WORDS[state]}: {', '.join(numbers)}")
        return "; ".join(parts) or "all active"

    rows = [row.tobytes() for row in trace.states]
    known = {row: words(row) for row in set(rows)}
    return [known[row] for row in rows]


def mark_states(plot: Any, x: str, y: str, neurons: Any, size: Any) -> Any:
    """A marker for each neuron, from a source that has `state_columns`."""
    return plot.scatter(
        x,
        y,
        source=neurons,
        size=size,
        marker="marker",
        line_color="colour",
        fill_color="fill",
        line_width=2,
        **plots.MOVING,
    )
