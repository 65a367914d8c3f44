"""Fig. 1A-C: what each offline solution makes of the input's eigenvalues."""

import holoviews as hv
import numpy as np

from hebb_core.experiments.figures import Figure1, InputOutput
from hebb_core.network_kinds import kind_of
from hebb_core.phrases import counted
from hebb_lab.figures.plate import Picture, Plate, framed, styled
from hebb_lab.frontend.palette import DROPPED, PRINCIPAL, THEORY
from hebb_lab.frontend.wording import SYMBOLS

TITLES = {
    "pca": "A. PCA keeps the top k",
    "adaptive": "B. Adaptive PCA keeps those above α",
    "whitening": "C. Whitening also evens them out to β",
}
INPUT = hv.Dimension("input", label="Input eigenvalue")
OUTPUT = hv.Dimension("output", label="Output eigenvalue")


def plate(figure: Figure1) -> Plate:
    top = max(panel.curve[:, 1].max() for panel in figure.panels)
    return Plate(
        title="Figure 1. What each network should do to the input's variance",
        caption=(
            "The dashed line is the optimal output eigenvalue for each input eigenvalue. "
            "The marks are this input's eigenvalues."
        ),
        notes=figure.notes,
        columns=3,
        pictures=tuple(_picture(panel, figure, top) for panel in figure.panels),
    )


def _picture(panel: InputOutput, figure: Figure1, top: float) -> Picture:
    points = np.column_stack([panel.input_eigenvalues, panel.output_eigenvalues])
    kept, end = points[:, 1] > 0, panel.curve[-1, 0]
    function = hv.Curve(panel.curve, INPUT, OUTPUT, label="theory")
    layers = [styled(function, color=THEORY, line_dash="dashed", line_width=2)]
    for label, chosen, marker, colour in (
        ("discarded", ~kept, "x", DROPPED),
        ("kept", kept, "circle", PRINCIPAL),
    ):
        if chosen.any():
            marks = hv.Scatter(points[chosen], INPUT, OUTPUT, label=label)
            layers.append(
                styled(marks, marker=marker, color=colour, size=10, line_width=2, tools=["hover"])
            )
    settings = figure.settings
    shaping = [name for name in kind_of(panel.network).uses if name in ("alpha", "beta")] or ["k"]
    rule = ", ".join(f"{SYMBOLS.get(name, name)} = {getattr(settings, name):g}" for name in shaping)
    corner = hv.Text(0, top, rule, halign="left", valign="top", kdims=[INPUT, OUTPUT])
    layers.append(styled(corner, color=THEORY, text_font_size="14px"))
    return framed(
        layers,
        TITLES[panel.network],
        f"With {rule}, {kept.sum()} of {counted(len(kept), 'input eigenvalue')} get through.",
        xlim=(-0.03 * end, end),
        ylim=(-0.05 * top, 1.05 * top),
    )
