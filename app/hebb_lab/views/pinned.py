"""Shows the pinned run in any view, at the moment that the present run has reached."""

from dataclasses import replace

import numpy as np

from hebb_core import Trace
from hebb_core.phrases import sample_count
from hebb_lab.frontend.wording import contrast
from hebb_lab.views.view import Drawing, Framed, Sizes, View


def pinned_label(trace: Trace, pinned: Trace) -> str:
    """What is different about the pinned run."""
    return contrast(pinned.settings, pinned.data, trace.settings, trace.data) or "the same run"


def pinned_twin(view: View) -> View:
    """A view of the pinned run, for one without growing curves.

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
        label, end = pinned_label(trace, pinned), pinned.samples[-1]
        ending = (
            f"{'unstable after' if pinned.status == 'unstable' else 'ended at'} {sample_count(end)}"
        )
        said = drawing.readouts
        readouts = [
            f"{label}{', forecast' * (frame >= pinned.real_frames)} · "
            f"{ending if now > end else said[min(frame, len(said) - 1)]}"
            for now, frame in zip(trace.samples, frames.tolist(), strict=True)
        ]
        return replace(drawing, sources=sources, readouts=readouts)

    about = f"The pinned run, on the same scale. {view.about}"
    return View(f"pinned_{view.name}", f"Pinned: {view.title.lower()}", about, view.build, draw)
