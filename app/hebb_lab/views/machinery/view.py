"""What a view is: a Bokeh plot built once, and the numbers that a run puts into it.

The browser knows nothing of the science. For each frame it copies columns into the plot's named
data sources, and that is all.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from hebb_lab.frontend.wording import number


@dataclass(frozen=True)
class Fixed:
    """Numbers or strings, the same in every frame: (items,), or (items, points) for lines."""

    values: Any


@dataclass(frozen=True)
class Framed:
    """One row for each frame: (frames, items).

    With a `step`, values travel rounded to it, which makes them far smaller; they must be finite.
    With `labels`, they are indices into those, for colours and words.
    """

    values: Any
    step: float | None = None
    labels: Sequence[Any] | None = None


@dataclass(frozen=True)
class Growing:
    """A curve up to the present frame: (frames,), or (lines, frames) for several."""

    values: Any


Column = Fixed | Framed | Growing
Sizes = Mapping[str, float]


@dataclass(frozen=True)
class Numbers:
    """Readouts that differ only in their numbers, so that the browser writes just the one it shows.

    A frame's row of `values` fills the "{}" of the `template`, with `digits` after the point.
    Some frames may have other words `instead`.
    """

    template: str
    values: Any
    digits: int
    instead: Mapping[int, str] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, frame: int) -> str:
        frame = range(len(self))[frame]
        row = (number(each, self.digits) for each in self.values[frame])
        return self.instead.get(frame) or self.template.format(*row)


@dataclass(frozen=True)
class Key:
    """An entry in a legend. `shape` is one of the `SHAPES` in scripts/plots/card.js."""

    shape: str
    colour: str
    label: str


@dataclass(frozen=True)
class Drawing:
    """What one run looks like in one view.

    Attributes
    ----------
    sources : columns for each named ColumnDataSource
    properties : values for each named model, such as a range. They hold during playback.
    readouts : the plot in a few words, for each frame or one for all
    message : covers the plot when there is nothing to draw, and says why
    origin : for a static plot, what a saved picture says of its run (see exports/provenance.py)
    sizes : the magnitudes that the view has made room for, if its sources depend on them
    """

    sources: Mapping[str, Mapping[str, Column]] = field(default_factory=dict)
    properties: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    readouts: Sequence[str] | Numbers = ("",)
    legend: Sequence[Key] = ()
    message: str = ""
    sizes: Sizes = field(default_factory=dict)
    origin: Mapping[str, Any] | None = None


@dataclass(frozen=True, eq=False)
class View:
    """A plot that follows the playhead. `about` says how to read it, in a sentence or two.

    `build` is called once in a process. `draw` gets the run and the pinned run, if any. If
    its drawing has `sizes`, it also takes larger ones as a third argument (see `shared_scales`).
    A view that speaks for the whole board has `facts`, which replace the scene's own.
    """

    name: str
    title: str
    about: str
    build: Callable[[], Any]
    draw: Callable[..., Drawing]
    facts: Callable[[Any], dict[str, Any]] | None = None


@dataclass(frozen=True, eq=False)
class StaticPlot:
    """A plot that ignores the playhead. `item` is the plot as JSON, from `scene.item_of`.

    To change its data and keep its plot, replace the `drawing`, whose columns are `Fixed`.
    """

    name: str
    title: str
    about: str
    item: str
    drawing: Drawing = field(default_factory=Drawing)
