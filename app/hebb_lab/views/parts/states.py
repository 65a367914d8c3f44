"""How a neuron's state looks, the same in every view."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hebb_core import State
from hebb_core.arrays import Array
from hebb_core.measures.diagnosis import BEFORE_LEARNING
from hebb_lab.frontend import palette
from hebb_lab.views.machinery.view import Column, Drawing, Fixed, Framed, Key
from hebb_lab.views.parts import plots

WORDS = ("active", "silent", "dropped out", "not in the circuit")
COLUMNS = ("state", "colour", "marker", "fill")
NO_INTERNEURONS = Drawing(message="This network has no interneurons.")
_CLEAR = "#00000000"


@dataclass(frozen=True)
class Look:
    """How one population is drawn: the colours of an active and a silent cell, and their shape.

    Colour is never the only cue: a silent cell is hollow, and one that has dropped out is a cross.
    """

    active: str
    silent: str
    shape: str

    @property
    def colours(self) -> tuple[str, ...]:
        return self.active, self.silent, palette.DROPPED, _CLEAR

    @property
    def markers(self) -> tuple[str, ...]:
        return self.shape, self.shape, "x", self.shape


PRINCIPAL = Look(palette.PRINCIPAL, palette.SILENT, "circle")
INTERNEURON = Look(palette.INTERNEURON, palette.INTERNEURON, "square")


def state_columns(states: Array, look: Look = PRINCIPAL) -> dict[str, Column]:
    """The `COLUMNS` for `states` (frames, cells)."""
    looks = (WORDS, look.colours, look.markers, (look.active, *(_CLEAR,) * 3))
    return {
        name: Framed(states, labels=labels) for name, labels in zip(COLUMNS, looks, strict=True)
    }


def state_legend(states: Array, look: Look = PRINCIPAL) -> list[Key]:
    filled = "dot" if look.shape == "circle" else "bar"
    shapes = {State.ACTIVE: filled, State.SILENT: "ring", State.DROPPED: "cross"}
    return [
        Key(shape, look.colours[state], WORDS[state])
        for state, shape in shapes.items()
        if state == State.ACTIVE or np.any(states == state)
    ]


def state_readouts(states: Array) -> list[str]:
    """For each frame, which cells have dropped out or are silent."""

    def words(frame: bytes) -> str:
        parts = []
        for state in (State.DROPPED, State.SILENT):
            if numbers := [str(i + 1) for i, each in enumerate(frame) if each == state]:
                parts.append(f"{WORDS[state]}: {', '.join(numbers)}")
        return "; ".join(parts) or "all active"

    frames = [frame.tobytes() for frame in states]
    known = {frame: words(frame) for frame in set(frames)}
    # The starting weights make some cells look silent, which would read like a result.
    return [BEFORE_LEARNING, *(known[frame] for frame in frames[1:])]


def mark_choosable(plot: Any, x: str, y: str, neurons: Any, size: Any) -> Any:
    """`mark_states` with halos, which scripts/neurons/choosing.js shows where a click acts."""
    look = {"fill_color": None, "line_color": "colour", "line_alpha": 0.25, "line_width": 9}
    plot.scatter(
        x, y, source=neurons, size=size, name="halos", visible=False, **look, **plots.MOVING
    )
    return mark_states(plot, x, y, neurons, size)


def build_row(plot: Any) -> None:
    """For a plot with a column for each neuron: a row of their states, which `row` fills."""
    plots.shows_neurons(plot, "columns")
    mark_choosable(plot, "x", "y", plots.source("neurons", "x", "y", *COLUMNS), size=7)


def row(states: Array, height: float) -> dict[str, dict[str, Column]]:
    k = states.shape[1]
    places: dict[str, Column] = {"x": Fixed(np.arange(1, k + 1)), "y": Fixed([height] * k)}
    return {"neurons": places | state_columns(states)}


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
