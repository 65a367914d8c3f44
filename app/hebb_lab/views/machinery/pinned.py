"""Shows the pinned run in any view, at the moment that the present run has reached."""

from dataclasses import replace

import numpy as np

from hebb_core import Trace
from hebb_core.phrases import sample_count
from hebb_lab.frontend.wording import pinned_label
from hebb_lab.views.machinery.view import Drawing, Framed, Key, Sizes, View


def pinned_twin(view: View) -> View:
    """A card that shows the pinned run in `view`, which must have no growing curves.

    `view.draw` takes its scales from both runs, so that the twins can be compared by eye.
    """

    def draw(trace: Trace, pinned: Trace | None, *sizes: Sizes) -> Drawing:
        if pinned is None:
            return Drawing(message="No run is pinned.")
        drawing = view.draw(pinned, trace, *sizes)
        if drawing.message:
            return drawing
        frames = np.searchsorted(pinned.samples, trace.samples, side="right") - 1
        sources = {
            source: {
                name: replace(c, values=c.values[frames]) if isinstance(c, Framed) else c
                for name, c in columns.items()
            }
            for source, columns in drawing.sources.items()
        }
        end = pinned.samples[-1]
        ending = (
            f"{'unstable after' if pinned.status == 'unstable' else 'ended at'} {sample_count(end)}"
        )
        said = drawing.readouts
        readouts = [
            "forecast · " * (frame >= pinned.real_frames)
            + (ending if now > end else said[min(frame, len(said) - 1)])
            for now, frame in zip(trace.samples, frames.tolist(), strict=True)
        ]
        # The label goes in the legend, which can wrap, so that it cuts off none of the numbers.
        legend = [Key("none", "", f"pinned: {pinned_label(trace, pinned)}"), *drawing.legend]
        return replace(drawing, sources=sources, readouts=readouts, legend=legend)

    about = f"The pinned run, on the same scale. {view.about}"
    return View(f"pinned_{view.name}", f"Pinned: {view.title.lower()}", about, view.build, draw)
