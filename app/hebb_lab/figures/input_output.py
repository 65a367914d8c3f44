"""Fig. 1A-C: what each offline solution makes of the input's eigenvalues."""

import holoviews as hv

from hebb_core.experiments.figures import Figure1, InputOutput
from hebb_core.network_kinds import kind_of
from hebb_core.phrases import counted
from hebb_lab.figures import pieces
from hebb_lab.figures.plate import Picture, Plate, framed
from hebb_lab.frontend.palette import DROPPED, PRINCIPAL
from hebb_lab.frontend.wording import SYMBOLS

TITLES = {
    "pca": "A. PCA keeps the top k",
    "adaptive": "B. Adaptive PCA keeps those above α",
    "whitening": "C. Whitening also evens them out to β",
}
AXES = (
    hv.Dimension("input", label="Input eigenvalue"),
    hv.Dimension("output", label="Output eigenvalue"),
)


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
    inputs, outputs = panel.input_eigenvalues, panel.output_eigenvalues
    kept, end = outputs > 0, panel.curve[-1, 0]
    layers = [pieces.reference(panel.curve[:, 0], panel.curve[:, 1], AXES, "theory")]
    for label, chosen, marker, colour in (
        ("discarded", ~kept, "x", DROPPED),
        ("kept", kept, "circle", PRINCIPAL),
    ):
        if chosen.any():
            layers.append(
                pieces.marks(inputs[chosen], outputs[chosen], AXES, label, colour, marker)
            )
    settings = figure.settings
    shaping = [name for name in kind_of(panel.network).uses if name in ("alpha", "beta")] or ["k"]
    rule = ", ".join(f"{SYMBOLS.get(name, name)} = {getattr(settings, name):g}" for name in shaping)
    layers.append(pieces.words(0, top, rule, AXES, "top", pixels=14))
    return framed(
        layers,
        TITLES[panel.network],
        f"With {rule}, {kept.sum()} of {counted(len(kept), 'input eigenvalue')} get through.",
        xlim=(-0.03 * end, end),
        ylim=(-0.05 * top, 1.05 * top),
    )
